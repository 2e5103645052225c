"""Integers as text: one column or one row, perhaps under a title.

Several numbers on several lines may be a table, or have separators of thousands, so are refused.
"""

import io
import re
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np

from tagbench.datasets.errors import InputError, quoted
from tagbench.datasets.formats.opening.files import InputFile
from tagbench.kernels.integers import Int64s

# NumPy and R write whole numbers with a point or an exponent. But 1.000 may mean a thousand, and
# 1.23457e+11 has lost digits.
_ALL_DIGITS = b"|".join(rb"\d{%d,}+[eE]\+?+0*%d\b" % (power, power) for power in range(16))
_NUMBER = rb"[+-]?+\d{1,30}+(?:\.(?:%b|(?!000(?!0))0*+)|[eE]\+?+\d\d?+)?+" % _ALL_DIGITS
_BLANKS = rb"(?:[ \t]|\xc2\xa0)*+"
_CELL = rb"(?:%b|\"%b%b%b\"|'%b')?+" % (_NUMBER, _BLANKS, _NUMBER, _BLANKS, _NUMBER)
_COLUMN = re.compile(rb"(?:%b\[?+%b%b%b[,;\t ]*+\]?+ *+\n)*+" % (_BLANKS, _BLANKS, _CELL, _BLANKS))
_AS_BLANKS = bytes.maketrans(b"\"'[],;\xc2\xa0", b" " * 8)
_COMMENT = re.compile(rb"(?m)^[ \t]*#(?!N/A|[A-Z/0]+[!?]).*")  # but no spreadsheet's error
# A line that starts with a letter, in UTF-8, and is no missing value.
_WORDS = rb"[ \t\"']*+(?!(?i:n/?a|nan|null|none|inf)\b)[A-Za-z_\xc3-\xe1\xe3-\xee][^\n]*+\n"
_GAP = rb"(?:[ \t,;\[]*+\n)"
# A heading is set off by an empty line. The column's title is one line, and ends in no number.
_PREAMBLE = re.compile(
    rb"%b*+(?:(?:%b){1,5}+(?:\"\"\n|%b)++(?=%b))?+(?:(?![^\n]* \d+\n)%b)?+%b*+"
    % (_GAP, _WORDS, _GAP, _WORDS, _WORDS, _GAP)
)
_SAMPLE = 4096  # bytes that tell a text of numbers


def is_mostly_numbers(text: bytes) -> bool:
    """Whether at least half of a text's first words are numbers, of whatever form."""
    words = _COMMENT.sub(b"", text).lstrip()[:_SAMPLE].translate(_AS_BLANKS).split()
    numbers = [word for word in words if re.fullmatch(rb"[+-]?\d[\d.eE+-]{0,40}", word)]
    return len(numbers) >= max(2, len(words) / 2)


def read_decimal(source: InputFile) -> tuple[Int64s, list[str]]:
    """The integers of a text, and notes on what was assumed."""
    pieces = (_COMMENT.sub(b"", piece) if b"#" in piece else piece for piece in source.text())
    text = b"".join(islice(pieces, 2))
    preamble = _PREAMBLE.match(text)
    assert preamble
    notes = ["read it as integers in decimal; for a text, give --document bytes"]
    if title := preamble[0].strip(b" \t\n,;["):
        notes.append(f"skipped the title {quoted(title)}")
    text, line = text[preamble.end() :], preamble[0].count(b"\n") + 1
    first, _, rest = text.partition(b"\n")
    row = first.lstrip(b" [").rstrip(b" \t,;]")
    separator = next((mark for mark in (b",", b";", b"\t", b" ") if mark in row.lstrip()), None)
    if not separator or rest.strip(b" \t\n,;]"):
        return _column(chain([text], pieces), "line", line), notes
    if any(piece.strip() for piece in pieces):
        raise _fault(f"line {line}", first)
    if separator in b",;" and (doubt := re.search(rb"(^|[,;]) *[,;]|\d,0\d\d\b", row)):
        raise InputError(
            f"line {line}: {quoted(row[doubt.start() :], 20)} has an empty field or a separator of "
            "thousands; write each integer in digits alone"
        )
    return _column([row.replace(separator, b"\n")], "field", 1), notes


def _column(pieces: Iterable[bytes], unit: str, number: int) -> Int64s:
    """The integer on each line. Messages call the first line `unit` `number`."""
    parts = []
    for lines in pieces:
        try:
            parts.append(_parse(lines))
        except ValueError:
            raise _first_fault(lines, unit, number) from None
        number += lines.count(b"\n")
    return np.concatenate(parts)


def _parse(lines: bytes) -> Int64s:
    if not _COLUMN.fullmatch(lines + b"\n"):
        raise ValueError
    if not (bare := lines.translate(_AS_BLANKS)).strip():
        return np.zeros(0, np.int64)
    if b"." not in bare and b"e" not in bare.lower():
        return np.loadtxt(io.BytesIO(bare), np.int64, ndmin=1)
    values = np.loadtxt(io.BytesIO(bare), np.float64, ndmin=1)
    if np.abs(values).max() >= 2**53 or (values % 1).any():  # from there on, floats skip integers
        raise ValueError
    return values.astype(np.int64)


def _first_fault(lines: bytes, unit: str, number: int) -> InputError:
    """Find the first line that does not parse, by bisection."""
    rows = lines.split(b"\n")
    good, bad = 0, len(rows)
    while bad - good > 1:
        try:
            _parse(b"\n".join(rows[: (middle := (good + bad) // 2)]))
            good = middle
        except ValueError:
            bad = middle
    return _fault(f"{unit} {number + good}", rows[good])


def _fault(place: str, written: bytes) -> InputError:
    return InputError(
        f"{place}: {quoted(written.strip(), 30)} is not plainly one integer that fits int64; write "
        "one column or one row, in digits alone, or give --document bytes if the file is a text"
    )
