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


@contextmanager
def mapped(path: Path) -> Iterator[memoryview]:
    """A file's bytes. A large one's pages are let go once read, and count toward no limit."""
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


def reset_peak() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_bytes() -> int:
    """This process's peak since `reset_peak`, where Linux tells it; elsewhere its present size."""
    with suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_bytes()):
            return int(found[1]) * 1024
    return int(psutil.Process().memory_info().rss)
