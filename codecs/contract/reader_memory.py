"""Checks a reader's `nbytes` against the memory that it really keeps.

There are two measures, both taken before and after the queries and never during them. One is the
growth of the process's heap, which NumPy, numba, C and C++ share. The other is the new buffers that
the codec's code can reach, which covers caches and mapped files.
"""

import ctypes
import gc
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeVar

from numba.core import event

from tagbench.codecs.contract.retained_state import RetainedState
from tagbench.codecs.framework.codec import Codec
from tagbench.codecs.framework.errors import CodecError
from tagbench.codecs.framework.reader import Reader

T = TypeVar("T")

_TOLERANCE = 1.25
_SLACK_BYTES = 32 << 10
_FIRST_USE_BYTES = 512 << 10  # NumPy and malloc keep small freed blocks for later
_RETRIES = 3  # those blocks pile up less each time, while a reader's memory grows the heap alike
_OBJECT_BYTES = 32  # Python's small objects lie outside the heap, and few take less


class _MemoryUse(NamedTuple):
    claimed: int
    heap: int
    buffers: int
    loaded: bool  # code was compiled or imported meanwhile, which grew the heap too


def with_reader(codec: Codec, data: bytes, queries: Callable[[Reader], T]) -> tuple[T, int] | None:
    """Opens `data`, and gives the result of `queries` and the reader's `nbytes` after them.

    None if the codec offers no access; CodecError if the reader clearly holds more. `queries` must
    keep nothing large, and runs again on a new reader if the first measurement leaves a doubt.
    """
    if (outcome := _measure(codec, data, queries)) is None:
        return None
    result, first = outcome
    allowed = _TOLERANCE * first.claimed + _SLACK_BYTES
    held = max(first.buffers, 0 if first.loaded else first.heap - _FIRST_USE_BYTES)
    if held <= allowed < first.heap:
        for _ in range(_RETRIES):
            again = _measure(codec, data, queries)
            if not again or (held := again[1].heap) <= allowed:
                break
    if held > allowed or first.claimed < 0:
        raise CodecError(
            f"its reader claims {first.claimed:,} bytes, and holds about {held:,} after its "
            "queries; `nbytes` must count all that it keeps, caches and the encoding too"
        )
    return result, first.claimed


def _measure(
    codec: Codec, data: bytes, queries: Callable[[Reader], T]
) -> tuple[T, _MemoryUse] | None:
    retained = RetainedState(codec)
    with event.install_recorder("numba:compiler_lock") as compilations:
        before, modules, references = _heap_bytes(), len(sys.modules), sys.getrefcount(data)
        if (reader := codec.open(data)) is None:
            return None
        result = queries(reader)
        claimed = int(reader.nbytes)
        heap = _heap_bytes() - before
    if sys.getrefcount(data) > references:
        heap += len(data)
    loaded = bool(compilations.buffer) or len(sys.modules) > modules
    return result, _MemoryUse(claimed, heap, sum(retained.sizes(reader)), loaded)


def _heap_bytes() -> int:
    """What is allocated and not freed, so that the allocator's spare pages do not count."""
    gc.collect()
    in_use = _OBJECT_BYTES * sys.getallocatedblocks()
    if mallinfo := _mallinfo():
        counts = mallinfo()
        in_use += counts.uordblks + counts.hblkhd
    return in_use


class _Mallinfo2(ctypes.Structure):
    _fields_ = [
        (name, ctypes.c_size_t)
        for name in (
            *("arena", "ordblks", "smblks", "hblks", "hblkhd"),
            *("usmblks", "fsmblks", "uordblks", "fordblks", "keepcost"),
        )
    ]


@cache
def _mallinfo() -> Any:
    """glibc's `mallinfo2`, or None before glibc 2.33 and with other C libraries."""
    if function := getattr(ctypes.CDLL(None), "mallinfo2", None):
        function.restype = _Mallinfo2
    return function
