"""PHYLIP. The file does not say which of four layouts it has, so each is tried against its
stated size, and those that fit must agree."""

import re
from collections.abc import Callable

from tagbench.datasets.alphabet import BLANKS, GAPS, LETTERS
from tagbench.datasets.errors import InputError, count
from tagbench.datasets.formats.files import decode
from tagbench.datasets.formats.records import Records, resolve_matches

Row = tuple[bytes, bytes]  # name and sequence
Split = Callable[[bytes], Row]

_SIZE_LINE = re.compile(rb"\s*(\d{1,18})\s+(\d{1,18})((?:\s+[A-Za-z]{1,2})*)\s*")


def read_phylip(text: bytes) -> Records:
    header, *lines = (
        line for line in text.split(b"\n") if line.strip() and line.lstrip()[:1] not in b"#;"
    )
    size = _SIZE_LINE.fullmatch(header)
    assert size, "the format was told by this line"
    rows, width, notes = int(size[1]), int(size[2]), []
    if more := [i for i, line in enumerate(lines) if _states(line, size[1])]:
        lines = lines[: more[0]]
        notes.append(f"took the first of {len(more) + 1:,} alignments")

    readings: dict[tuple[bytes, ...], list[str]] = {}
    for split in (_relaxed, _strict):
        for layout in (_sequential, _interleaved):
            found = layout(lines, rows, width, split) if 0 < rows <= len(lines) else []
            if len(found) == rows > 0 and all(_is_row(row, width) for _, row in found):
                names = [decode(name) for name, _ in found]
                readings.setdefault(tuple(row for _, row in found), names)
    if not readings:
        raise InputError(
            f"the first line promises {count(rows, 'row')} of {count(width, 'letter')}, which no "
            "PHYLIP layout (strict, relaxed, sequential, interleaved) finds; is the file truncated?"
        )
    if len(readings) > 1:
        raise InputError("it fits several PHYLIP layouts, which disagree; save it as FASTA")
    ((sequences, names),) = readings.items()
    return resolve_matches(Records(names, list(sequences), "yes", notes))


def _states(line: bytes, rows: bytes) -> bool:
    """Whether `line` starts a further alignment of as many rows, such as a bootstrap sample."""
    size = _SIZE_LINE.fullmatch(line)
    return size is not None and size[1] == rows and not size[3]


def _is_row(row: bytes, width: int) -> bool:
    return len(row) == width and not row.translate(None, LETTERS + GAPS)


def _relaxed(line: bytes) -> Row:
    name, *rest = line.split()
    return name, b"".join(rest)


def _strict(line: bytes) -> Row:
    characters = decode(line)
    return characters[:10].strip().encode(), characters[10:].encode().translate(None, BLANKS)


def _sequential(lines: list[bytes], rows: int, width: int, split: Split) -> list[Row]:
    found, rest = [], iter(lines)
    for line in rest:
        name, start = split(line)
        row = bytearray(start)
        while len(row) < width and (more := next(rest, None)):
            row += more.translate(None, BLANKS)
        found.append((name, bytes(row)))
    return found


def _interleaved(lines: list[bytes], rows: int, width: int, split: Split) -> list[Row]:
    if len(lines) % rows:
        return []
    names, pieces = zip(*map(split, lines[:rows]), strict=True)
    blocks = [pieces]
    for start in range(rows, len(lines), rows):
        block = lines[start : start + rows]
        names_again, pieces = zip(*map(split, block), strict=True)
        if names_again != names:
            pieces = tuple(line.translate(None, BLANKS) for line in block)
        blocks.append(pieces)
    if any(len(set(map(len, pieces))) > 1 for pieces in blocks):
        return []
    return list(zip(names, map(b"".join, zip(*blocks, strict=True)), strict=True))
