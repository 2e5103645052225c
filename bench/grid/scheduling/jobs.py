"""What an executor runs, in a thread here or on a Dask worker: each job drives worker processes."""

from collections.abc import Callable
from typing import Any

from tagbench.datasets import InputError
from tagbench.grid.measuring import build, cell, dependencies, survey
from tagbench.grid.processes.sandbox import Role, borrow, check_memory
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.kernels import cache_folder

_STAGES: dict[Callable[[cell.Cell], dict[str, Any]], Role] = {
    cell.encode: "encode",
    cell.decode: "decode",
    cell.access: "decode",
}


def take_survey(setup: Setup, specs: list[str]) -> survey.Survey:
    if not setup.heartbeat.exists():
        raise InputError(f"{setup.scratch}: workers cannot see it; put --out on a shared disk")
    cache_folder.writable()  # or it says how to get one
    try:
        with borrow(setup, "encode") as sandbox:
            return sandbox.call(survey.survey, specs)
    except Fault as fault:
        if fault.status == "crash":
            raise InputError(f"while loading plugins and codecs, {fault.reason}") from None
        raise InputError(fault.reason) from None


def build_arrays(setup: Setup, job: build.Build) -> dict[str, dict[str, Any]]:
    try:
        with borrow(setup, "encode") as sandbox:
            built = sandbox.call(build.build, job)
            for array, measures in built.items():
                measures |= sandbox.call(dependencies.of_tag, setup, array).as_field()
            return built
    except Fault as fault:
        failure = {"status": fault.status, "reason": f"building arrays: {fault.reason}"}
        return dict.fromkeys(job.arrays, failure)


def measure_cell(setup: Setup, job: cell.Cell) -> dict[str, Any]:
    record: dict[str, Any] = {"status": "ok", "samples": {}, "peak_bytes": 0}
    used = dependencies.Dependencies()
    for stage, role in _STAGES.items():
        try:
            with borrow(setup, role) as sandbox:
                sandbox.call(cell.load_codec, job)  # loading counts toward no limit
                measured = sandbox.call(stage, job, limited=True)
                peak = max(record["peak_bytes"], measured.get("peak_bytes", 0), sandbox.peak_bytes)
                check_memory(setup, peak)
                used = used.then(sandbox.call(dependencies.of_codec, setup, job.spec))
        except Fault as fault:
            prefix = "" if fault.status in ("skipped", "mismatch") else f"{stage.__name__}: "
            return {"status": fault.status, "reason": prefix + fault.reason}
        samples = record["samples"] | measured.get("samples", {})
        record |= measured | {"peak_bytes": peak, "samples": samples}
    return record | used.as_field()
