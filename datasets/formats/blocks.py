"""Clustal and Stockholm: blocks of lines, each a name and a piece of its row."""

import re
from collections import Counter

from tagbench.datasets.errors import InputError, quoted
from tagbench.datasets.formats.files import decode
from tagbench.datasets.formats.records import Records

Block = list[tuple[bytes, bytes]]

_STOCKHOLM_GAPS = bytes.maketrans(b"_~", b"--")


def read_clustal(text: bytes) -> Records:
    blocks: list[Block] = [[]]
    lines = (pair for pair in enumerate(text.split(b"\n"), 1) if not pair[1].startswith(b"#"))
    title = next(line.strip() for _, line in lines if line.strip())
    for number, line in lines:
        words = line.split()
        if not line.strip(b" \t*:."):  # blank, or the marks of conserved columns
            blocks.append([])
            continue
        if line.strip() == title:
            raise InputError(f"line {number}: a second alignment starts; keep one in each file")
        if len(words) > 2 and words[-1].isdigit():  # a running count of letters
            words.pop()
        blocks[-1].append(_piece(number, words))
    return _join(blocks)


def read_stockholm(text: bytes) -> Records:
    end = re.search(rb"\n[ \t]*//", text)
    if not end:
        raise InputError("the closing // line is missing; is the file truncated?")
    blocks: list[Block] = [[]]
    for number, line in enumerate(text[: end.start()].split(b"\n"), 1):
        if not (words := line.split()):
            blocks.append([])
        elif not words[0].startswith(b"#"):
            name, piece = _piece(number, words)
            blocks[-1].append((name, piece.translate(_STOCKHOLM_GAPS)))
    records = _join(blocks)
    if more := len(re.findall(rb"(?i)# ?STOCKHOLM", text[end.end() :])):
        records.notes.append(f"took the first of {more + 1:,} alignments")
    return records


def _piece(number: int, words: list[bytes]) -> tuple[bytes, bytes]:
    if len(words) != 2:
        raise InputError(
            f"line {number}: expected a name and a sequence with no spaces in them, "
            f"not {quoted(b' '.join(words))}"
        )
    return words[0], words[1]


def _join(blocks: list[Block]) -> Records:
    """Rows that share a name, as happens when names are cut short, are told apart by place."""
    rows: dict[tuple[bytes, int], list[bytes]] = {}
    for block in blocks:
        names = [name for name, _ in block]
        period = len(set(names))
        # The same names over again are further blocks that no blank line sets off.
        repeats = period > 1 and len(names) % period == 0 and names[period:] == names[:-period]
        seen: Counter[bytes] = Counter()
        for name, piece in block:
            rows.setdefault((name, 0 if repeats else seen[name]), []).append(piece)
            seen[name] += 1
    return Records([decode(name) for name, _ in rows], list(map(b"".join, rows.values())), "yes")
