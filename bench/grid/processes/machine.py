"""The memory and the cores that this process may use, within a container's or a job's limits."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from tagbench.messages.ulimit import address_space_bytes

_ROOT = Path("/")
_MAPPED_LIBRARIES = 1 << 30  # address space that a worker takes and never touches
_RECLAIMABLE = ("active_file", "inactive_file", "slab_reclaimable")


def free_bytes() -> int:
    """The memory that all jobs together can still take."""
    memory = psutil.virtual_memory()
    # macOS counts as used what it would compress or page out, so its `available` says little.
    free = [memory.total if sys.platform == "darwin" else memory.available]
    for group in _groups("memory"):
        for name in "memory.max", "memory.high", "memory.limit_in_bytes":
            free += [limit - _used_bytes(group) for limit in _numbers(group / name)]
    return int(max(min(free), 1))


def process_bytes() -> float:
    """The memory that one process can take under `ulimit -v`."""
    limit = address_space_bytes()
    return math.inf if limit is None else max(limit - _MAPPED_LIBRARIES, 0)


def cores() -> int:
    """The physical cores that this process may use."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    counts = [allowed or 1, psutil.cpu_count(logical=False) or allowed or 1]
    for group in _groups("cpu"):
        first_version = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        if len(share := _numbers(group / "cpu.max") or first_version) == 2:
            counts.append(max(share[0] // share[1], 1))
    return min(counts)


@cache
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


def _used_bytes(group: Path) -> int:
    """What a control group holds, less the cache of files, which the system frees on demand."""
    used = _numbers(group / "memory.current") or _numbers(group / "memory.usage_in_bytes")
    counts = {}
    with suppress(OSError):
        counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
    # In version 1 of control groups, only the `total_` counts include the groups below.
    cached = sum(int(counts.get(f"total_{name}", counts.get(name, 0))) for name in _RECLAIMABLE)
    return max(sum(used) - cached, 0)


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
    """The numbers in a file; none if the file is missing, or says "max" or -1 for no limit."""
    with suppress(OSError):
        words = file.read_text().split()
        if all(word.isdecimal() for word in words):
            return list(map(int, words))
    return []
