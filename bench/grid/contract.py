"""Runs the codecs' contract test in worker processes, so that a crash is a failed check too."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from tagbench import codecs
from tagbench.codecs.contract.checks import CheckResult, check
from tagbench.codecs.framework.products import expand
from tagbench.grid.processes import opened_files
from tagbench.grid.processes.sandbox import borrow, close_idle
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.grid.processes.workspace import WORKSPACE
from tagbench.grid.scheduling import jobs
from tagbench.grid.scheduling.executors import open_executor
from tagbench.grid.suites.suite import resolve
from tagbench.kernels.integers import Ints

_TIMEOUT_SECONDS = 600


def check_codec(
    spec: str, plugins: Sequence[str | Path] = (), suite: str | Path | None = None
) -> Iterator[tuple[str, list[CheckResult]]]:
    """Each spec that `spec` stands for, with its checks. `plugins` or a suite may define it."""
    specs = expand(spec)
    given = {"codecs": specs} | ({"plugins": list(map(str, plugins))} if plugins else {})
    definitions = resolve(suite, ["toy"], given)
    with TemporaryDirectory(prefix="tagbench-") as scratch:
        setup = Setup.of(definitions, Path(scratch).resolve(), timeout=_TIMEOUT_SECONDS)
        with open_executor(setup, 1, None):
            try:
                jobs.inspect_environment(setup, specs)
            except Fault as fault:  # a bad spec or plugin is refused before any check
                raise codecs.CodecError(fault.reason) from None
            for each in specs:
                yield each, _check_in_worker(setup, each)


def _check_in_worker(setup: Setup, spec: str) -> list[CheckResult]:
    try:
        with borrow(setup, "encode") as sandbox:
            return sandbox.call(_check, setup, spec, limited=True)
    except Fault as fault:
        return [CheckResult(f"no {fault.status}", False, fault.reason)]


def _check(setup: Setup, spec: str) -> list[CheckResult]:
    return check(spec, partial(_decode_elsewhere, setup, spec))


def _decode_elsewhere(setup: Setup, spec: str, encodings: list[bytes]) -> list[Ints]:
    try:
        written = opened_files.end_stage(frozenset())
        with WORKSPACE.hidden(), borrow(setup, "decode") as sandbox:
            decoded = sandbox.call(_decode, spec, encodings)
            sandbox.call(opened_files.end_stage, written)
        return decoded
    except Fault as fault:
        raise codecs.CodecError(fault.reason) from None
    finally:
        close_idle(setup)


def _decode(spec: str, encodings: list[bytes]) -> list[Ints]:
    return [codecs.get(spec).decode(data) for data in encodings]
