"""How much memory a worker takes."""

import mmap
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_MAP_FROM = 64 << 20
_DROP_SECONDS = 0.05
_STATUS, _CLEAR_REFS = Path("/proc/self/status"), Path("/proc/self/clear_refs")


@contextmanager
def mapped(path: Path) -> Iterator[memoryview]:
    """A file's bytes. A large one's pages are dropped once read, so count toward no limit."""
    if path.stat().st_size < _MAP_FROM:
        yield memoryview(path.read_bytes())
        return
    with path.open("rb") as file:
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    done = threading.Event()

    def drop() -> None:
        while not done.wait(_DROP_SECONDS):
            mapping.madvise(mmap.MADV_DONTNEED)

    threading.Thread(target=drop, daemon=True).start()
    try:
        yield memoryview(mapping)
    finally:
        done.set()


class ProcessTree:
    """The resident memory of another process. One that has ended counts as 0."""

    def __init__(self, pid: int) -> None:
        self._process = psutil.Process(pid)
        self._descendants: list[psutil.Process] = []
        self._newest_pid: str | None = None

    def own_bytes(self) -> int:
        return _resident_bytes(self._process)

    def total_bytes(self) -> int:
        """With its descendants, which are looked for only if the system has started a process."""
        newest = _newest_pid()
        if newest is None or newest != self._newest_pid:
            self._newest_pid = newest
            with suppress(psutil.Error):
                self._descendants = self._process.children(recursive=True)
        return sum(map(_resident_bytes, [self._process, *self._descendants]))


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0


def _newest_pid() -> str | None:
    with suppress(OSError, IndexError):
        return Path("/proc/loadavg").read_text().split()[4]
    return None


def reset_peak() -> None:
    """Starts this process's peak anew, where Linux allows it."""
    with suppress(OSError):
        _CLEAR_REFS.write_bytes(b"5")


def peak_bytes() -> int:
    """This process's peak since `reset_peak`, where Linux tells it; elsewhere its present size."""
    with suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+) kB", _STATUS.read_bytes()):
            return int(found[1]) * 1024
    return int(psutil.Process().memory_info().rss)
