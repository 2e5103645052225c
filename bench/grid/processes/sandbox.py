"""Calls a function in a worker process, within the run's limits on time and memory.

Workers are kept for the next call. Those that encode never decode, so a codec cannot hand itself
anything but its bytes. One that leaves files in its folders is closed, and they go with it.
"""

import math
import select
import shutil
import signal
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal, TypeVar

import psutil

from tagbench.grid.processes.launcher import Launcher
from tagbench.grid.processes.memory import ProcessTree
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.messages.byte_sizes import format_bytes
from tagbench.messages.ulimit import ulimit_note

T = TypeVar("T")
Role = Literal["encode", "decode"]

_POLL_SECONDS = 0.05
_EXIT_SECONDS = 5
_CLUSTER_PATIENCE_SECONDS = 30
_HASH_SEEDS = {"encode": 1, "decode": 2}  # whatever PYTHONHASHSEED says


class Sandbox:
    """One worker process. Get one from `borrow`."""

    def __init__(self, setup: Setup, parent: Launcher) -> None:
        self.peak_bytes = 0  # seen from outside during the last call, with child processes
        self._setup = setup
        self._folder = setup.scratch / f"worker-{uuid.uuid4().hex[:8]}"
        self._channel, self._lifeline = parent.start_worker()
        self._poll = select.poll()
        for connection in self._channel, self._lifeline:
            self._poll.register(connection, select.POLLIN)
        self._processes: ProcessTree | None = None
        self._retiring = False

    def prepare(self) -> None:
        """Has the worker load the run's plugins."""
        from tagbench.grid.processes import worker  # not above, since it loads numba

        pid = self.call(worker.prepare, self._setup, self._folder)
        with suppress(psutil.Error):  # if it has died since, the next call will tell
            self._processes = ProcessTree(pid)

    def call(
        self,
        function: Callable[..., T],
        *arguments: Any,
        limited: bool = False,
        timeout: float | None = None,
    ) -> T:
        """The result of `function(*arguments)` in the worker.

        Raises a Fault if the function fails or the worker dies, or if `limited` is set and the
        call passes the run's limit on time or memory. `timeout` stands in if the run has none.
        """
        try:
            self._channel.send((function, arguments))
            kind, value = self._await_answer(limited, timeout)
        except (EOFError, ConnectionError):
            raise Fault("crash", self._cause_of_death()) from None
        if kind == "raised":
            raise value
        result: T = value
        return result

    def alive(self) -> bool:
        """Whether the worker, which must be idle, is still there."""
        return not self._poll.poll(0)

    def reusable(self) -> bool:
        """Whether the worker has kept nothing that would affect another cell."""
        return self._processes is not None and not self._retiring

    def close(self) -> None:
        """Ends the worker and all that it started, and removes its files."""
        with self._channel, self._lifeline, suppress(EOFError, ConnectionError):
            self._lifeline.send(None)
            self._lifeline.recv()  # the exit code, once it is dead
        shutil.rmtree(self._folder, ignore_errors=True)

    def _await_answer(self, limited: bool, own_timeout: float | None) -> tuple[str, Any]:
        self.peak_bytes = 0
        timeout = (self._setup.timeout or own_timeout) if limited else None
        spent, compiling = 0.0, False
        while True:
            began = time.monotonic()
            ready = dict(self._poll.poll(1000 * _POLL_SECONDS))
            if not compiling:  # a long gap is Ctrl-Z or a sleeping laptop, and not the codec
                spent += min(time.monotonic() - began, 1)
            if self._channel.fileno() in ready:
                kind, value = self._channel.recv()
                if kind == "compiling":
                    compiling = value
                elif kind == "retiring":
                    self._retiring = True
                else:
                    return kind, value
            elif ready:
                raise EOFError
            elif limited and not compiling and self._processes:
                self._poll_memory(self._processes)
            if timeout and spent > timeout:
                flag = "the --timeout of " if self._setup.timeout else ""
                raise Fault("timeout", f"no answer within {flag}{timeout:g} s")

    def _poll_memory(self, processes: ProcessTree) -> None:
        # Built-in codecs start no processes, and looking for those reads all of /proc.
        used = processes.total_bytes() if self._setup.has_user_code else processes.own_bytes()
        self.peak_bytes = max(self.peak_bytes, used)
        check_memory(self._setup, self.peak_bytes)

    def _cause_of_death(self) -> str:
        code = None
        with suppress(EOFError, ConnectionError):
            code = self._lifeline.recv() if self._lifeline.poll(_EXIT_SECONDS) else None
        if code is None:
            return f"the worker could not start, or its fork server was killed{ulimit_note()}"
        if -code in set(signal.Signals):
            name = signal.Signals(-code).name
            hint = ", perhaps for lack of memory" if name == "SIGKILL" else ""
            return f"the worker was killed by {name}{hint}{ulimit_note()}"
        return f"the worker exited with status {code}{ulimit_note()}"


def check_memory(setup: Setup, peak_bytes: int) -> None:
    """Raises a Fault if a worker of this size is past the run's limit, or past what was free."""
    if setup.memory_limit and peak_bytes > setup.memory_limit:
        used, limit = format_bytes(peak_bytes), format_bytes(setup.memory_limit)
        raise Fault("memory", f"used {used}, past the --memory-limit of {limit}")
    if peak_bytes > setup.free_bytes:  # before the system kills some process of its own choice
        raise Fault("memory", f"used all of the {format_bytes(setup.free_bytes)} that was free")


# Both are keyed by the run's scratch folder, since a Dask worker may serve several runs.
_idle: defaultdict[tuple[Path, Role], list[Sandbox]] = defaultdict(list)
_launchers: dict[tuple[Path, Role], Launcher] = {}
_lock = threading.Lock()


@contextmanager
def borrow(setup: Setup, role: Role) -> Iterator[Sandbox]:
    """A worker, which is kept afterwards unless something failed in it."""
    with _lock:
        idle = _idle[setup.scratch, role]
        sandbox = idle.pop() if idle else None
    if sandbox and not sandbox.alive():
        sandbox.close()
        sandbox = None
    is_new = sandbox is None
    sandbox = sandbox or Sandbox(setup, _launcher_for(setup, role))
    healthy = False
    try:
        if is_new:
            sandbox.prepare()
        yield sandbox
        healthy = True
    except Fault as fault:
        healthy = fault.status == "skipped"
        raise
    finally:
        if healthy and sandbox.reusable():
            with _lock:
                idle.append(sandbox)
        else:
            sandbox.close()


def start_fork_servers(setup: Setup) -> None:
    """Starts the run's servers on this machine. Otherwise each starts for its first worker."""
    _launcher_for(setup, "encode")
    _launcher_for(setup, "decode")


def close_idle(setup: Setup) -> None:
    """Ends the run's workers on this machine. None may still be borrowed."""
    with _lock:
        for key in [key for key in _idle if key[0] == setup.scratch]:
            for sandbox in _idle.pop(key):
                sandbox.close()
        for key in [key for key in _launchers if key[0] == setup.scratch]:
            _launchers.pop(key).close()


def _launcher_for(setup: Setup, role: Role) -> Launcher:
    """Workers of one launcher have the same addresses, and the same seed for `hash`.

    A user's codec could rely on those by accident, so its decoder comes from another launcher.
    """
    key = setup.scratch, role if setup.has_user_code else "encode"
    patience = _CLUSTER_PATIENCE_SECONDS if setup.on_cluster else math.inf
    with _lock:
        if key in _launchers and not _launchers[key].running:
            _launchers.pop(key).close()
        if key not in _launchers:
            _launchers[key] = Launcher(setup.heartbeat, patience, _HASH_SEEDS[key[1]])
        return _launchers[key]
