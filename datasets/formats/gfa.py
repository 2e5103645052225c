"""GFA 1.0 and 1.1: the documents are the P and W lines, in file order."""

import re
from dataclasses import dataclass

import numpy as np

from tagbench.datasets.alphabet import LETTERS, check_letters, complements
from tagbench.datasets.errors import InputError, count, quoted, some
from tagbench.datasets.formats.files import decode
from tagbench.datasets.formats.records import Records
from tagbench.datasets.graph import Graph, Walk
from tagbench.datasets.options import check_size

_FIELDS = {b"S": 3, b"L": 5, b"P": 3, b"W": 7}  # the fewest that a line can have
_NO_OVERLAP = re.compile(rb"(?:[*,]|0+[MIDNSHPX=]?)*+")


@dataclass(frozen=True)
class _Path:
    line: int
    name: str
    steps: bytes
    is_walk: bool = False
    length: int | None = None  # as a W line states it


def read_gfa(text: bytes, max_size: int) -> Records:
    segments, paths = _scan(text)
    if not paths:
        raise InputError(
            "the graph has no paths (P or W lines), so no documents; export it with its paths"
        )
    p_steps, w_steps = {}, {}
    for rank, name in enumerate(segments):
        p_steps[name + b"+"] = w_steps[b">" + name] = 2 * rank
        p_steps[name + b"-"] = w_steps[b"<" + name] = 2 * rank + 1
    walks = tuple(_walk(path, w_steps if path.is_walk else p_steps) for path in paths)
    sizes = np.array([len(sequence) for sequence in segments.values()], np.int64)
    lengths = [int(sizes[walk >> 1].sum()) for walk in walks]
    check_size("the text that its paths spell", sum(lengths), max_size)

    table = complements(b"".join(segments.values()))
    spelled = [both for s in segments.values() for both in (s, s.translate(table)[::-1])]
    rows = [b"".join(map(spelled.__getitem__, walk.tolist())) for walk in walks]
    records = Records([path.name for path in paths], rows, "no", graph=Graph(sizes, walks))
    if odd := [p.name for p, n in zip(paths, lengths, strict=True) if p.length not in (None, n)]:
        records.notes.append(
            f"the stated interval differs from the spelled length in {count(len(odd), 'walk')} "
            f"({some(odd)}); is the file truncated?"
        )
    return records


def _scan(text: bytes) -> tuple[dict[bytes, bytes], list[_Path]]:
    segments: dict[bytes, bytes] = {}
    paths = []
    for number, line in enumerate(map(bytes.strip, text.split(b"\n")), 1):
        if not line or line.startswith(b"#"):
            continue
        fields = [f.strip() for f in line.split(b"\t")] if b"\t" in line else line.split()
        kind = fields[0]
        if len(kind) > 1 or not kind.isalpha() or len(fields) < _FIELDS.get(kind, 1):
            raise InputError(
                f"line {number}: {quoted(line)} is no whole GFA line; is the file truncated?"
            )
        if kind in b"EOU" or (kind == b"H" and b"VN:Z:2" in line):
            raise InputError(f"line {number}: GFA 2 is not supported; convert it to GFA 1")
        if kind == b"S":
            _check_segment(number, fields[1], fields[2], segments)
            segments[fields[1]] = fields[2].upper()
        elif kind == b"L":
            _check_overlaps(number, fields[5:6])
        elif kind == b"P":
            _check_overlaps(number, fields[3:4])
            paths.append(_Path(number, decode(fields[1]), fields[2]))
        elif kind == b"W":
            name, (start, end), length = decode(b"#".join(fields[1:4])), fields[4:6], None
            if start.isdigit() and end.isdigit():
                name, length = f"{name} {int(start)}-{int(end)}", int(end) - int(start)
            paths.append(_Path(number, name, fields[6], True, length))
    return segments, paths


def _check_segment(number: int, name: bytes, sequence: bytes, earlier: dict[bytes, bytes]) -> None:
    place = f"line {number}: segment {quoted(name)}"
    if name in earlier:
        raise InputError(f"{place} is defined twice; give each segment its own name")
    if sequence in (b"*", b""):
        raise InputError(f"{place} has no sequence; export the graph with its sequences")
    check_letters(sequence, place, LETTERS)


def _check_overlaps(number: int, fields: list[bytes]) -> None:
    for overlaps in fields:
        if b":" not in overlaps and not _NO_OVERLAP.fullmatch(overlaps):  # a colon marks a tag
            raise InputError(
                f"line {number}: overlaps ({quoted(overlaps)}) are not handled; "
                "make the graph blunt first"
            )


def _walk(path: _Path, vertices: dict[bytes, int]) -> Walk:
    if path.steps in (b"*", b""):
        steps = []
    elif path.is_walk:
        steps = path.steps.replace(b">", b"\t>").replace(b"<", b"\t<").lstrip().split(b"\t")
    else:
        steps = path.steps.removesuffix(b",").split(b",")
    try:
        return np.fromiter(map(vertices.__getitem__, steps), np.int32, len(steps))
    except KeyError as error:
        (step,) = error.args
    if re.search(rb"[+-];", step):
        cause = "is a jump of unknown sequence; split the path there"
    elif step.startswith((b">", b"<")) if path.is_walk else step.endswith((b"+", b"-")):
        cause = "names a missing segment; add its S line"
    else:
        cause = "has no orientation; is the file truncated?"
    raise InputError(f"line {path.line}: step {quoted(step)} of {quoted(path.name)} {cause}")
