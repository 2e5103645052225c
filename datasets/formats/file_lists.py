"""A list of files: on each line a path, and perhaps a label before or after it.

Tabs, commas, semicolons or spaces set the two apart. The columns' titles may come first,
perhaps under a heading.
"""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

from tagbench.datasets.errors import InputError, quoted, quoted_few
from tagbench.datasets.formats.file_names import is_sequence_name
from tagbench.datasets.formats.opening.files import (
    InputFile,
    decode,
    naming_file,
    plain_text,
    suggest_path,
)
from tagbench.datasets.formats.opening.unsupported import is_binary

_BOUNDARY = re.compile(rb"[ \t,;]+|$")
_PATH_TITLE = re.compile(r"(?i)path|file|fast[aq]|genome|assembl|location")
_TITLE_UNDER_HEADING = re.compile(r"(?i)(\w+[ _]?)?path|file[ _]?(name)?|fast[aq]|genome|assembly")
_LONGEST_LINE = 8192
_FIRST_LINES = 10  # that are looked at to tell a list


class ListedFile(NamedTuple):
    written: str
    path: Path
    label: str


def is_list(source: InputFile, may_be_text: bool = False) -> bool:
    """Whether one of the first lines names a file, or something called like a sequence file.

    If it `may_be_text`, which can mention a file too, most of them must.
    """
    if is_binary(head := plain_text(source.head)):
        return False
    lines, folder = list(islice(_lines(head.split(b"\n")), _FIRST_LINES)), source.path.parent
    rows = lines[_count_titles(lines, folder) :]
    if may_be_text:
        return 2 * sum(bool(_find_file(line, folder)) for _, line in rows) > len(rows)
    return any(_names_a_file(line, folder) for _, line in rows[:2])


def read_list(source: InputFile) -> list[ListedFile]:
    with naming_file(source.path):
        lines, folder = list(_lines(source.lines())), source.path.parent
        skipped = _count_titles(lines[:_FIRST_LINES], folder)
        titles, lines = _fields(lines[skipped - 1][1].lower()) if skipped else [], lines[skipped:]
        column = next((titles.index(t) for t in ("species", "label") if t in titles), None)
        # If one line starts with its path, all must. Else a missing `old a.fa` would be `a.fa`.
        path_first = any(_find_file(line, folder, path_first=True) for _, line in lines)
        found = []
        for number, line in lines:
            listed, cells = _listed_file(number, line, folder, path_first), _fields(line)
            if column is not None and len(cells) <= len(titles):
                listed = listed._replace(label=cells[column] if column < len(cells) else "")
            found.append(listed._replace(label=" ".join(listed.label.split())))  # as in a table
    return found


def _count_titles(lines: list[tuple[int, bytes]], folder: Path) -> int:
    """How many lines come before the files: the columns' titles, and any heading above them."""
    all_but_last = (line for _, line in lines[:-1])
    before = list(takewhile(lambda line: not _names_a_file(line, folder), all_but_last))
    for count, line in enumerate(before, 1):
        if any(map(_TITLE_UNDER_HEADING.fullmatch, _fields(line))):
            return count
    # A first line with a dot or a slash is rather a mistyped path, which must be reported.
    first = decode(before[0]) if before else ""
    return int(bool(_PATH_TITLE.search(first)) and not re.search(r"[./]", first))


def _names_a_file(line: bytes, folder: Path) -> bool:
    return bool(_find_file(line, folder) or _sequence_names(line))


def _listed_file(number: int, line: bytes, folder: Path, path_first: bool) -> ListedFile:
    names = _sequence_names(line)
    if len([name for name in names if _existing(name.encode(), folder)]) > 1:
        raise InputError(
            f"line {number} names several files ({quoted_few(names)}); give each its own line"
        )
    if listed := _find_file(line, folder, path_first):
        return listed
    written = (_fields(line) if path_first or not names else names)[0]
    if os.path.isdir(path := folder / written):  # noqa: PTH112
        raise InputError(f"line {number}: {quoted(written, 200)} is a folder; list its files")
    raise InputError(f"line {number}: {quoted(written, 200)} is no file; {suggest_path(path)}")


def _lines(lines: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    for number, line in enumerate(lines, 1):
        if (line := line.rstrip(b" \t,;")[:_LONGEST_LINE]) and not line.lstrip().startswith(b"#"):
            yield number, line.lstrip(b" ")


def _fields(line: bytes) -> list[str]:
    delimiter = next((d for d in (b"\t", b";", b",") if d in line), None)
    return [_unquoted(field) for field in line.split(delimiter)]


def _unquoted(field: bytes) -> str:
    return decode(field.strip(b"\"' \t"))


def _sequence_names(line: bytes) -> list[str]:
    return [field for field in _fields(line) if is_sequence_name(field)]


def _find_file(line: bytes, folder: Path, path_first: bool = False) -> ListedFile | None:
    """Paths and labels may hold spaces, so the path is the first, longest part that names a file.

    The label is the field after the path if the path is first, and otherwise the first field.
    """
    boundaries = list(islice(_BOUNDARY.finditer(line), 32))
    for start in [0] if path_first else [0, *(boundary.end() for boundary in boundaries)]:
        for boundary in reversed([b for b in boundaries if b.start() > start]):
            written = line[start : boundary.start()].strip(b"\"'")
            if path := _existing(written, folder):
                label = line[:start].strip(b" \t,;") or line[boundary.end() :]
                return ListedFile(decode(written), path, _unquoted(label.partition(b"\t")[0]))
    return None


def _existing(written: bytes, folder: Path) -> Path | None:
    """The file of this name beside the list, or else from the working folder."""
    # The list and the disk may each be in UTF-8 or not.
    for name in dict.fromkeys([os.fsdecode(written), decode(written)]):
        for path in (folder / name, Path(os.path.expanduser(name))):  # noqa: PTH111
            if os.path.isfile(path):  # noqa: PTH113 - is_file() raises for too long a name
                return path
    return None
