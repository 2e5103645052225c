"""What an executor runs, in a thread here or on a Dask worker: each job drives worker processes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tagbench.datasets import InputError
from tagbench.grid.measuring import build, cell, dependencies, survey
from tagbench.grid.measuring.dependencies import Dependencies
from tagbench.grid.processes.sandbox import Role, borrow, check_memory
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.grid.scheduling.ledger import Record
from tagbench.kernels import cache_folder


def take_survey(setup: Setup, specs: list[str]) -> survey.Survey:
    if not setup.heartbeat.exists():
        raise InputError(f"{setup.scratch}: workers cannot see it; put --out on a shared disk")
    cache_folder.writable()  # or it says how to get one
    with borrow(setup, "encode") as sandbox:
        return sandbox.call(survey.survey, specs)


def build_dataset(setup: Setup, job: build.Build) -> Record:
    with _prefixed("building arrays"), borrow(setup, "encode") as sandbox:
        facts = sandbox.call(build.build, job)
        # A user's tag is computed here if the dataset is sorted, and on each pass if it is parsed.
        return facts | {
            "tags": {a: sandbox.call(dependencies.of_tag, setup, a) for a in job.arrays}
        }


def describe_array(setup: Setup, job: build.Description, used: Dependencies) -> Record:
    with _prefixed(f"building {job.array}"), borrow(setup, "encode") as sandbox:
        measures = sandbox.call(build.describe, job)
        used = Dependencies(used.stamps, used.known)  # only a codec may not read what it wrote
        return measures | used.then(sandbox.call(dependencies.of_tag, setup, job.array)).as_field()


def code_cell(setup: Setup, job: cell.Cell) -> Record:
    record = {"status": "ok", "samples": {}, "peak_bytes": 0}
    encoded = _stage(setup, job, cell.encode, "encode", record)
    if encoded["status"] != "ok":
        return encoded
    return _stage(setup, job, cell.decode, "decode", encoded)


def read_cell(setup: Setup, job: cell.Cell, coded: Record) -> Record:
    return _stage(setup, job, cell.access, "decode", coded)


def _stage(
    setup: Setup, job: cell.Cell, stage: Callable[[cell.Cell], Record], role: Role, before: Record
) -> Record:
    """The record so far, with what this stage adds."""
    with _prefixed(stage.__name__), borrow(setup, role) as sandbox:

        def depends() -> Record:
            used = sandbox.call(dependencies.of_codec, setup, job.spec)
            return Dependencies.of(before).then(used).as_field()

        sandbox.call(cell.load_codec, job)  # loading counts toward no limit
        try:
            measured = sandbox.call(stage, job, limited=True)
        except Fault as fault:
            if fault.status != "skipped":
                raise
            # It is kept like a size, so it too must go stale with what the codec read.
            return {"status": "skipped", "reason": fault.reason} | depends()
        peak = max(before["peak_bytes"], measured.get("peak_bytes", 0), sandbox.peak_bytes)
        check_memory(setup, peak)
        samples = before["samples"] | measured.get("samples", {})
        return before | measured | depends() | {"peak_bytes": peak, "samples": samples}


@contextmanager
def _prefixed(doing: str) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        if fault.status == "mismatch":
            raise
        raise Fault(fault.status, f"{doing}: {fault.reason}") from None
