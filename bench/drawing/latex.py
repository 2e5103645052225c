"""A table as booktabs floats, split to fit the text block of the standard article class.

The file needs booktabs alone. It can be \\input into a paper, or given to pdflatex as it is.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, product

from tagbench.drawing.latex_text import escape, settable
from tagbench.drawing.table import Table, TableCell, footnotes
from tagbench.drawing.text import DASH, MINUS, fold, shorten

# A 10-point article's text block is 345 by 550 points. With two columns, each is 229.5 wide.
_PAGE_WIDTH, _COLUMN_WIDTH = 340, 228
_DIGIT = 4.25  # points, at \footnotesize
_LINES, _NOTE_WIDTH, _LONGEST = 44, 75, 120  # lines on a page; characters


@dataclass(frozen=True)
class _Setting:
    size: str
    scale: float  # the width of its letters, relative to \footnotesize
    gap: int  # points between columns
    key_width: int  # characters on a line of a name
    title_width: int


_SETTINGS = (
    _Setting("footnotesize", 1, 8, 24, 9),
    _Setting("footnotesize", 1, 5, 16, 7),
    _Setting("scriptsize", 0.94, 4, 12, 7),
)

_OPEN = r"""% Needs \usepackage{booktabs}. \input this file, or compile it alone.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\tagbenchend{}\else
\documentclass{article}\usepackage{booktabs}\def\tagbenchend{\end{document}}\begin{document}\fi"""
_WHOLE = rf"[{MINUS}±]?[\d,]+"


def latex(table: Table, bare: bool = False) -> str:
    """A bare table has no float and no caption, and goes inside the author's own."""
    table, setting = _layout(table)
    font = f"\\centering\\{setting.size}\\setlength{{\\tabcolsep}}{{{setting.gap / 2:g}pt}}"
    parts = [
        (columns, rows)
        for wide in _column_sets(table, setting)
        for rows in _pages(table, wide, setting)
        if (columns := [i for i in wide if i < table.keys or any(row[i].text for row in rows)])
    ]
    floats = [_OPEN]
    for count, (columns, rows) in enumerate(parts, 1):
        caption = _prose(table.caption)
        if len(parts) > 1:
            caption += f" Part {count} of {len(parts)}."
        label = table.name + (f"-{count}" if count > 1 else "")
        body = _tabular(table, columns, rows, setting)
        if bare:
            if count > 1:
                floats.append(r"\par\medskip")
            floats += [f"% {caption}", "{" + font, body + r"\par}"]
            continue
        head = f"\\caption{{{caption}}}\\label{{tab:{label}}}\\smallskip"
        floats += [r"\begin{table}[htbp]", font, head, body, r"\end{table}"]
        if count % 8 == 0:  # LaTeX holds back only so many floats
            floats.append(r"\clearpage")
    return "\n".join([*floats, r"\tagbenchend", ""])


def _layout(table: Table) -> tuple[Table, _Setting]:
    """The roomiest way to set the table in one width. If none does, the roomiest is split."""
    for layout in product((table, _with_name_in_caption(table)), _SETTINGS):
        widths = (_width(layout[0], i, layout[1]) for i in range(len(layout[0].columns)))
        if sum(widths) <= _room(*layout):
            return layout
    return table, _SETTINGS[0]


def _room(table: Table, setting: _Setting) -> float:
    """The outer margins are dropped, which gains the width of one gap."""
    return (_COLUMN_WIDTH if table.narrow else _PAGE_WIDTH) + setting.gap


def _with_name_in_caption(table: Table) -> Table:
    """Save a column's width, if every row starts with the same name."""
    if table.keys < 2 or len({row[0] for row in table.rows}) != 1:
        return table
    name = table.rows[0][0]
    notes = f" Notes: {'; '.join(name.notes)}." if name.notes else ""
    return replace(
        table,
        caption=f"{name.text}. {table.caption}{notes}",
        columns=table.columns[1:],
        rows=[row[1:] for row in table.rows],
        keys=table.keys - 1,
    )


def _lines(text: str, width: int) -> list[str]:
    if text == "differential" and width < len(text):  # a family's heading, which must be narrow
        return ["differ-", "ential"]
    return fold(shorten(settable(text), _LONGEST), width)


@lru_cache(4096)
def _points(text: str, bold: bool = False) -> float:
    """An upper estimate of the width of text in Computer Modern."""

    def digits(c: str) -> float:
        if c in ".,:;'!|ijl ":
            return 0.67
        if c.isdigit() or c == DASH:
            return 1.0
        if c in "-/()frt":
            return 0.8
        if c in "_abcdeghknopqsuvxyz":
            return 1.08
        return 2.4 if c in "…MW" else 1.7

    return sum(map(digits, text)) * _DIGIT * (1.16 if bold else 1)


@lru_cache(4096)
def _split(text: str) -> tuple[str, str]:
    """A number's whole part and its fraction. Other text has no fraction."""
    match = re.fullmatch(rf"({_WHOLE})(\.\d+)", text)
    return (match[1], match[2]) if match else (text, "")


def _longest_fraction(rows: Sequence[Sequence[TableCell]], i: int) -> int:
    return max((len(_split(row[i].text)[1]) for row in rows), default=0)


def _width(table: Table, i: int, setting: _Setting) -> float:
    column = table.columns[i]
    widths = [_points(line) for line in _lines(column.title, setting.title_width)]
    fraction = _longest_fraction(table.rows, i) * _DIGIT
    for cell in {row[i] for row in table.rows}:
        if column.numeric:
            whole = _split(cell.text)[0]
            widths.append(
                _points(whole, cell.bold) + (fraction if re.fullmatch(_WHOLE, whole) else 0)
            )
        else:
            marks = 6 * len(cell.notes)
            widths += [_points(line, cell.bold) + marks for line in _text_lines(cell, setting)]
    if _alone(table, i):
        widths.append(_points(column.group))
    return max(widths) * setting.scale + setting.gap


def _alone(table: Table, i: int) -> bool:
    return sum(column.group == table.columns[i].group for column in table.columns) == 1


@lru_cache(4096)
def _text_lines(cell: TableCell, setting: _Setting) -> list[str]:
    """Names in capitals are wide, so they get fewer characters on a line."""
    for width in range(setting.key_width, 0, -2):
        lines = _lines(cell.text, width)
        if max(map(_points, lines)) <= setting.key_width * _DIGIT:
            break
    return lines


def _column_sets(table: Table, setting: _Setting) -> list[list[int]]:
    """The fewest sets of columns that fit the page, as even as they can be."""
    widths = [_width(table, i, setting) for i in range(len(table.columns))]
    keys = list(range(table.keys))
    room = _room(table, setting)
    units = []  # columns under one heading, such as a slope and its interval, stay together
    for group, members in groupby(range(table.keys, len(widths)), lambda i: table.columns[i].group):
        columns = list(members)
        fits = group and sum(widths[i] for i in keys + columns) <= room
        units += [columns] if fits else [[i] for i in columns]

    def packed(room: float) -> list[list[int]]:
        sets = [keys.copy()]
        for unit in units:
            if sets[-1] != keys and sum(widths[i] for i in sets[-1] + unit) > room:
                sets.append(keys.copy())
            sets[-1] += unit
        return sets

    fewest = len(packed(room))
    return next(sets for less in range(200, -1, -10) if len(sets := packed(room - less)) <= fewest)


def _pages(
    table: Table, columns: Sequence[int], setting: _Setting
) -> Iterator[list[Sequence[TableCell]]]:
    """Rows that fit one page with their notes. A group is kept whole if a page can hold it."""
    values = [i for i in columns if i >= table.keys]
    rows = [row for row in table.rows if not values or any(row[i].text for i in values)]
    titles = max(len(_lines(table.columns[i].title, setting.title_width)) for i in columns)
    room = _LINES - titles - 1.3 * (len(_abridged(table.caption)) // 65)

    def height(rows: Sequence[Sequence[TableCell]]) -> float:
        notes = sum(len(_abridged(note)) // _NOTE_WIDTH + 1 for note in footnotes(rows))
        groups = len({row[0] for row in rows}) if table.keys > 1 else 0
        shown = _without_repeats(table, rows)
        texts = [i for i in columns if not table.columns[i].numeric]
        lines = sum(
            max((len(_text_lines(row[i], setting)) for i in texts), default=1) for row in shown
        )
        return lines + notes + groups / 2

    page: list[Sequence[TableCell]] = []
    for _, members in groupby(rows, key=lambda row: row[0]):
        group = list(members)
        for block in [group] if height(group) <= room else [[row] for row in group]:
            if page and height(page + block) > room:
                yield page
                page = []
            page += block
    if page:
        yield page


def _without_repeats(
    table: Table, rows: Sequence[Sequence[TableCell]]
) -> list[Sequence[TableCell]]:
    return [
        [TableCell(), *row[1:]] if i and table.keys > 1 and row[0] == rows[i - 1][0] else row
        for i, row in enumerate(rows)
    ]


@lru_cache(4096)
def _abridged(prose: str) -> str:
    return shorten(settable(prose), 8 * _NOTE_WIDTH)


def _pieces(word: str) -> list[str]:
    return fold(word, 4) if len(word) > 24 else [word]


def _prose(text: str) -> str:
    """Escaped text in which even a very long word can be broken."""
    words = (
        r"\hspace{0pt plus 2pt}".join(map(escape, _pieces(word)))
        for word in _abridged(text).split(" ")
    )
    return " ".join(words)


def _stack(lines: Sequence[str], side: str, anchor: str) -> str:
    if len(lines) == 1:
        return lines[0]
    return (
        f"\\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"
    )


def _number(cell: TableCell, longest_fraction: int) -> str:
    """Phantom digits line up the decimal points. Bold digits are wider, so those take no room."""
    whole, fraction = _split(cell.text)
    if not re.fullmatch(_WHOLE, whole):
        return f"\\textbf{{{escape(whole)}}}" if cell.bold else escape(whole)
    padding = ("." + "0" * longest_fraction)[:longest_fraction]
    if cell.bold:
        text = f"\\textbf{{{escape(whole)}" + (f"\\rlap{{{fraction}}}}}" if fraction else "}")
    else:
        text, padding = escape(cell.text), padding[len(fraction) :]
    return text + (f"\\phantom{{{padding}}}" if padding else "")


def _tabular(
    table: Table, columns: Sequence[int], rows: Sequence[Sequence[TableCell]], setting: _Setting
) -> str:
    marks = footnotes([[row[i] for i in columns] for row in rows])
    sides = {i: "r" if table.columns[i].numeric else "l" for i in columns}
    fractions = {i: _longest_fraction(rows, i) for i in columns}

    def shown(cell: TableCell, i: int) -> str:
        own = ",".join(mark for note, mark in marks.items() if note in cell.notes)
        raised = f"\\textsuperscript{{{own}}}" if own else ""
        if table.columns[i].numeric:
            number = _number(cell, fractions[i])
            return number + f"\\rlap{{{raised}}}" if raised else number
        lines = [escape(line) for line in _text_lines(cell, setting)]
        if cell.bold:
            lines = [f"\\textbf{{{line}}}" for line in lines]
        lines[-1] += raised
        return _stack(lines, "l", "t")

    titles = [
        _stack(
            [escape(line) for line in _lines(table.columns[i].title, setting.title_width)],
            side,
            "b",
        )
        for i, side in sides.items()
    ]
    lines = [
        f"\\begin{{tabular}}{{@{{}}{''.join(sides.values())}@{{}}}}",
        r"\toprule",
        *_group_heads([table.columns[i].group for i in columns]),
        " & ".join(titles) + r" \\",
        r"\midrule",
    ]
    for count, row in enumerate(_without_repeats(table, rows)):
        if count and table.keys > 1 and row[0].text:
            lines.append(r"\addlinespace")
        lines.append(" & ".join(shown(row[i], i) for i in columns) + r" \\")
    lines += [r"\bottomrule", r"\end{tabular}"]
    if marks:
        lines.append(r"\par\smallskip\raggedright")
    for note, mark in marks.items():
        lines.append(f"\\textsuperscript{{{mark}}}{_prose(note)}\\par")
    return "\n".join(lines)


def _group_heads(groups: Sequence[str]) -> list[str]:
    if not any(groups):
        return []
    heads, rules, first = [], "", 1
    for group, members in groupby(groups):
        span = len(list(members))
        heads.append(f"\\multicolumn{{{span}}}{{c}}{{{escape(group)}}}")
        if group:
            rules += f"\\cmidrule(l){{{first}-{first + span - 1}}}"
        first += span
    return [" & ".join(heads) + r" \\", rules]
