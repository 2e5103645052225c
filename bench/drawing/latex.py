"""A table as booktabs floats, which can be \\input into a paper or given to pdflatex as they are.

A table that is too wide for the page is turned if that makes it fit, and is otherwise split.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, product

import numpy as np
import pandas as pd

from tagbench.drawing.latex_text import escape
from tagbench.drawing.table import Table
from tagbench.drawing.text import fold, shorten

# In points, for the text block of a 10-point article and a table in \footnotesize.
_PAGE_WIDTH, _LETTER, _GAP = 345, 4.3, 6
_PAGE_LINES, _CAPTION_LETTERS, _LONGEST_NAME = 46, 45, 160
_NAME_LETTERS, _TITLE_LETTERS = (24, 14, 8, 4), 9  # on a line; names get the first that fits
_FONT = rf"\centering\footnotesize\setlength{{\tabcolsep}}{{{_GAP // 2}pt}}"
_OPEN = r"""% Needs \usepackage{booktabs}. \input this file, or compile it alone.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\tagbenchend{}\else
\documentclass{article}\usepackage{booktabs}\def\tagbenchend{\end{document}}\begin{document}\fi"""


def latex(table: Table, name: str, bare: bool = False, inches: float | None = None) -> str:
    """A bare table has no float and no caption, and goes inside the author's own."""
    room = inches * 72.27 if inches else _PAGE_WIDTH
    layout, caption = _fitted(table, room), _breakable(shorten(table.caption, 1000))
    lines = _PAGE_LINES - min(len(table.caption), 1000) / _CAPTION_LETTERS
    parts = list(product(layout.column_sets(room), layout.row_sets(lines)))
    floats = [_OPEN]
    for count, (columns, rows) in enumerate(parts, 1):
        words = caption + (f" Part {count} of {len(parts)}." if len(parts) > 1 else "")
        body = layout.tabular(rows, columns)
        if bare:
            floats += [r"\par\medskip"] * (count > 1) + [f"% {words}", "{" + _FONT, body + r"\par}"]
            continue
        label = name + (f"-{count}" if count > 1 else "")
        head = rf"\caption{{{words}}}\label{{tab:{label}}}\smallskip"
        floats += [r"\begin{table}[htbp]", _FONT, head, body, r"\end{table}"]
        if count % 8 == 0:  # LaTeX holds back only so many floats
            floats.append(r"\clearpage")
    return "\n".join([*floats, r"\tagbenchend", ""])


def _fitted(table: Table, room: float) -> "_Layout":
    """The table as it is or turned, if one of those fits, or else ready to be split."""
    layout = _Layout(table, _NAME_LETTERS[0])
    is_grid = table.is_numeric() == [False] * layout.keys + [True] * table.values.shape[1]
    if layout.width() > room and is_grid:
        turned = _Layout(_turned(table), _NAME_LETTERS[0])
        if turned.width() <= room:
            return turned
    for letters in _NAME_LETTERS[1:]:
        if layout.width(range(layout.keys)) + max(layout.widths[layout.keys :]) > room:
            layout = _Layout(table, letters)
    return layout


def _turned(table: Table) -> Table:
    values = table.values.astype(float).T
    values = values.rename_axis(index=[str(name or " ") for name in values.index.names])
    bold = pd.DataFrame(table.is_bold().T, columns=values.columns)
    words = pd.DataFrame(table.text().T, columns=values.columns)
    return replace(table, values=values, bold=bold, words=words)


def _breakable(prose: str) -> str:
    """Escaped text in which even a very long word can be broken."""
    words = (fold(word, 4) if len(word) > _NAME_LETTERS[0] else [word] for word in prose.split())
    return " ".join(r"\hspace{0pt plus 2pt}".join(map(escape, pieces)) for pieces in words)


class _Layout:
    """A table's index and values as one grid of folded text, and the room that they take."""

    def __init__(self, table: Table, letters: int) -> None:
        index, columns = table.values.index, table.values.columns
        self.keys, self.sides = index.nlevels, np.where(table.is_numeric(), "r", "l")
        text = np.hstack([table.key_text(), table.text()])
        self.cells = [
            [(own,) if side == "r" else _folded(own, letters, letters) for own in column]
            for column, side in zip(text.T, self.sides, strict=True)
        ]
        self.is_bold = np.pad(table.is_bold(), [(0, 0), (self.keys, 0)])
        titles = [(*[""] * (columns.nlevels - 1), name) for name in index.names]
        titles += [own if isinstance(own, tuple) else (own,) for own in columns]
        self.titles = [
            [_folded(table.spell(title), min(_TITLE_LETTERS, letters), letters) for title in own]
            for own in titles
        ]
        self.widths = [
            _GAP + max(_points(line) for lines in {*cells, *titles} for line in lines)
            for cells, titles in zip(self.cells, self.titles, strict=True)
        ]

    def width(self, columns: Sequence[int] | None = None) -> float:
        return sum(self.widths[i] for i in columns or range(len(self.widths))) - _GAP

    def column_sets(self, room: float) -> Iterator[list[int]]:
        """Each set repeats the index. Columns under one heading stay together if they can."""
        chosen = keys = list(range(self.keys))
        for _, members in groupby(range(self.keys, len(self.titles)), lambda i: self.titles[i][0]):
            group = list(members)
            for more in [group] if self.width(keys + group) <= room else [[i] for i in group]:
                if chosen != keys and self.width(chosen + more) > room:
                    yield chosen
                    chosen = keys
                chosen = chosen + more
        yield chosen

    def row_sets(self, lines: float) -> list[list[int]]:
        heights = [max(map(len, row)) for row in zip(*self.cells, strict=True)]
        head = max(sum(map(len, own)) for own in self.titles)
        pages = np.cumsum(heights) // max(lines - head - max(heights), 1)
        return [list(np.flatnonzero(pages == page)) for page in np.unique(pages)]

    def tabular(self, rows: list[int], columns: list[int]) -> str:
        text = np.array([[_stacked(self.cells[j][i], "l") for j in columns] for i in rows], object)
        if self.keys > 1:  # the first name of a row is given only where it changes
            text[1:, 0][text[1:, 0] == text[:-1, 0]] = ""
        is_bold = self.is_bold[np.ix_(rows, columns)]
        text[is_bold] = r"\textbf{" + text[is_bold] + "}"
        head = pd.Index([self._heading(i) for i in columns])
        frame = pd.DataFrame(text, columns=head, dtype=object)
        form = f"@{{}}{''.join(self.sides[columns])}@{{}}"
        return frame.to_latex(index=False, column_format=form, multicolumn_format="c").strip()

    def _heading(self, column: int) -> str | tuple[str, ...]:
        """Groups are centred, since pandas joins their headings only if those are the same text."""
        *groups, title = self.titles[column]
        own = _stacked(title, self.sides[column])
        return (*(_stacked(group, "c") for group in groups), own) if groups else own


@lru_cache(4096)
def _folded(text: str, letters: int, longest_word: int) -> tuple[str, ...]:
    return tuple(fold(shorten(text, min(_LONGEST_NAME, 12 * letters)), letters, longest_word))


def _points(line: str) -> float:
    """An estimate of its width, in which a letter that is given by its number counts as ten."""
    wide = sum(letter.isupper() or letter in "mw+=%&#@<>" for letter in line)
    narrow = sum(letter in " .,:;'-()fijlrt" for letter in line)
    return _LETTER * (len(line) + 0.8 * wide - 0.3 * narrow + 9 * escape(line).count("(U+"))


def _stacked(lines: Sequence[str], side: str) -> str:
    text = r"\\".join(map(escape, lines))
    return text if len(lines) == 1 else rf"\shortstack[{side}]{{{text}}}"
