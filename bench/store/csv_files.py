"""CSV files with typed columns: as we write them, and as a spreadsheet saves them again."""

import codecs
import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args, get_origin

from tagbench.datasets import InputError
from tagbench.store.files import append_text, escape_cell, unescape_cell, write_text

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
REMEDY = "restore the file, or repeat the run"
_DTYPES = {str: "str", int: "Int64", float: "float64", dict: "object"}
_WHOLE = re.compile(r"(\d{1,18})(?:[.,]00?)?")  # not 1.000, which may be a thousand
_NUMBER = re.compile(r"(-?\d+)(?:([.,])(\d+))?([eE][-+]?\d+)?")
_GROUPED = re.compile(r"\d{1,3}(?:[.,'\s]\d{3})+(?:[.,]\d+)?")
_TIME = re.compile(r"_s$|(?:^|_)ns(?:_|$)")


class CsvFile:
    """The file of this name in a results folder. Its columns are the fields of a dataclass."""

    def __init__(self, name: str, row_type: type, key: tuple[str, ...], figure: str) -> None:
        self.name = name
        self.key = key  # the columns that identify a row
        self.figure = figure  # the column that no `ok` row lacks
        columns = dataclasses.fields(row_type)
        self.columns = {column.name: _plain_type(column.type) for column in columns}
        self.optional = {c.name: c.metadata["in_older_files"] for c in columns if c.metadata}

    def table(self, rows: Iterable[Mapping[Any, Any]]) -> "pd.DataFrame":
        """Rows as a typed table, in which an absent number is NA."""
        import pandas as pd  # workers import this package, and have no use for pandas

        rows = list(map(self.completed, rows))
        return pd.DataFrame(
            {
                name: pd.Series([row[name] for row in rows], dtype=_DTYPES[kind])
                for name, kind in self.columns.items()
            }
        )

    def completed(self, row: Mapping[Any, Any]) -> Row:
        """A row with every column. An absent number is None; absent text and dicts are empty."""
        return {
            name: row.get(name) or kind() if kind in (str, dict) else row.get(name)
            for name, kind in self.columns.items()
        }

    def save(self, folder: Path, rows: Iterable[Mapping[Any, Any]]) -> None:
        """Replace the file."""
        write_text(folder / self.name, self._header() + self._lines(rows))

    def append(self, folder: Path, rows: Iterable[Mapping[Any, Any]]) -> None:
        """Add rows. A file that another program saved is written anew, in our form."""
        path, header = folder / self.name, self._header().encode()
        try:
            with path.open("rb", buffering=0) as file:
                as_written = file.read(len(header)) == header
        except FileNotFoundError:
            return self.save(folder, rows)
        if as_written:
            return append_text(path, self._lines(rows))
        return self.save(folder, [*(row for _, row in self.read(folder)), *rows])

    def is_ours(self, folder: Path) -> bool:
        """Whether the file is there and has our columns. A user may have a file of this name."""
        path = folder / self.name
        if not path.is_file():
            return False
        with path.open("rb") as file:  # the titles are ASCII, whether this is UTF-8 or UTF-16
            start = file.read(4096).replace(b"\0", b"").decode("ascii", "ignore")
        required = self.columns.keys() - self.optional.keys()
        titles = ({name.strip().lower() for name in fields} for _, fields in _records(path, start))
        return any(2 * len(required & own) > len(required) for own in titles)

    def would_lose_figures(self, folder: Path, rows: Iterable[Mapping[Any, Any]]) -> bool:
        """Whether the file holds a figure, or an edit, that saving `rows` over it would lose."""
        path = folder / self.name
        try:
            old = [tuple(fields) for _, fields in _records(path, _decode(path))]
        except InputError:
            return True
        new = {tuple(fields) for _, fields in _records(path, self._header() + self._lines(rows))}
        status, figure = map(list(self.columns).index, ("status", self.figure))
        return not all(
            fields in new
            or (len(fields) == len(self.columns) and fields[status] != "ok" and not fields[figure])
            for fields in old
        )

    def _header(self) -> str:
        return ",".join(self.columns) + "\r\n"

    def _lines(self, rows: Iterable[Mapping[Any, Any]]) -> str:
        text = io.StringIO()
        csv.writer(text).writerows([_cell(row.get(name)) for name in self.columns] for row in rows)
        return text.getvalue()

    def read(self, folder: Path) -> Iterator[tuple[str, Row]]:
        """Each row with its place in the file."""
        path = folder / self.name
        records = _records(path, _decode(path))
        titles = ((place, [name.strip().lower() for name in fields]) for place, fields in records)
        place, header = next((t for t in titles if "dataset" in t[1]), (f"{path}, line 1", []))
        for name in self.columns:
            if header.count(name) > 1:
                raise InputError(f"{place}: two columns are named {name!r}; {REMEDY}")
            if name not in header and name not in self.optional:
                raise InputError(f"{place}: no column {name!r}; {REMEDY}")
        positions = {name: header.index(name) for name in self.columns if name in header}
        marks: set[str] = set()
        for place, fields in records:
            if "".join(fields[len(header) :]).strip():
                raise InputError(f"{place}: more fields than the header has columns; {REMEDY}")
            row: Row = {}
            for name, i in positions.items():
                if i >= len(fields):
                    raise InputError(f"{place}: the row ends before {name!r}; {REMEDY}")
                try:
                    row[name] = _value(name, self.columns[name], fields[i], marks)
                except ValueError as error:
                    cause = f"{name} cannot be {fields[i][:40]!r}, {error}"
                    raise InputError(f"{place}: {cause}; {REMEDY}") from None
            yield place, {name: fill(row) for name, fill in self.optional.items()} | row


def _plain_type(annotation: Any) -> type:
    """`int` for `int | None`, and `dict` for `dict[str, int] | None`."""
    present = next(iter(get_args(annotation)), annotation)
    plain: type = get_origin(present) or present
    return plain


def _cell(value: Any) -> str:
    if value is None or value != value:  # NaN
        return ""
    if isinstance(value, dict):
        return json.dumps(value, separators=(",", ":")) if value else ""
    if isinstance(value, str):
        return escape_cell(value)
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def _records(path: Path, text: str) -> Iterator[tuple[str, list[str]]]:
    """The rows that are not empty, whichever of the usual separators the header has."""
    header = next((line for line in text.splitlines() if "status" in line.lower()), "")
    separator = max(",;\t", key=header.count)
    spaced = header.count(f"{separator} ") == header.count(separator)
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=spaced)
    try:
        for fields in reader:
            if "".join(fields).strip() not in ("", "\x1a"):
                yield f"{path}, line {reader.line_num}", fields
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not CSV ({error}); {REMEDY}") from None


def _decode(path: Path) -> str:
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: a spreadsheet's own format, not CSV; save it as CSV in UTF-8")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(0, 0, 2), "utf-8-sig")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:  # which code page it is cannot be told
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: neither UTF-8 nor UTF-16; save it as CSV in UTF-8"
        ) from None


def _value(name: str, kind: type, text: str, marks: set[str]) -> Any:
    """Parse a field, or raise a ValueError that says why it cannot be trusted.

    `marks` gathers the file's decimal marks, since 1.234 may be a thousand in a file that has 0,5.
    """
    if kind is str:
        return unescape_cell(text)
    if not (text := text.strip()):
        return None
    if kind is dict:
        return _object(text)
    if kind is int and (whole := _WHOLE.fullmatch(text)):
        return int(whole[1])
    number = _NUMBER.fullmatch(unescape_cell(text))
    if (kind is int or not number) and _GROUPED.fullmatch(text):
        raise ValueError("whose digits a spreadsheet has grouped")
    if not number or not math.isfinite(value := float(number[0].replace(",", "."))):
        raise ValueError("which is no number")
    units, mark, decimals, exponent = number.groups("")
    if kind is int and not exponent:
        raise ValueError("which is no count")
    # We write no zero at the end of a number, so one there shows a fixed number of decimals.
    padded = len(decimals) > 1 and decimals.endswith("0")
    coarse = value == 0 or (padded and len((units + decimals).lstrip("0")) < 3)
    if kind is int or (coarse and _TIME.search(name)):
        raise ValueError("which a spreadsheet has rounded")
    if not exponent:  # a spreadsheet may have left such a number alone, as text
        marks.update(mark)
    if len(marks) > 1:
        raise ValueError("as earlier numbers have another decimal mark")
    return value


def _object(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError):
        raise ValueError("which is no JSON object") from None
