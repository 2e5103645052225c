"""FASTA, with A2M, and FASTQ."""

import re

import numpy as np

from tagbench.datasets.alphabet import BLANKS
from tagbench.datasets.errors import InputError, count, quoted
from tagbench.datasets.formats.files import decode
from tagbench.datasets.formats.records import Records

_COMMENT = re.compile(rb"\n[ \t]*[;#][^\n]*")


def read_fasta(text: bytes) -> Records:
    records = Records([], [], "if even")
    start = _next_header(text, 0)
    if preamble := _COMMENT.sub(b"", b"\n" + text[:start]).strip():
        for line in preamble.upper().split(b"\n"):
            if re.fullmatch(rb"[A-Z*.-]{20,}|[ACGTUN.-]+", line.strip()):
                raise InputError(f"sequence {quoted(line)} comes before any header; add a > line")
        records.notes.append(f"skipped the text before the first header, {quoted(preamble)}")
    while start < len(text):
        body = text.find(b"\n", start)
        body = len(text) if body < 0 else body
        end = _next_header(text, body)
        row = text[body:end]
        if b";" in row or b"#" in row:
            row = _COMMENT.sub(b"", row)
        records.names.append(decode(text[start + 1 : body]).strip())
        records.rows.append(row.translate(None, BLANKS))
        start = end
    return records


def _next_header(text: bytes, start: int) -> int:
    """The next > that only blanks precede on its line, or else the end."""
    while (at := text.find(b">", start)) >= 0:
        if not text[text.rfind(b"\n", 0, at) + 1 : at].strip():
            return at
        start = text.find(b"\n", at) + 1 or len(text)
    return len(text)


def restore_a2m_dots(rows: list[bytes]) -> list[bytes] | None:
    """A2M may leave out the dots that pad its lower-case insertions; None if `rows` are not that.

    Upper case and `-` are match columns, of which all rows have equally many. Insertions go to
    the left of the room between two of them.
    """
    lower_case = bytes(range(ord("a"), ord("z") + 1))
    matches = {len(row.translate(None, lower_case)) for row in rows}
    if len(matches) > 1 or matches == {0} or any(b"." in row for row in rows):
        return None
    cells = [np.frombuffer(row + b"-", np.uint8) for row in rows]  # the - ends a last insertion
    room = np.zeros(matches.pop() + 1, np.int64)
    for row in cells:
        np.maximum(room, np.diff(np.flatnonzero(row < ord("a")), prepend=-1), out=room)
    padded = []
    for row in cells:
        at = np.flatnonzero(row < ord("a"))
        dots = np.repeat(at, room - np.diff(at, prepend=-1))
        padded.append(np.insert(row, dots, ord("."))[:-1].tobytes())
    return padded


def read_fastq(text: bytes) -> Records:
    """Records may be wrapped. Qualities can start with @ or +, so they are read by length."""
    records = Records([], [], "no")
    lines = enumerate(map(bytes.strip, text.split(b"\n")), 1)
    for number, header in lines:
        if not header or header.startswith((b"#", b";")):
            continue
        if not header.startswith(b"@"):
            raise InputError(f"line {number}: expected a FASTQ @ header, not {quoted(header)}")
        parts = []
        for _, line in lines:
            if line.startswith(b"+"):
                break
            parts.append(line)
        else:
            raise InputError(f"line {number}: the record has no + line; is the file truncated?")
        row, qualities = b"".join(parts), 0
        while qualities < len(row) and (following := next(lines, None)):
            qualities += len(following[1])
        if qualities != len(row):
            raise InputError(
                f"line {number}: the record has {count(len(row), 'letter')} but "
                f"{count(qualities, 'quality', 'qualities')}; is the file truncated?"
            )
        records.names.append(decode(header[1:]).strip())
        records.rows.append(row)
    return records
