"""Starts a fork server, and asks it for workers."""

import os
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path

_ENVIRONMENT = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")},
    # glibc adapts these to what it has seen, so times would depend on which cell ran before.
    "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(48 << 20),
    "PYTHONUNBUFFERED": "1",  # a worker is killed in the end, and would take its buffer along
}
_PROGRAM = """import sys; sys.path[:0] = sys.argv[4:]
from tagbench.grid.processes import fork_server; fork_server.main(*sys.argv[1:4])"""


class Launcher:
    """The run's handle on one fork server. `fork_server` explains `heartbeat` and `patience`."""

    def __init__(self, heartbeat: Path, patience: float, hash_seed: int) -> None:
        self._requests, theirs = socket.socketpair()
        with theirs:
            arguments = map(str, [theirs.fileno(), heartbeat, patience, *_search_path()])
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=2,  # what a codec prints stays out of our tables
                pass_fds=[theirs.fileno()],
                env=os.environ | _ENVIRONMENT | {"PYTHONHASHSEED": str(hash_seed)},
                start_new_session=True,
            )
        # On a cluster nobody calls `close`, and the process ends with the heartbeat.
        threading.Thread(target=self._process.wait, daemon=True).start()

    @property
    def running(self) -> bool:
        return self._process.returncode is None

    def start_worker(self) -> tuple[Connection, Connection]:
        """The new worker's channel for calls, and its lifeline."""
        (channel, their_channel), (lifeline, their_lifeline) = Pipe(), Pipe()
        with their_channel, their_lifeline, suppress(ConnectionError):  # the first call will tell
            descriptors = [their_channel.fileno(), their_lifeline.fileno()]
            socket.send_fds(self._requests, [b"w"], descriptors)
        return channel, lifeline

    def close(self) -> None:
        """Ends the server and its workers."""
        self._requests.close()
        self._process.wait()


def _search_path() -> list[Path]:
    """The folders of `sys.path`, through which a caller may have reached tagbench or a library.

    Python itself adds the script's or the working folder, whose files would hide a plugin's own.
    """
    script = getattr(sys.modules["__main__"], "__file__", None) or "."
    implied = {Path.cwd(), Path(script).resolve().parent}
    implied.discard(Path(__file__).parents[3].resolve())  # it holds tagbench
    return [folder for entry in sys.path if (folder := Path(entry).resolve()) not in implied]
