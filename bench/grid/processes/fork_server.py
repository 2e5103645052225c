"""The parent of a run's workers. It imports tagbench once, and forks each worker from that state.

It never loads a plugin or runs a codec, so a new worker knows nothing of any cell.

It also kills each worker, with all that the worker started, once the run no longer needs it. A
worker may be stuck in compiled code, and the run may have been killed outright, so neither can be
trusted to do this. A worker is killed when its lifeline, a connection from the run, closes. All
are killed when the run's heartbeat file goes. On a cluster the connections lead only to the Dask
worker, so a heartbeat that stands still for `patience` seconds ends them too. If the server
itself is killed, Linux kills its workers.
"""

import fcntl
import gc
import os
import signal
import socket
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from typing import NoReturn

_POLL_SECONDS = 0.25


def main(descriptor: str, heartbeat: str, patience: str) -> NoReturn:
    """Serves one run, whose requests arrive on the socket `descriptor`.

    Each request brings two descriptors: the new worker's channel, and its lifeline.
    """
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # ignoring it is inherited, and hides exit codes
    requests, serve = socket.socket(fileno=int(descriptor)), _import_worker()
    run_is_alive = _watch_heartbeat(Path(heartbeat), float(patience))
    watched, held = Pipe(duplex=False)  # nothing is sent: it only closes when this process ends
    workers: dict[Connection, int] = {}  # each worker's process id, by its lifeline
    while run_is_alive():
        ready = wait([requests, *workers], _POLL_SECONDS)
        for lifeline, pid in list(workers.items()):
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended or lifeline in ready:
                _stop(workers.pop(lifeline), lifeline, status if ended else None)
        if requests in ready:
            descriptors = socket.recv_fds(requests, 1, 2)[1]
            if not descriptors:
                break
            channel, lifeline = Connection(descriptors[0]), Connection(descriptors[1])
            if (pid := os.fork()) == 0:
                _become_worker(serve, channel, watched, [requests, held, lifeline, *workers])
            channel.close()
            workers[lifeline] = pid
    for lifeline, pid in workers.items():
        _stop(pid, lifeline, None)
    os._exit(0)  # taking the interpreter apart would only keep the run waiting


def _import_worker() -> Callable[[Connection], None]:
    from tagbench.grid.processes import worker

    worker.preload()
    gc.freeze()  # measuring a reader's memory collects garbage, and need not search the libraries
    return worker.serve


def _become_worker(
    serve: Callable[[Connection], None],
    channel: Connection,
    watched: Connection,
    inherited: list[Connection | socket.socket],
) -> NoReturn:
    try:
        os.setpgid(0, 0)
        _die_when_closed(watched)
        for connection in inherited:
            connection.close()
        serve(channel)
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def _die_when_closed(pipe: Connection) -> None:
    """Has Linux kill this process group, whatever it is busy with, when the pipe's writer goes."""
    if sys.platform == "linux":
        with suppress(FileNotFoundError):  # no /proc
            # Opened anew, because forked copies of a descriptor share one owner.
            own = os.open(f"/proc/self/fd/{pipe.fileno()}", os.O_RDONLY)
            fcntl.fcntl(own, fcntl.F_SETOWN, -os.getpid())
            fcntl.fcntl(own, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(own, fcntl.F_SETFL, os.O_ASYNC)


def _stop(pid: int, lifeline: Connection, status: int | None) -> None:
    """Kills a worker's process group, and sends its exit code. `status` is None if it lives."""
    if status is None:
        os.kill(pid, signal.SIGKILL)  # it may not have reached setpgid
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
    if status is None:
        status = os.waitpid(pid, 0)[1]
    with lifeline, suppress(OSError):
        lifeline.send(os.waitstatus_to_exitcode(status))


def _watch_heartbeat(heartbeat: Path, patience: float) -> Callable[[], bool]:
    last_beat, last_seen = 0, time.monotonic()

    def is_alive() -> bool:
        nonlocal last_beat, last_seen
        try:
            with heartbeat.open("rb") as file:  # opening makes NFS refresh the file's times
                beat = os.fstat(file.fileno()).st_mtime_ns
        except OSError:
            return False
        if beat != last_beat:
            last_beat, last_seen = beat, time.monotonic()
        return time.monotonic() - last_seen <= patience

    return is_alive
