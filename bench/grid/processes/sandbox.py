"""Calls a function in a worker process, within the run's limits on time and memory.

Workers are kept for the next call. Those that encode never decode, so a codec cannot hand itself
anything but its bytes. One that leaves files in its folders is closed, and they go with it.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import Any, Literal, TypeVar

import psutil

from tagbench.arrays.choice import in_units
from tagbench.grid.processes import guard, worker
from tagbench.grid.processes.setup import Fault, Setup

T = TypeVar("T")
Role = Literal["encode", "decode"]

_POLL_SECONDS = 0.05
_CLUSTER_PATIENCE_SECONDS = 30
_MOST_GROWTH = 192 << 20  # a worker that keeps more would inflate the next cell's peak
_ENVIRONMENT = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")},
    # glibc adapts these to what it has seen, so times would depend on which cell ran before.
    "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(48 << 20),
}


class Sandbox:
    def __init__(self, setup: Setup) -> None:
        self.peak_bytes = 0  # seen from outside during the last call, with child processes
        self._setup = setup
        self._folder = setup.scratch / f"worker-{uuid.uuid4().hex[:8]}"
        self._retiring = False
        self._channel, theirs = Pipe()
        lifeline, self._lifeline = Pipe(duplex=False)
        patience = _CLUSTER_PATIENCE_SECONDS if setup.on_cluster else "inf"
        descriptors = (theirs.fileno(), lifeline.fileno())
        arguments = map(str, (*descriptors, setup.heartbeat, patience))
        with theirs, lifeline:
            self._guard = subprocess.Popen(
                [sys.executable, "-P", "-m", guard.__name__, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=2,  # what a codec prints stays out of our tables
                pass_fds=descriptors,
                env=os.environ | _ENVIRONMENT,
                start_new_session=True,
            )
        threading.Thread(target=self._guard.wait, daemon=True).start()
        self._process = psutil.Process(self._guard.pid)
        self._worker: psutil.Process | None = None
        self._baseline = 0

    def prepare(self) -> None:
        self.call(worker.prepare, self._setup, self._folder)
        self._worker = psutil.Process(self.call(os.getpid))
        self._baseline = self._worker.memory_info().rss

    def call(self, function: Callable[..., T], *arguments: Any, limited: bool = False) -> T:
        """Raises a Fault if the function does, or the worker dies or passes a limit."""
        try:
            self._channel.send((function, arguments))
            kind, value = self._await_answer(limited)
        except (EOFError, ConnectionError):
            raise Fault("crash", self._cause_of_death()) from None
        if kind == "raised":
            raise value
        result: T = value
        return result

    def reusable(self) -> bool:
        with suppress(psutil.Error):
            if self._worker and self._guard.returncode is None and not self._retiring:
                return 0 < self._worker.memory_info().rss < self._baseline + _MOST_GROWTH
        return False

    def close(self) -> None:
        self._lifeline.close()
        self._guard.wait()
        self._channel.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _await_answer(self, limited: bool) -> tuple[str, Any]:
        self.peak_bytes = 0
        timeout = self._setup.timeout if limited else None
        spent, compiling = 0.0, False
        while True:
            began = time.monotonic()
            answered = self._channel.poll(_POLL_SECONDS)
            if not compiling:  # a long gap is Ctrl-Z or a sleeping laptop, and not the codec
                spent += min(time.monotonic() - began, 1)
            if answered:
                kind, value = self._channel.recv()
                if kind == "compiling":
                    compiling = value
                elif kind == "retiring":
                    self._retiring = True
                else:
                    return kind, value
            elif self._guard.returncode is not None:
                raise EOFError
            elif limited and not compiling:
                self.peak_bytes = max(self.peak_bytes, self._resident_bytes())
                check_memory(self._setup, self.peak_bytes)
            if timeout and spent > timeout:
                raise Fault("timeout", f"no answer within the --timeout of {timeout:g} s")

    def _resident_bytes(self) -> int:
        total = 0
        with suppress(psutil.Error):
            for process in self._process.children(recursive=True):
                total += process.memory_info().rss
        return total

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._guard.wait(timeout=5)
        code = self._guard.returncode or 0
        if code - guard.SIGNALLED in set(signal.Signals):
            name = signal.Signals(code - guard.SIGNALLED).name
            hint = ", perhaps for lack of memory" if name == "SIGKILL" else ""
            return f"the worker was killed by {name}{hint}"
        return f"the worker exited with status {code}"


def check_memory(setup: Setup, peak_bytes: int) -> None:
    if setup.memory_limit and peak_bytes > setup.memory_limit:
        used, limit = in_units(peak_bytes), in_units(setup.memory_limit)
        raise Fault("memory", f"used {used}, past the --memory-limit of {limit}")
    if peak_bytes > setup.free_bytes:  # before the system kills some process of its own choice
        raise Fault("memory", f"used all of the {in_units(setup.free_bytes)} that was free")


_idle: defaultdict[tuple[Path, Role], list[Sandbox]] = defaultdict(list)
_idle_lock = threading.Lock()


@contextmanager
def borrow(setup: Setup, role: Role) -> Iterator[Sandbox]:
    """A worker, which is kept afterwards unless something failed in it."""
    with _idle_lock:
        idle = _idle[setup.scratch, role]
        sandbox = idle.pop() if idle else None
    if sandbox and not sandbox.reusable():
        sandbox.close()
        sandbox = None
    fresh = sandbox is None
    sandbox = sandbox or Sandbox(setup)
    sound = False
    try:
        if fresh:
            sandbox.prepare()
        yield sandbox
        sound = True
    except Fault as fault:
        sound = fault.status == "skipped"
        raise
    finally:
        if sound and sandbox.reusable():
            with _idle_lock:
                idle.append(sandbox)
        else:
            sandbox.close()


def close_idle(setup: Setup) -> None:
    with _idle_lock:
        for key in [key for key in _idle if key[0] == setup.scratch]:
            for sandbox in _idle.pop(key):
                sandbox.close()
