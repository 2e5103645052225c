"""Starts pytest on the benchmarks, and tells them what to time."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pytest
from pytest_benchmark.session import PerformanceRegression

from tagbench import codecs, datasets
from tagbench.arrays import Arrays, build, tags
from tagbench.codecs.framework.products import expand
from tagbench.codecs.framework.registry import catalogue

_ARRAYS = ("da", "sa", "column")
_VARIANTS = (
    *("rle:model=context", "repair:mode=fast", "delta:block=64", "zstd:block=4096"),
    *("delta+rle", "delta+repair", "delta+rlz", "delta+zstd", "rle+zstd"),
)
_STATUS = {pytest.ExitCode.OK: 0, pytest.ExitCode.TESTS_FAILED: 1, pytest.ExitCode.INTERRUPTED: 130}


@dataclass(frozen=True, eq=False)
class Workload:
    """What to time. It is a pytest plugin, which only `run` hands to pytest."""

    collection: datasets.Collection
    specs: Sequence[str]
    coded: Sequence[str]  # the arrays that the codecs get
    built: Sequence[str]  # the arrays whose building is timed

    @classmethod
    def of(cls, source: str, specs: Sequence[str], names: Sequence[str]) -> "Workload":
        """Load a source, and refuse bad specs or arrays. With no specs, all is timed."""
        chosen = list(dict.fromkeys(spec for written in specs for spec in expand(written)))
        for spec in chosen:
            try:
                codecs.get(spec)
            except codecs.CodecError:
                raise
            except Exception as error:  # a plugin may refuse a value in its own way
                raise codecs.CodecError(f"{spec}: {type(error).__name__}: {error}") from None
        collection = datasets.load(source)
        names = list(dict.fromkeys(names))
        for name in names:
            build.require(collection, name, tags.added_tags())
        supported = Arrays(collection).names()
        coded = names or [name for name in _ARRAYS if name in supported]
        if chosen:
            return cls(collection, chosen, coded, [])
        installed = [entry.name for entry in catalogue() if not entry.missing]
        return cls(collection, [*installed, *_VARIANTS], coded, names or supported)

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        """Give each benchmark its cases."""
        # Saved times are matched by a benchmark's id, which must therefore name the dataset.
        metafunc.parametrize("collection", [self.collection], ids=lambda c: c.name, scope="module")
        for argument, values in ("array", self.coded), ("spec", self.specs), ("built", self.built):
            if argument in metafunc.fixturenames:
                metafunc.parametrize(argument, values, scope="module")


def run(workload: Workload, arguments: Sequence[str]) -> int:
    """Run the benchmarks with these arguments for pytest, and give tagbench's exit status."""
    folder = Path(__file__).parent
    own = [
        str(folder / "speed.py"),
        # The configuration and conftest.py around the working folder belong to another project.
        *("-c", os.devnull, "--noconftest", f"--confcutdir={folder}"),
        f"--rootdir={folder}",  # so that ids are the same wherever tagbench is installed
        *("--import-mode=importlib", "-p", "no:cacheprovider", "-p", "no:xdist"),
        *("--tb=short", "-ra"),
    ]
    if not workload.built:
        own.append("--deselect=speed.py::test_build")
    try:
        return _STATUS.get(pytest.ExitCode(pytest.main([*own, *arguments], [workload])), 2)
    except PerformanceRegression:  # --benchmark-compare-fail has printed which times regressed
        return 1
