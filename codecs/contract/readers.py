"""Checks a codec's reader: single values, ranges, queries on intervals, and its memory.

Each check raises CodecError, or NotApplicable if the codec has no reader.
"""

from functools import partial
from typing import Any

import numpy as np

from tagbench.codecs.contract.cases import draw
from tagbench.codecs.contract.comparing import verify
from tagbench.codecs.contract.reader_memory import with_reader
from tagbench.codecs.framework.codec import Codec
from tagbench.codecs.framework.errors import CodecError, NotApplicable
from tagbench.codecs.framework.index import Index
from tagbench.codecs.framework.reader import Reader
from tagbench.kernels.integers import Ints

_NO_READER = "it offers no access"


def check_access(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    """`at` and `range` give the array's values."""
    _verify_access(_open(codec, data), values)


def check_reader_memory(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    """The reader keeps no more memory than its `nbytes` says."""
    if with_reader(codec, data, partial(_verify_access, values=values)) is None:
        raise NotApplicable(_NO_READER)


def check_queries(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    """`ranges`, `distinct` and `extremes` are right, for empty and repeated intervals too."""
    reader = _open(codec, data)
    if reader.takes_toeholds and index is None:
        raise CodecError("its reader takes toeholds, but only an IndexCodec's reader gets them")
    n = len(values)
    starts = draw(24, n + 1, n)
    stops = np.minimum(starts + draw(24, 2**9, n + 1) // 2 ** draw(24, 9, n + 2), n)
    edges = [(0, 0), (0, n), (n, n), (0, min(n, 1)), (max(n - 1, 0), n), (n // 2, n // 2)]
    drawn = list(zip(starts.tolist(), stops.tolist(), strict=True))
    for intervals in [], [(n, n)], [*edges, *drawn, *drawn[:2] * 2]:
        _verify_batch(reader, values.astype(np.int64), index, intervals)


def _open(codec: Codec, data: bytes) -> Reader:
    reader = codec.open(data)
    if reader is None:
        raise NotApplicable(_NO_READER)
    return reader


def _verify_access(reader: Reader, values: Ints) -> None:
    n = len(values)
    if n and not reader.nbytes > 0:
        raise CodecError(f"its reader claims to hold {reader.nbytes} bytes")
    positions = np.concatenate([[0, n - 1, 0], draw(200, n, n)]) if n else np.empty(0, np.int64)
    verify("at", reader.at(positions.copy()), values[positions])
    drawn = np.sort(draw(20, n + 1, n).reshape(-1, 2)).tolist()
    for start, stop in [(0, n), (0, 0), (n, n), (max(n - 1, 0), n), *drawn]:
        verify(f"range({start}, {stop})", reader.range(start, stop), values[start:stop])


def _verify_batch(
    reader: Reader, values: Ints, index: Index | None, intervals: list[tuple[int, int]]
) -> None:
    def ask(query: str, wanted: list[tuple[int, int]]) -> Any:
        starts, stops = (np.array([pair[end] for pair in wanted], np.int64) for end in (0, 1))
        method = getattr(type(reader), query)  # the reader may have an attribute of this name
        if reader.takes_toeholds and index:
            return method(reader, starts, stops, index.sa[stops - 1].astype(np.int64))
        return method(reader, starts, stops)

    rows = [values[start:stop] for start, stop in intervals]
    verify("ranges", ask("ranges", intervals), np.concatenate([values[:0], *rows]))
    sets = [np.unique(row) for row in rows]
    found, offsets = ask("distinct", intervals)
    verify("distinct, as offsets,", offsets, np.cumsum([0, *map(len, sets)]))
    verify("distinct", found, np.concatenate([values[:0], *sets]))
    least, greatest = ask("extremes", [(start, stop) for start, stop in intervals if start < stop])
    verify("extremes, as the least,", least, np.array([s[0] for s in sets if len(s)]))
    verify("extremes, as the greatest,", greatest, np.array([s[-1] for s in sets if len(s)]))
