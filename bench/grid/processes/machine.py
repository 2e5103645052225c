"""The memory and the cores that this process may use, within a container's or a job's limits."""

import math
import os
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_ROOT = Path("/")
_MAPPED_LIBRARIES = 1 << 30  # address space that a worker takes and never touches


def free_bytes() -> int:
    """For all jobs together."""
    memory = psutil.virtual_memory()
    # macOS counts as used what it would compress or page out, so its `available` says little.
    limits = [memory.total if sys.platform == "darwin" else memory.available]
    for group in _groups("memory"):
        for name in "memory.max", "memory.high", "memory.limit_in_bytes":
            limits += _numbers(group / name)
    return int(min(limits))


def process_bytes() -> float:
    """For one process, under `ulimit -v`."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return math.inf if limit == resource.RLIM_INFINITY else max(limit - _MAPPED_LIBRARIES, 0)


def cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    counts = [allowed or 1, psutil.cpu_count(logical=False) or allowed or 1]
    for group in _groups("cpu"):
        first_version = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        if len(share := _numbers(group / "cpu.max") or first_version) == 2:
            counts.append(max(share[0] // share[1], 1))
    return min(counts)


def caches() -> dict[str, int]:
    """The bytes of each level of one core's data caches, smallest first. Only Linux tells them."""
    sizes = {}
    for folder in sorted(_ROOT.glob("sys/devices/system/cpu/cpu0/cache/index*")):
        with suppress(OSError, ValueError):
            level, kind, size = (
                (folder / n).read_text().strip() for n in ("level", "type", "size")
            )
            if kind != "Instruction":
                sizes[f"L{level}"] = int(size.removesuffix("K")) << 10
    return sizes


def _groups(controller: str) -> Iterator[Path]:
    """This process's control groups and their ancestors, any of which may set a limit."""
    with suppress(OSError):
        for line in (_ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                mount = _ROOT / "sys/fs/cgroup" / (controller if controllers else "")
                yield from (mount / group for group in (own, *own.parents))


def _numbers(file: Path) -> list[int]:
    """None at all if the file is missing, or says "max" or -1 for no limit."""
    with suppress(OSError):
        words = file.read_text().split()
        if all(word.isdecimal() for word in words):
            return list(map(int, words))
    return []
