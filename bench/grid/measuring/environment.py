"""What the workers have: hardware, libraries, and the code behind each codec and tag.

A worker is asked, and not the run's own process, which never imports a plugin and may be on
another machine.
"""

import platform
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from tagbench.arrays.tags import added_tags
from tagbench.codecs import get
from tagbench.codecs.framework.registry import built_in, registered, stages
from tagbench.grid.measuring import build, cell, describe, search_timing, user_tag
from tagbench.grid.measuring.fingerprint import describe_code, describe_codec, digest, version_of
from tagbench.grid.processes import machine
from tagbench.kernels.cache import compiler_settings

_LIBRARIES = ("numpy", "numba", "llvmlite", "pydivsufsort", "zstandard", "scipy")
# A key leaves out the code that only makes its input, whose checksum it has, or only runs its job.
_AROUND_BUILDING = (
    *("datasets.loading", "datasets.catalog", "datasets.options"),
    *("grid.processes.setup", "grid.processes.worker", "grid.processes.opened_files"),
    "grid.measuring.fingerprint",
)
_AROUND_SEARCHING = (*_AROUND_BUILDING, "datasets", "arrays", "queries.reads")
# A cell's key has its own codec's code apart.
_AROUND_MEASURING = (*_AROUND_SEARCHING, "codecs.coders", "codecs.locate", "codecs.sampled")


@dataclass(frozen=True)
class Environment:
    """What a result depends on beside its input. Cache keys are made from it."""

    codecs: dict[str, dict[str, Any]]  # by spec, as in run.json
    tags: list[str]  # the names of users' tags
    users_code: str  # a digest of all their codecs and tags, since one may call another
    building: str  # of the code that builds arrays
    measuring: str  # and of the code that measures cells, with numba's settings
    searching: str  # and of the code that times the search in the BWT
    libraries: dict[str, str | None]
    hardware: dict[str, Any]
    streaming: frozenset[str]  # the specs that never need a whole array
    built_in: frozenset[str]  # the specs that run no user's code


def inspect_environment(specs: list[str]) -> Environment:
    """Describe this worker and the codecs. Raises if a spec is not valid."""
    codecs = {spec: describe_codec(spec) for spec in specs}
    libraries = {name: version_of(name) for name in _LIBRARIES}
    for description in codecs.values():
        libraries |= description["libraries"]
    builders = [build.__name__, user_tag.__name__, describe.__name__]
    users_modules = [own.__module__ for own in (*registered(), *added_tags().values())]
    return Environment(
        codecs=codecs,
        tags=list(added_tags()),
        users_code=digest(describe_code(users_modules)),
        building=digest(describe_code(builders, _AROUND_BUILDING)),
        measuring=digest(describe_code([cell.__name__], _AROUND_MEASURING), compiler_settings()),
        searching=digest(describe_code([search_timing.__name__], _AROUND_SEARCHING)),
        libraries=libraries,
        hardware={
            "cpu": processor_name(),
            "cores": psutil.cpu_count(),
            "memory_bytes": psutil.virtual_memory().total,
            "system": f"{platform.system()} {platform.machine()}",
            "python": platform.python_version(),
            "caches": machine.caches(),
        },
        streaming=frozenset(spec for spec in specs if get(spec).can_stream),
        built_in=frozenset(s for s in specs if all(x.name in built_in() for x in stages(s))),
    )


@cache
def processor_name() -> str:
    """The model of this machine's processor."""
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()
