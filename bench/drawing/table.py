"""The content of a table, and its Markdown."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from tagbench.drawing.text import printable


@dataclass(frozen=True)
class TableCell:
    text: str = ""
    bold: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    title: str
    numeric: bool = True
    group: str = ""  # a heading that neighbouring columns share


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row, and are repeated when the table is split.

    A `narrow` table is set to fit one column of a two-column page.
    """

    name: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[TableCell]]
    keys: int = 1
    narrow: bool = False

    def without_empty_columns(self) -> "Table":
        used = [
            i
            for i in range(len(self.columns))
            if i < self.keys or any(row[i].text for row in self.rows)
        ]
        rows = [[row[i] for i in used] for row in self.rows]
        return replace(self, columns=[self.columns[i] for i in used], rows=rows)


def footnotes(rows: Iterable[Sequence[TableCell]]) -> dict[str, str]:
    """The mark of each note: a, b, ... z, aa, bb, ..."""
    notes = dict.fromkeys(note for row in rows for cell in row for note in cell.notes)
    return {note: chr(97 + i % 26) * (1 + i // 26) for i, note in enumerate(notes)}


@lru_cache(4096)
def escape(text: str) -> str:
    """Text that Markdown leaves as it is. An underscore inside a word is never markup."""
    text = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def markdown(table: Table, bare: bool = False) -> str:
    marks = footnotes(table.rows)

    def shown(cell: TableCell) -> str:
        text = f"**{escape(cell.text)}**" if cell.bold else escape(cell.text)
        return text + "".join(f" ({mark})" for note, mark in marks.items() if note in cell.notes)

    titles = [
        escape(f"{column.group}: {column.title}" if column.group else column.title)
        for column in table.columns
    ]
    rules = ["---:" if column.numeric else "---" for column in table.columns]
    grid = [titles, rules, *([shown(cell) for cell in row] for row in table.rows)]
    blocks = [] if bare else [escape(table.caption)]
    blocks.append("\n".join(f"| {' | '.join(row)} |" for row in grid))
    blocks += [f"({mark}) {escape(note)}" for note, mark in marks.items()]
    return "\n\n".join(blocks) + "\n"
