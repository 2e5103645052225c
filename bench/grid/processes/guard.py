"""The parent of one worker, which kills it and all that it started once the run is over.

A worker may be stuck in compiled code, and its run may have been killed outright, so neither can
be trusted to do this. The run is over when the lifeline, a pipe from it, closes, or when its
heartbeat file goes. On a cluster the pipe leads only to the Dask worker, so a heartbeat that
stands still for `patience` seconds counts too.
"""

import gc
import os
import select
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

SIGNALLED = 128  # added to the signal's number in the exit status, as shells do


def main(channel: int, lifeline: int, heartbeat: Path, patience: float) -> int:
    worker = os.fork()
    if worker == 0:
        os.setpgid(0, 0)
        os.close(lifeline)
        gc.disable()  # imports make no garbage, and searching it would take a tenth of their time
        from tagbench.grid.processes.worker import serve

        gc.freeze()
        gc.enable()
        serve(channel)
        os._exit(0)
    os.close(channel)
    status = _watch(worker, lifeline, heartbeat, patience)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(worker, signal.SIGKILL)
    if status is None:
        os.kill(worker, signal.SIGKILL)  # it may not have reached setpgid
        status = os.waitpid(worker, 0)[1]
    code = os.waitstatus_to_exitcode(status)
    return SIGNALLED - code if code < 0 else code


def _watch(worker: int, lifeline: int, heartbeat: Path, patience: float) -> int | None:
    """The worker's status if it ends by itself, or None when the run is over."""
    closing = select.poll()
    closing.register(lifeline, select.POLLIN)
    last_beat, last_seen = 0, time.monotonic()
    while not closing.poll(100):
        ended, status = os.waitpid(worker, os.WNOHANG)
        if ended:
            return status
        try:
            with heartbeat.open("rb") as file:  # opening makes NFS refresh the file's times
                beat = os.fstat(file.fileno()).st_mtime_ns
        except OSError:
            break
        if beat != last_beat:
            last_beat, last_seen = beat, time.monotonic()
        elif time.monotonic() - last_seen > patience:
            break
    return None


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]), float(sys.argv[4])))
