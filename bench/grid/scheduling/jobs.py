"""What an executor runs, in a thread here or on a Dask worker. Each job drives a worker process.

A job gives its stage's result, or raises a Fault, or a Skip if the codec declines the array.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from tagbench.datasets import InputError
from tagbench.grid.measuring import build as building
from tagbench.grid.measuring import cell, dependencies, environment, search_timing
from tagbench.grid.measuring import describe as describing
from tagbench.grid.measuring.dependencies import Dependencies
from tagbench.grid.measuring.outcomes import (
    Built,
    CodecStage,
    Described,
    Encoded,
    Queried,
    Searched,
    Skip,
    Skipped,
    Verified,
)
from tagbench.grid.processes.sandbox import Role, Sandbox, borrow, check_memory
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.kernels import cache_folder

S = TypeVar("S", bound=CodecStage)

_READER_SECONDS = 600


def inspect_environment(setup: Setup, specs: list[str]) -> environment.Environment:
    """Ask a worker about its machine, its libraries and these codecs."""
    if not setup.heartbeat.exists():
        raise InputError(f"{setup.scratch}: workers cannot see it; put --out on a shared disk")
    cache_folder.writable()  # logs a note if compiled kernels cannot be kept
    with borrow(setup, "encode") as sandbox:
        return sandbox.call(environment.inspect_environment, specs)


def build(setup: Setup, job: building.BuildJob) -> Built:
    """Build a dataset."""
    with _prefixed("building arrays"), borrow(setup, "encode") as sandbox:
        built = sandbox.call(building.build, job)
        # A user's tag is computed here if the dataset is sorted, and on each pass if it is parsed.
        used = {array: _used_by_tag(sandbox, setup, array) for array in job.arrays}
        return replace(built, tag_dependencies=used)


def describe(setup: Setup, job: describing.DescribeJob, earlier: Dependencies) -> Described:
    """Describe an array, whose building had the `earlier` dependencies."""
    with _prefixed(f"building {job.array}"), borrow(setup, "encode") as sandbox:
        described = sandbox.call(describing.describe, job)
        earlier = Dependencies(earlier.stamps, earlier.known)  # a tag may read files that it wrote
        used = _used_by_tag(sandbox, setup, job.array)
        return replace(described, dependencies=earlier.then(used))


def _used_by_tag(sandbox: Sandbox, setup: Setup, array: str) -> Dependencies:
    if not setup.has_user_code:  # a built-in tag uses no file beyond those in its key
        return Dependencies()
    return sandbox.call(dependencies.of_tag, setup, array)


def encode(setup: Setup, job: cell.CellJob) -> Encoded:
    """Encode an array, in a worker that never decodes."""
    with _prefixed("encode"):
        return _run_codec(setup, "encode", cell.encode, job, Dependencies())


def verify(setup: Setup, job: cell.CellJob, earlier: Dependencies) -> Verified:
    """Decode and compare, in a worker that never encodes."""
    with _prefixed("decode"):
        return _run_codec(setup, "decode", cell.verify, job, earlier)


def query(setup: Setup, job: cell.CellJob, verified: Verified) -> Queried:
    """Time a reader, in a worker that never encodes. It has a limit even without `--timeout`."""
    timeout = round(_READER_SECONDS + 10 * verified.decode_s)  # opening it may decode everything
    with _prefixed("access"):
        return _run_codec(setup, "decode", cell.query, job, verified.dependencies, timeout)


def search(setup: Setup, job: search_timing.SearchJob) -> Searched:
    """Time the searches that a dataset's readers share."""
    with _prefixed("search"), borrow(setup, "decode") as sandbox:
        timings = sandbox.call(search_timing.time_shared_searches, job)
        return Searched(timings, environment.processor_name())


def _run_codec(
    setup: Setup,
    role: Role,
    stage: Callable[[cell.CellJob], S],
    job: cell.CellJob,
    earlier: Dependencies,
    timeout: float | None = None,
) -> S:
    """Run a stage within the limits, and add what is seen from outside the worker."""
    with borrow(setup, role) as sandbox:
        if setup.has_user_code or job.spec not in sandbox.loaded:
            sandbox.call(cell.load_codec, job.spec, job.description)  # it counts toward no limit
            sandbox.loaded.add(job.spec)
        result: S | Fault
        try:
            result = sandbox.call(stage, job, limited=True, timeout=timeout)
        except Fault as fault:
            if fault.status != "skipped":
                raise
            result = fault
        else:
            result = replace(result, peak_bytes=max(result.peak_bytes, sandbox.peak_bytes))
            check_memory(setup, result.peak_bytes)
        used = earlier
        if setup.has_user_code:  # a built-in codec uses no file beyond those in its key
            used = earlier.then(sandbox.call(dependencies.of_codec, setup, job.spec))
    if isinstance(result, Fault):
        raise Skip(Skipped(result.reason, used))
    return replace(result, dependencies=used, cpu=environment.processor_name())


@contextmanager
def _prefixed(doing: str) -> Iterator[None]:
    """Start the reason of a fault with the stage in which it happened."""
    try:
        yield
    except Fault as fault:
        if fault.status == "mismatch":  # its reason names the call already
            raise
        raise Fault(fault.status, f"{doing}: {fault.reason}") from None
