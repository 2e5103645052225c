"""A table as booktabs floats, which can be \\input into a paper or given to pdflatex as they are.

A table that is too wide for the page is turned if that makes it fit, and is otherwise split.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, product

import numpy as np
import pandas as pd

from tagbench.drawing.latex_text import escape, unsettable
from tagbench.drawing.table import Table
from tagbench.drawing.text import fold, shorten

_log = logging.getLogger("tagbench")
# In points, for the text block of a 10-point article and a table in \footnotesize.
_PAGE_WIDTH, _LETTER, _GAP = 345, 4.3, 6
_PAGE_LINES, _CAPTION_LETTERS = 46, 55
_TITLE_LETTERS, _NAME_LETTERS, _LONGEST = 9, 22, 160  # on a line, on a line, and in all
_FONT = rf"\centering\footnotesize\setlength{{\tabcolsep}}{{{_GAP // 2}pt}}"
_OPEN = r"""% Needs \usepackage{booktabs}. \input this file, or compile it alone.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\tagbenchend{}\else
\documentclass{article}\usepackage{booktabs}\def\tagbenchend{\end{document}}\begin{document}\fi"""


def latex(table: Table, name: str, bare: bool = False, inches: float | None = None) -> str:
    """A bare table has no float and no caption, and goes inside the author's own."""
    room = inches * 72.27 if inches else _PAGE_WIDTH
    layout = _Layout(table)
    if layout.width() > room and _can_be_turned(table):
        turned = _Layout(_turned(table))
        layout = turned if turned.width() <= room else layout
    lines = _PAGE_LINES - 1.3 * len(table.caption) / _CAPTION_LETTERS
    parts = list(product(layout.column_sets(room), layout.row_sets(max(lines, 20))))
    caption = " ".join(
        r"\hspace{0pt plus 2pt}".join(map(escape, _pieces(word))) for word in table.caption.split()
    )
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
    if letters := unsettable(table.caption + "".join(layout.cells.ravel()) + str(layout.titles)):
        message = "note: %s.tex: LaTeX cannot set %s; choose another name with --rename OLD=NEW"
        _log.warning(message, name, shorten("".join(letters), 20))
    return "\n".join([*floats, r"\tagbenchend", ""])


def _can_be_turned(table: Table) -> bool:
    """Whether it is a grid of numbers, whose rows have names that can serve as titles."""
    keys = table.values.index.nlevels
    return table.is_numeric() == [False] * keys + [True] * table.values.shape[1]


def _turned(table: Table) -> Table:
    values = table.values.astype(float).T
    values = values.rename_axis(index=[name or " " for name in values.index.names])
    bold, words = (
        pd.DataFrame(own.T, columns=values.columns) for own in (table.is_bold(), table.text())
    )
    return replace(table, values=values, bold=bold, words=words)


def _pieces(word: str) -> list[str]:
    """Where a very long word may be broken."""
    return fold(shorten(word, _LONGEST), 4) if len(word) > _NAME_LETTERS else [word]


class _Layout:
    """A table's index and values as one grid of text, and the room that they take."""

    def __init__(self, table: Table) -> None:
        index, columns = table.values.index, table.values.columns
        self.keys, self.is_numeric = index.nlevels, table.is_numeric()
        self.cells = np.hstack([table.key_text(), table.text()])
        self.is_bold = np.hstack([np.zeros((len(index), self.keys), bool), table.is_bold()])
        above = [""] * (columns.nlevels - 1)
        self.titles = [(*above, str(name or "")) for name in index.names]
        self.titles += [
            tuple(map(table.spell, own)) for own in columns.to_frame().astype(object).to_numpy()
        ]
        self.widths = [
            _GAP
            + max(
                *(_points(title, _TITLE_LETTERS) for title in titles),
                *(_points(text, _NAME_LETTERS) for text in set(self.cells[:, i])),
            )
            for i, titles in enumerate(self.titles)
        ]

    def width(self, columns: Sequence[int] | None = None) -> float:
        return sum(self.widths[i] for i in columns or range(len(self.widths))) - _GAP

    def column_sets(self, room: float) -> Iterator[list[int]]:
        """Each set repeats the index. Columns under one heading stay together if they can."""
        keys = list(range(self.keys))
        chosen = keys
        for _, members in groupby(range(self.keys, len(self.titles)), lambda i: self.titles[i][0]):
            group = list(members)
            for more in [group] if self.width(keys + group) <= room else [[i] for i in group]:
                if chosen != keys and self.width(chosen + more) > room:
                    yield chosen
                    chosen = keys
                chosen = chosen + more
        yield chosen

    def row_sets(self, lines: float) -> list[list[int]]:
        heights = [max(len(_lines(text, _NAME_LETTERS)) for text in row) for row in self.cells]
        head = max(sum(len(_lines(title, _TITLE_LETTERS)) for title in own) for own in self.titles)
        pages = np.cumsum(heights) // max(lines - head - max(heights), 1)
        return [list(np.flatnonzero(pages == page)) for page in np.unique(pages)]

    def tabular(self, rows: list[int], columns: list[int]) -> str:
        cells = self.cells[np.ix_(rows, columns)]
        if self.keys > 1:  # the first name of a row is given only where it changes
            cells[1:, 0][cells[1:, 0] == cells[:-1, 0]] = ""
        text = np.vectorize(_stacked, [object])(cells, _NAME_LETTERS, "l")
        is_bold = self.is_bold[np.ix_(rows, columns)]
        text[is_bold] = [rf"\textbf{{{own}}}" for own in text[is_bold]]
        sides = ["r" if self.is_numeric[i] else "l" for i in columns]
        titles = [
            tuple(_stacked(title, _TITLE_LETTERS, side) for title in self.titles[i])
            for i, side in zip(columns, sides, strict=True)
        ]
        head = pd.Index([own if len(own) > 1 else own[0] for own in titles])
        form = f"@{{}}{''.join(sides)}@{{}}"
        frame = pd.DataFrame(text, columns=head, dtype=object)
        return frame.to_latex(index=False, column_format=form, multicolumn_format="c").strip()


@lru_cache(4096)
def _lines(text: str, letters: int) -> list[str]:
    """A title is broken only at punctuation, unless a word of it is very long."""
    return fold(shorten(text, _LONGEST), letters, _NAME_LETTERS)


def _points(text: str, letters: int) -> float:
    """An estimate of the width of its longest line. Capitals count double."""
    lines = _lines(text, letters)
    return _LETTER * max(len(line) + sum(c.isupper() or c in "+=" for c in line) for line in lines)


def _stacked(text: str, letters: int, side: str) -> str:
    lines = [escape(line) for line in _lines(text, letters)]
    return lines[0] if len(lines) == 1 else rf"\shortstack[{side}]{{" + r"\\".join(lines) + "}"
