"""The memory that a cell may take, which is not known before it runs."""

from tagbench.datasets import InputError
from tagbench.kernels.integers import position_type
from tagbench.messages.byte_sizes import format_bytes
from tagbench.messages.ulimit import ulimit_note

_WORKER_BYTES = 400 << 20  # Python, numba and its compiler
_MOST_WORDS = 17  # for each symbol: exact RePair on an array in which no pair repeats
_LEAST_WORDS = 4  # for each symbol: the array, and what a decoder returns
_WINDOW_BYTES = 3 << 30  # zstd's window, or xz's with its match finder
_BYTES_A_RUN = 256  # a grammar or an index, while it is made


def for_cell(n: int, streamed: tuple[int, int] | None = None) -> int:
    """The most bytes that a cell takes. For a streamed one, give r and the parse's memory."""
    whole = _WORKER_BYTES + _MOST_WORDS * _word_bytes(n)
    if streamed is None:
        return whole
    r, parse_bytes = streamed
    return min(whole, _WORKER_BYTES + parse_bytes // 2 + max(_WINDOW_BYTES, _BYTES_A_RUN * r))


def for_own_array(name: str, n: int, repetitiveness: bool, limit: float) -> int:
    """The bytes needed to describe a user's own array. InputError if they pass `limit`."""
    size = (_MOST_WORDS if repetitiveness else _LEAST_WORDS) * _word_bytes(n)
    if size > limit:
        raise InputError(
            f"{name}: its {n:,} values need about {format_bytes(size)}, and "
            f"{format_bytes(limit)} of memory is free or allowed{ulimit_note()}; "
            "take a part of it, or find more memory"
        )
    return _WORKER_BYTES + size


def too_long(n: int, job_bytes: float) -> str | None:
    """Why a codec that cannot stream is skipped, if it is."""
    if (size := _LEAST_WORDS * _word_bytes(n)) <= job_bytes:
        return None
    return (
        f"it cannot stream, and the whole array needs {format_bytes(size)} where "
        f"{format_bytes(job_bytes)} is free or allowed{ulimit_note()}"
    )


def too_large_to_open(encoded_bytes: int, job_bytes: float) -> str | None:
    """Why a verified cell has no access time, if it has none."""
    if _WORKER_BYTES + 2 * encoded_bytes <= job_bytes or encoded_bytes < _WORKER_BYTES // 4:
        return None
    return f"access was not timed: a reader may not fit in {format_bytes(job_bytes)}{ulimit_note()}"


def _word_bytes(n: int) -> int:
    return n * position_type(n)().itemsize
