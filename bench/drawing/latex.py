"""A table as booktabs floats, split to fit the text block of the standard article class.

The file needs booktabs alone. It can be \\input into a paper, or given to pdflatex as it is.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from tagbench.drawing.table import Cell, Table, footnotes
from tagbench.drawing.text import DASH, MINUS, TIMES, fold, printable, shorten

# Points and lines at \footnotesize in a 10-point article, whose text block is 345 by 550 points.
_WIDTH, _GAP, _DIGIT = 340, 8, 4.25
_LINES, _NOTE_WIDTH = 44, 75
_KEY_WIDTH, _TITLE_WIDTH, _LONGEST = 24, 9, 120  # characters

_OPEN = r"""% Needs \usepackage{booktabs}. \input this file, or compile it alone.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\tagbenchend{}\else
\documentclass{article}\usepackage{booktabs}\def\tagbenchend{\end{document}}\begin{document}\fi"""
_TYPE = r"\centering\footnotesize\setlength{\tabcolsep}{4pt}"
_ESCAPES = {
    **{character: "\\" + character for character in "_%&#${}"},
    **{character: "{" + character + "}" for character in "[]*"},  # \\ would take them as options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    DASH: "--",
    "…": r"\dots{}",
    TIMES: r"$\times$",
    "±": r"$\pm$",
    MINUS: "$-$",
    "δ": r"$\delta$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_WHOLE = rf"[{MINUS}±]?[\d,]+"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


@lru_cache(4096)
def escape(text: str) -> str:
    """Text in plain ASCII that any font encoding can set."""
    return "".join(map(_character, re.sub(r"-(?=-)", "-\0", _settable(text))))


def _settable(text: str) -> str:
    """Spell out what pdflatex has no glyph for, so that widths can be told from lengths."""
    return "".join(
        c if c.isascii() or c in _ESCAPES or _accented(c) else f"(U+{ord(c):04X})"
        for c in unicodedata.normalize("NFC", printable(text))
    )


def _accented(character: str) -> str:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return ""


def _character(character: str) -> str:
    if character == "\0":  # keeps two hyphens from becoming a dash
        return "{}"
    return _ESCAPES.get(character) or _accented(character) or character


def latex(table: Table, bare: bool = False) -> str:
    """A bare table has no float and no caption, and goes inside the author's own."""
    parts = [
        (columns, rows)
        for wide in _column_sets(table)
        for rows in _pages(table, wide)
        if (columns := [i for i in wide if i < table.keys or any(row[i].text for row in rows)])
    ]
    floats = [_OPEN]
    for count, (columns, rows) in enumerate(parts, 1):
        caption = _prose(table.caption)
        if len(parts) > 1:
            caption += f" Part {count} of {len(parts)}."
        label = table.name + (f"-{count}" if count > 1 else "")
        body = _tabular(table, columns, rows)
        if bare:
            floats += [r"\par\medskip"] * (count > 1) + [
                f"% {caption}",
                "{" + _TYPE,
                body + r"\par}",
            ]
            continue
        head = f"\\caption{{{caption}}}\\label{{tab:{label}}}\\smallskip"
        floats += [r"\begin{table}[htbp]", _TYPE, head, body, r"\end{table}"]
        if count % 8 == 0:  # LaTeX holds back only so many floats
            floats.append(r"\clearpage")
    return "\n".join([*floats, r"\tagbenchend", ""])


def _lines(text: str, width: int) -> list[str]:
    return fold(shorten(_settable(text), _LONGEST), width)


@lru_cache(4096)
def _points(text: str, bold: bool = False) -> float:
    """An upper estimate of the width of text in Computer Modern."""

    def digits(c: str) -> float:
        if c in ".,:;'!|ijl ":
            return 0.67
        if c.isdigit() or c in "-/()_=abcdefghknopqrstuvxyz":
            return 1.6 if c == "=" else 1.0 if c.isdigit() else 1.08
        return 2.4 if c in "…MW" else 1.7

    return sum(map(digits, text)) * _DIGIT * (1.16 if bold else 1)


def _split(text: str) -> tuple[str, str]:
    """A number's whole part and its fraction. Other text has no fraction."""
    match = re.fullmatch(rf"({_WHOLE})(\.\d+)", text)
    return (match[1], match[2]) if match else (text, "")


def _longest_fraction(rows: Sequence[Sequence[Cell]], i: int) -> int:
    return max((len(_split(row[i].text)[1]) for row in rows), default=0)


def _width(table: Table, i: int) -> float:
    column = table.columns[i]
    widths = [_points(line) for line in _lines(column.title, _TITLE_WIDTH)]
    fraction = _longest_fraction(table.rows, i) * _DIGIT
    for cell in {row[i] for row in table.rows}:
        if column.numeric:
            widths.append(_points(_split(cell.text)[0], cell.bold) + fraction)
        else:
            marks = 6 * len(cell.notes)
            widths += [_points(line, cell.bold) + marks for line in _text_lines(cell)]
    return max(*widths, _points(column.group) if _alone(table, i) else 0) + _GAP


def _alone(table: Table, i: int) -> bool:
    return sum(column.group == table.columns[i].group for column in table.columns) == 1


@lru_cache(4096)
def _text_lines(cell: Cell) -> list[str]:
    """Names in capitals are wide, so they get fewer characters on a line."""
    for width in range(_KEY_WIDTH, 0, -2):
        lines = _lines(cell.text, width)
        if max(map(_points, lines)) <= _KEY_WIDTH * _DIGIT:
            break
    return lines


def _column_sets(table: Table) -> list[list[int]]:
    """The fewest sets of columns that fit the page, as even as they can be."""
    widths = [_width(table, i) for i in range(len(table.columns))]
    keys = list(range(table.keys))
    room = _WIDTH + _GAP  # the outer margins are dropped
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


def _pages(table: Table, columns: Sequence[int]) -> Iterator[list[Sequence[Cell]]]:
    """Rows that fit one page with their notes. A group is kept whole if a page can hold it."""
    values = [i for i in columns if i >= table.keys]
    rows = [row for row in table.rows if not values or any(row[i].text for i in values)]
    titles = max(len(_lines(table.columns[i].title, _TITLE_WIDTH)) for i in columns)
    room = _LINES - titles - 1.3 * (len(_abridged(table.caption)) // 65)

    def height(rows: Sequence[Sequence[Cell]]) -> float:
        notes = sum(len(_abridged(note)) // _NOTE_WIDTH + 1 for note in footnotes(rows))
        groups = len({row[0] for row in rows}) if table.keys > 1 else 0
        shown = _without_repeats(table, rows)
        texts = [i for i in columns if not table.columns[i].numeric]
        lines = sum(max((len(_text_lines(row[i])) for i in texts), default=1) for row in shown)
        return lines + notes + groups / 2

    page: list[Sequence[Cell]] = []
    for _, members in groupby(rows, key=lambda row: row[0]):
        group = list(members)
        for block in [group] if height(group) <= room else [[row] for row in group]:
            if page and height(page + block) > room:
                yield page
                page = []
            page += block
    if page:
        yield page


def _without_repeats(table: Table, rows: Sequence[Sequence[Cell]]) -> list[Sequence[Cell]]:
    return [
        [Cell(), *row[1:]] if i and table.keys > 1 and row[0] == rows[i - 1][0] else row
        for i, row in enumerate(rows)
    ]


@lru_cache(4096)
def _abridged(prose: str) -> str:
    return shorten(_settable(prose), 8 * _NOTE_WIDTH)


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


def _number(cell: Cell, longest_fraction: int) -> str:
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


def _tabular(table: Table, columns: Sequence[int], rows: Sequence[Sequence[Cell]]) -> str:
    marks = footnotes([[row[i] for i in columns] for row in rows])
    sides = {i: "r" if table.columns[i].numeric else "l" for i in columns}
    fractions = {i: _longest_fraction(rows, i) for i in columns}

    def shown(cell: Cell, i: int) -> str:
        own = ",".join(mark for note, mark in marks.items() if note in cell.notes)
        raised = f"\\textsuperscript{{{own}}}" if own else ""
        if table.columns[i].numeric:
            number = _number(cell, fractions[i])
            return number + f"\\rlap{{{raised}}}" if raised else number
        lines = [escape(line) for line in _text_lines(cell)]
        if cell.bold:
            lines = [f"\\textbf{{{line}}}" for line in lines]
        lines[-1] += raised
        return _stack(lines, "l", "t")

    titles = [
        _stack([escape(line) for line in _lines(table.columns[i].title, _TITLE_WIDTH)], side, "b")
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
