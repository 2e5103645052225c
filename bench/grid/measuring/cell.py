"""A cell's stages: one worker encodes, and one that never does decodes, verifies and queries."""

import time
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tagbench import codecs
from tagbench.arrays.text import slices
from tagbench.codecs.contract.checks import checked_breakdown
from tagbench.codecs.contract.holdings import with_reader
from tagbench.codecs.contract.kept import Kept
from tagbench.grid.measuring.fingerprint import describe_codec
from tagbench.grid.measuring.timing import Timed, timed
from tagbench.grid.processes import memory, worker
from tagbench.grid.processes.setup import Fault
from tagbench.grid.processes.traces import TRACES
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
    TRACES.begin_stage()


def encode(cell: Cell) -> dict[str, Any]:
    codec = codecs.get(cell.spec)
    values = _mapped(cell.values)
    call = partial(codec.encode, values)
    if cell.index:
        call = partial(call, codecs.Index(*map(_mapped, cell.index)))
    with _watched(codec) as kept:
        timing = timed(call, cell.repeats, lambda data: kept.could_answer(len(values), _size(data)))
    data: object = timing.result
    if not isinstance(data, bytes | bytearray):
        raise Fault("error", f"encode returned {type(data).__name__}, and must return bytes")
    with replacing(cell.encoding) as file:
        file.write(data)
    return {"bytes": len(data), **_times("encode", timing), "peak_bytes": memory.peak_bytes()}


def decode(cell: Cell) -> dict[str, Any]:
    codec = codecs.get(cell.spec)
    data = cell.encoding.read_bytes()
    with _watched(codec) as kept:
        call = partial(codec.decode, data)
        timing = timed(call, cell.repeats, lambda got: kept.could_answer(_size(got), len(data)))
        _verify("decode", timing.result, _mapped(cell.values))
        record = {**_times("decode", timing), "peak_bytes": memory.peak_bytes()}
        parts, counts = checked_breakdown(codec.breakdown(data), len(data))
    columns = {name: counts.pop(name) for name in _OWN_COLUMNS if name in counts}
    return record | {"parts": parts, "counts": counts, **columns}


def access(cell: Cell) -> dict[str, Any]:
    codec = codecs.get(cell.spec)
    queries = partial(_access_ns, values=_mapped(cell.values))
    with _watched(codec):
        outcome = with_reader(codec, cell.encoding.read_bytes(), queries)
    return dict(zip(("access_ns", "access_bytes"), outcome or (), strict=False))


@contextmanager
def _watched(codec: codecs.Codec) -> Iterator[Kept]:
    """What a codec keeps from one stage would make the next look faster and smaller."""
    kept = Kept(codec)
    yield kept
    if kept.sizes():
        worker.retire()


def _size(result: object) -> int:
    return len(result) if isinstance(result, Sized) else 0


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
