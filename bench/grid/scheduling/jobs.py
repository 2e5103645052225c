"""What an executor runs, in a thread here or on a Dask worker. Each job drives a worker process.

A job gives its stage's result, or raises a Fault.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from tagbench.datasets import InputError
from tagbench.grid.measuring import build as building
from tagbench.grid.measuring import cell, environment, search_timing, user_tag
from tagbench.grid.measuring import describe as describing
from tagbench.grid.measuring.outcomes import (
    CodecStage,
    DatasetFacts,
    Described,
    Encoded,
    Queried,
    Searched,
    Verified,
)
from tagbench.grid.processes import imported_modules, opened_files
from tagbench.grid.processes.sandbox import Role, borrow, check_memory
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


def build(setup: Setup, job: building.BuildJob) -> DatasetFacts:
    """Build a dataset, but for users' tags."""
    with _prefixed("building arrays"), borrow(setup, "encode") as sandbox:
        return sandbox.call(building.build, job)


def build_tag(setup: Setup, job: user_tag.TagJob) -> None:
    """Build the array of a user's tag, whose own code runs within the limits."""
    with _prefixed(f"tag {job.name}"), borrow(setup, "encode") as sandbox:
        check_memory(setup, sandbox.call(user_tag.compute, job, limited=True))
        sandbox.call(imported_modules.note, setup)
        sandbox.call(user_tag.put_in_bwt_order, job)


def describe(setup: Setup, job: describing.DescribeJob) -> Described:
    """Describe an array."""
    with _prefixed(f"building {job.array}"), borrow(setup, "encode") as sandbox:
        return sandbox.call(describing.describe, job)


def encode(setup: Setup, job: cell.CellJob) -> Encoded:
    """Encode an array, in a worker that never decodes."""
    with _prefixed("encode"):
        return _run_codec(setup, "encode", cell.encode, job, frozenset())


def verify(setup: Setup, job: cell.CellJob, encoded: Encoded) -> Verified:
    """Decode and compare, in a worker that never encodes."""
    with _prefixed("decode"):
        return _run_codec(setup, "decode", cell.verify, job, encoded.written)


def query(setup: Setup, job: cell.CellJob, verified: Verified) -> Queried:
    """Time a reader, in a worker that never encodes. It has a limit even without `--timeout`."""
    timeout = round(_READER_SECONDS + 10 * verified.decode_s)  # opening it may decode everything
    with _prefixed("access"):
        return _run_codec(setup, "decode", cell.query, job, verified.written, timeout)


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
    written: frozenset[str],
    timeout: float | None = None,
) -> S:
    """Run a stage within the limits. `written` has the files that the earlier stages wrote."""
    with borrow(setup, role) as sandbox:
        sandbox.call(cell.load_codec, job.spec, job.description)  # it counts toward no limit
        try:
            result = sandbox.call(stage, job, limited=True, timeout=timeout)
        except Fault as fault:
            if fault.status == "skipped" and setup.has_user_code:  # the verdict is saved too
                sandbox.call(imported_modules.note, setup)
            raise
        check_memory(setup, peak_bytes := max(result.peak_bytes, sandbox.peak_bytes))
        if setup.has_user_code:
            sandbox.call(imported_modules.note, setup)
            written = sandbox.call(opened_files.end_stage, written)
    return replace(result, peak_bytes=peak_bytes, written=written, cpu=environment.processor_name())


@contextmanager
def _prefixed(doing: str) -> Iterator[None]:
    """Start the reason of a fault with the stage in which it happened."""
    try:
        yield
    except Fault as fault:
        if fault.status in ("mismatch", "skipped"):  # these reasons are whole already
            raise
        raise Fault(fault.status, f"{doing}: {fault.reason}") from None
