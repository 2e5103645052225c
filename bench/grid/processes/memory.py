"""How much memory there is, how much a job needs, and how much it took."""

import re
from contextlib import suppress
from pathlib import Path

import psutil

from tagbench.datasets import InputError
from tagbench.kernels.integers import position_type

_WORKER_BYTES = 150 << 20
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_bytes() -> int:
    """Free memory, within a container's limit if there is one."""
    limits = [psutil.virtual_memory().available]
    for path in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)


def bytes_to_build(n: int, repetitiveness: bool = False) -> int:
    """Four positions a symbol; z and delta sort the suffixes of a whole integer array too."""
    return _WORKER_BYTES + (16 if repetitiveness else 4) * n * position_type(n)().itemsize


def bytes_for_cell(n: int) -> int:
    """A codec's needs are unknown before it runs. Eight positions a symbol cover RePair's."""
    return _WORKER_BYTES + 8 * n * position_type(n)().itemsize


def require(name: str, n: int, repetitiveness: bool, limit: float) -> None:
    if (needed := bytes_to_build(n, repetitiveness)) > limit:
        raise InputError(
            f"{name}: the arrays of {n:,} symbols need about {in_units(needed)} of memory, and "
            f"{in_units(int(limit))} is free or allowed; take fewer --docs, or find more memory"
        )


def reset_peak() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_bytes() -> int:
    """This process's peak since `reset_peak`, where Linux tells it; elsewhere its present size."""
    with suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_bytes()):
            return int(found[1]) * 1024
    return int(psutil.Process().memory_info().rss)


def in_units(size: int) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / 2**20:,.0f} MiB"
