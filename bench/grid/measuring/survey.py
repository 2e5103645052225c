"""What the workers have: hardware, libraries, and the code behind each codec and tag.

A worker is asked, and not the run's own process, which never imports a plugin and may be on
another machine.
"""

import platform
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from tagbench.arrays.tags import added_tags
from tagbench.codecs import get
from tagbench.grid.measuring import build, cell
from tagbench.grid.measuring.fingerprint import describe_code, describe_codec, digest, version_of
from tagbench.grid.processes import machine

_LIBRARIES = ("numpy", "numba", "llvmlite", "pydivsufsort", "zstandard", "scipy")


@dataclass(frozen=True)
class Survey:
    codecs: dict[str, dict[str, Any]]
    tags: dict[str, str]  # a digest of each user's tag
    building: str  # a digest of the code that builds arrays
    measuring: str  # and of the code that measures cells
    libraries: dict[str, str | None]
    hardware: dict[str, Any]
    streaming: frozenset[str]  # the specs that never need a whole array


def survey(specs: list[str]) -> Survey:
    codecs = {spec: describe_codec(spec) for spec in specs}
    libraries = {name: version_of(name) for name in _LIBRARIES}
    for description in codecs.values():
        libraries |= description["libraries"]
    return Survey(
        codecs=codecs,
        tags={name: digest(describe_code([tag.__module__])) for name, tag in added_tags().items()},
        building=digest(describe_code([build.__name__])),
        measuring=describe_code([cell.__name__])["source"],
        libraries=libraries,
        hardware={
            "cpu": _processor(),
            "cores": psutil.cpu_count(),
            "memory_bytes": psutil.virtual_memory().total,
            "system": f"{platform.system()} {platform.machine()}",
            "python": platform.python_version(),
            "caches": machine.caches(),
        },
        streaming=frozenset(spec for spec in specs if get(spec).can_stream),
    )


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()
