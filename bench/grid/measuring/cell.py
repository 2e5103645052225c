"""A cell's two halves, each run by its own worker: encode, then decode and verify."""

import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tagbench import codecs
from tagbench.arrays.text import slices
from tagbench.grid.measuring.fingerprint import describe_codec
from tagbench.grid.measuring.timing import Timed, timed
from tagbench.grid.processes import memory
from tagbench.grid.processes.setup import Fault
from tagbench.kernels.integers import Ints
from tagbench.store.files import replacing

_OWN_COLUMNS = ("rules", "start_length", "depth")
_MOST_QUERIES = 1 << 20


@dataclass(frozen=True)
class Cell:
    spec: str
    description: dict[str, Any]  # of the codec, as the run planned it
    values: Path
    index: tuple[Path, Path] | None  # the BWT and SA
    encoding: Path
    repeats: int | None


def load_codec(cell: Cell) -> None:
    if describe_codec(cell.spec) != cell.description:
        raise Fault("error", "this worker's code or libraries differ from the run's; run again")


def encode(cell: Cell) -> dict[str, Any]:
    codec = codecs.get(cell.spec)
    call = partial(codec.encode, _mapped(cell.values))
    if cell.index:
        call = partial(call, codecs.Index(*map(_mapped, cell.index)))
    timing = timed(call, cell.repeats)
    data: object = timing.result
    if not isinstance(data, bytes | bytearray):
        raise Fault("error", f"encode returned {type(data).__name__}, and must return bytes")
    with replacing(cell.encoding) as file:
        file.write(data)
    return {"bytes": len(data), **_times("encode", timing), "peak_bytes": memory.peak_bytes()}


def decode(cell: Cell) -> dict[str, Any]:
    codec = codecs.get(cell.spec)
    data = cell.encoding.read_bytes()
    timing = timed(partial(codec.decode, data), cell.repeats)
    values = _mapped(cell.values)
    _verify("decode", timing.result, values)
    record = {**_times("decode", timing), "peak_bytes": memory.peak_bytes()}
    del timing
    if (reader := codec.open(data)) is not None:
        record |= {"access_ns": _access_ns(reader, values), "access_bytes": int(reader.nbytes)}
    return record | _breakdown(codec.breakdown(data), len(data))


def _mapped(path: Path) -> Ints:
    values = np.asarray(np.load(path, mmap_mode="r"))
    values[::512].sum()  # brings every page in before a clock starts
    return values


def _times(name: str, timing: Timed[Any]) -> dict[str, Any]:
    both = {name: timing.samples, f"{name}_reference": timing.reference}
    samples = {key: [float(f"{seconds:.4g}") for seconds in both[key]] for key in both}
    return {f"{name}_s": min(timing.samples), "samples": samples if timing.reference else {}}


def _verify(what: str, answer: object, expected: Ints) -> None:
    got = np.asarray(answer)
    if got.dtype.kind not in "iu":
        raise Fault("mismatch", f"{what} gave values of type {got.dtype}, not integers")
    if got.shape != expected.shape:
        raise Fault("mismatch", f"{what} gave shape {got.shape} for {len(expected)} values")
    for piece in slices(len(expected)):
        if len(wrong := np.flatnonzero(got[piece] != expected[piece])):
            at = piece.start + wrong[0]
            raise Fault("mismatch", f"{what} gave {got[at]} for {expected[at]}, at index {at}")


def _access_ns(reader: codecs.Reader, values: Ints) -> float:
    """Time for one query, in ever larger batches, so that the call from Python costs nothing.

    Each batch has new positions: repeated ones would be answered from the processor's cache.
    """
    n = len(values)
    start, stop = n // 3, min(n // 3 + 1000, n)
    _verify("range", reader.range(start, stop), values[start:stop])
    _verify("access", reader.at(np.array([0, n - 1])), values[[0, n - 1]])
    stream = np.random.PCG64(0)

    def seconds_for(count: int) -> float:
        positions = (stream.random_raw(count) % n).astype(np.int64)
        expected = values[positions]
        began = time.perf_counter()
        answers = reader.at(positions)
        seconds = time.perf_counter() - began
        _verify("access", answers, expected)
        return seconds

    long_enough = min(max(n * 5e-9, 0.0003), 0.05)
    count = 64
    while seconds_for(count) < long_enough and count < _MOST_QUERIES:
        count *= 2
    return min(seconds_for(count) for _ in range(3)) / count * 1e9


def _breakdown(breakdown: codecs.Breakdown, size: int) -> dict[str, Any]:
    parts = {str(name): int(part) for name, part in breakdown.parts.items()}
    counts = {str(name): int(count) for name, count in breakdown.counts.items()}
    if sum(parts.values()) != size:
        raise Fault("error", f"the breakdown sums to {sum(parts.values())} bytes, not {size}")
    columns = {name: counts.pop(name) for name in _OWN_COLUMNS if name in counts}
    return {"parts": parts, "counts": counts, **columns}
