"""The stages that run a codec, each inside a worker: encode, verify and query."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, cast

from tagbench import codecs
from tagbench.codecs.contract.checks import checked_breakdown
from tagbench.codecs.contract.comparing import Verifier
from tagbench.codecs.contract.reader_memory import with_reader
from tagbench.codecs.contract.retained_state import RetainedState
from tagbench.grid.measuring.dataset_files import DatasetFiles, load
from tagbench.grid.measuring.fingerprint import describe_codec
from tagbench.grid.measuring.outcomes import Encoded, Queried, Verified
from tagbench.grid.measuring.progress import StageProgress
from tagbench.grid.measuring.reader_timing import time_reader
from tagbench.grid.measuring.timing import CLOCK, Timed, rounded, timed
from tagbench.grid.measuring.untimed_file import UntimedFile
from tagbench.grid.processes import memory, opened_files, worker
from tagbench.grid.processes.setup import Fault
from tagbench.store.files import replacing

NO_READER = "it offers no random access"


@dataclass(frozen=True)
class CellJob:
    """All that a worker needs to measure one codec on one array."""

    spec: str
    description: dict[str, Any]  # of the codec, as the run planned it
    files: DatasetFiles
    array: str
    bounds: tuple[int, int]
    r: int | None  # only if the codec reads the index
    answers: Path
    encoding: Path
    progress: Path
    repeats: int | None


def load_codec(spec: str, description: dict[str, Any]) -> None:
    """Import the codec, and check that it is the one that the run planned."""
    if describe_codec(spec) != description:
        raise Fault("error", "this worker's code or libraries differ from the run's; run again")
    opened_files.begin_stage()


def encode(cell: CellJob) -> Encoded:
    """Encode the array into the file `cell.encoding`."""
    codec, n = codecs.get(cell.spec), cell.files.n
    inputs = _inputs(cell, codec.can_stream)
    with replacing(cell.encoding) as file, _watched(codec) as retained:
        out = UntimedFile(file)

        def call() -> int:
            out.start_over()
            codec.encode_stream(inputs[0], cast(BinaryIO, out), *inputs[1:])
            return out.tell()

        timing = timed(call, cell.repeats, partial(retained.could_answer, n))
        size = out.finish()
    return Encoded(
        bytes=size,
        encode_s=min(timing.samples),
        samples=_samples("encode", timing),
        peak_bytes=memory.peak_bytes(),
    )


def verify(cell: CellJob) -> Verified:
    """Decode the file, and compare every value with the array."""
    codec, n = codecs.get(cell.spec), cell.files.n
    progress = StageProgress(cell.progress, "decoding", n, 0.5, 1)
    unused = [Verifier("decode", n, progress.counting(cell.files.chunks(cell.array)))]

    def call() -> None:
        verifier = unused.pop() if unused else None  # later calls only repeat the timing
        for piece in codec.decode_stream(memoryview(data)):
            if verifier:
                with CLOCK.paused():
                    verifier.take(piece)
        if verifier:
            verifier.finish()

    with _encoding(cell, codec) as data, _watched(codec) as retained:
        timing = timed(call, cell.repeats, lambda _: retained.could_answer(n, len(data)))
        peak_bytes = memory.peak_bytes()
        parts, counts = checked_breakdown(codec.breakdown(data), len(data))
    return Verified(
        decode_s=min(timing.samples),
        parts=parts,
        counts=counts,
        has_reader=type(codec).open is not codecs.Codec.open,
        samples=_samples("decode", timing),
        peak_bytes=peak_bytes,
    )


def query(cell: CellJob) -> Queried:
    """Time the codec's reader, and check its answers and the memory that it claims."""
    codec, expected = codecs.get(cell.spec), load(cell.answers)
    pattern_sets = load(cell.files.patterns) if cell.r and expected.by_length else {}
    queries = partial(time_reader, expected, pattern_sets, cell.r, cell.repeats)
    with _watched(codec):
        opened = with_reader(codec, cell.encoding.read_bytes(), queries)
    if opened is None:
        raise codecs.NotApplicable(NO_READER)
    return opened[0]


def _inputs(cell: CellJob, streams: bool) -> list[Any]:
    """The values and, for an index-aware codec, the index.

    For a codec that cannot stream they are made whole here, before the clock starts.
    """
    values = cell.files.stream(cell.array, *cell.bounds)
    if not streams:
        values = codecs.Stream.of(values.whole())
    progress, passes = StageProgress(cell.progress, "encoding", values.n, 0, 0.5), values.chunks
    values.chunks = lambda: progress.counting(passes())
    if cell.r is None:
        return [values]
    index = cell.files.index(cell.array, values)
    if not streams:
        index = replace(index, sa=codecs.Stream.of(index.sa.whole()))
        index.whole()
    return [values, index]


@contextmanager
def _encoding(cell: CellJob, codec: codecs.Codec) -> Iterator[bytes]:
    if codec.can_stream:
        with memory.mapped(cell.encoding) as view:
            yield cast(bytes, view)
    else:
        yield cell.encoding.read_bytes()


@contextmanager
def _watched(codec: codecs.Codec) -> Iterator[RetainedState]:
    """Retire the worker if the codec keeps buffers, which would flatter its next stage."""
    retained = RetainedState(codec)
    yield retained
    if retained.sizes():
        worker.retire()


def _samples(name: str, timing: Timed[Any]) -> dict[str, list[float]]:
    """Every timing, if `--repeats` asked to keep them."""
    if not timing.reference:
        return {}
    return {name: rounded(timing.samples), f"{name}_reference": rounded(timing.reference)}
