"""Labels from a CSV or TSV table.

The documents' names tell how to read it: the delimiter and the column of names are those that
match the most documents.
"""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from tagbench.datasets.annotations.names import match, spellings
from tagbench.datasets.errors import InputError, count, nearest, quoted, some
from tagbench.datasets.formats.files import File, decode, text_of


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_labels(
    file: File, documents: Sequence[str], wanted: Sequence[str]
) -> tuple[dict[str, list[str]], list[str]]:
    """Each wanted column's label for each document ("" if it has none), and notes."""
    text = decode(text_of(file))
    try:
        labels, notes = _read(text, documents, wanted)
    except (InputError, csv.Error) as error:
        raise InputError(f"{file.path}: {error}") from None
    return labels, [f"{file.path.name}: {note}" for note in notes]


def _read(
    text: str, documents: Sequence[str], wanted: Sequence[str]
) -> tuple[dict[str, list[str]], list[str]]:
    keys = [spellings(name) for name in documents]
    rows, key = _find_names(text, keys)
    if not rows:
        raise InputError(
            f"no column holds the documents' names ({some(documents)}); "
            "give a table separated by tabs, commas or semicolons that lists them"
        )
    header, rows = _split_header(rows, key, keys, wanted)
    columns = [_column(name, header) for name in wanted] or [_default_column(header, key)]
    matches = match(keys, [row.cell(key) for row in rows])

    labels = {}
    for column in columns:
        title = header[column] or "species"
        labels[title] = [
            _label(name, [rows[place] for place in places], column)
            for name, places in zip(documents, matches, strict=True)
        ]
    used = {place for places in matches for place in places}
    spare = [row.cell(key) for place, row in enumerate(rows) if place not in used]
    notes = (
        [f"dropped {count(len(spare), 'row')} with no document ({some(spare)})"] if spare else []
    )
    return labels, notes


def _find_names(text: str, keys: list[list[str]]) -> tuple[list[_Row], int]:
    """The rows, and the column of names; no rows if no column holds any name."""
    best: tuple[list[_Row], int] = ([], 0)
    most, rival, best_matches = 0, None, None
    for delimiter in (d for d in "\t,;|" if d in text):
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [_Row(reader.line_num, [" ".join(c.split()) for c in cells]) for cells in reader]
        rows = [row for row in rows if any(row.cells)]
        for column in range(_usual_width(rows)):
            matches = match(keys, [row.cell(column) for row in rows])
            if (matched := sum(map(bool, matches))) > most:
                best, best_matches, most, rival = (rows, column), matches, matched, None
            elif matched == most and rows is best[0] and matches != best_matches:
                rival = column
        if most == len(keys):
            break
    if rival:
        raise InputError(
            f"columns {best[1] + 1} and {rival + 1} both hold the documents' names, "
            "but in different rows; remove one"
        )
    return best


def _usual_width(rows: list[_Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _split_header(
    rows: list[_Row], key: int, keys: list[list[str]], wanted: Sequence[str]
) -> tuple[list[str], list[_Row]]:
    """The header, and the rows below it. Titles and comments may stand above; it may be absent."""
    first_match = min(p for places in match(keys, [r.cell(key) for r in rows]) for p in places)
    width = _usual_width(rows[first_match:])
    sought = {_fold(name) for name in wanted or ["species"]}

    def merit(place: int) -> tuple[int, int, int]:
        cells = rows[place].cells
        named = len(sought & set(map(_fold, cells)))
        return named, min(width, sum(map(bool, cells))), -place

    if not first_match:
        header = [""] * width
    else:
        place = max(range(first_match), key=merit)
        header, rows = rows[place].cells, rows[place + 1 :]
        is_short = all(len(row.cells) == len(header) + 1 for row in rows)
        if is_short and key == 0 and any(row.cells[-1] for row in rows):
            header = ["", *header]  # R gives its row names no heading
    for row in rows:
        if any(row.cells[len(header) :]) and not row.cells[0].startswith("#"):
            raise InputError(
                f"line {row.line} has more cells than the header's {len(header)}; "
                'put cells that hold the delimiter in "quotes"'
            )
    return header, rows


def _fold(title: str) -> str:
    return "_".join(title.lstrip("#").casefold().split())


def _column(name: str, header: list[str]) -> int:
    if not any(header):
        raise InputError(f"no column {quoted(name)}, as the table has no header; add one")
    places = [i for i, title in enumerate(header) if title == name] or [
        i for i, title in enumerate(header) if _fold(title) == _fold(name)
    ]
    if not places:
        raise InputError(f"no column {quoted(name)}; {nearest(name, filter(None, header))}")
    if len(places) > 1:
        raise InputError(f"{len(places)} columns are named {quoted(name)}; rename all but one")
    return places[0]


def _default_column(header: list[str], key: int) -> int:
    others = [i for i, title in enumerate(header) if i != key and (title or not any(header))]
    if len(others) == 1:
        return others[0]
    if "species" in map(_fold, header):
        return _column("species", header)
    if not any(header):
        raise InputError("the table has several columns but no header; add one")
    titles = ", ".join(header[i] for i in others)
    raise InputError(f"which column holds the labels? Give --label-column with one of {titles}")


def _label(document: str, rows: list[_Row], column: int) -> str:
    lines = {row.cell(column): row.line for row in rows if row.cell(column)}
    if len(lines) > 1:
        first, second, *_ = lines.values()
        raise InputError(
            f"lines {first} and {second} give {quoted(document)} different labels "
            f"({some(list(lines))}); remove one"
        )
    return next(iter(lines), "")
