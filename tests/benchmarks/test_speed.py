"""Timings for pytest-benchmark. The ordinary test run calls each once, and checks its answer."""

from pathlib import Path

import numpy as np
import pytest

from tagbench import codecs, datasets
from tagbench.arrays import Arrays
from tagbench.arrays.tags import BUILT_IN
from tagbench.grid.processes.plugins import read_plugins

ARRAYS = ("da", "sa", "column")
VARIANTS = (
    *("rle:model=context", "repair:mode=fast", "delta:block=64", "zstd:block=4096"),
    *("delta+rle", "delta+repair", "delta+rlz", "delta+zstd", "rle+zstd"),
)
QUERIES = 10_000


def pytest_generate_tests(metafunc):
    if "spec" in metafunc.fixturenames:
        specs = metafunc.config.getoption("codec") or [*codecs.names(), *VARIANTS]
        metafunc.parametrize("spec", specs, scope="module")


@pytest.fixture(scope="module")
def collection(pytestconfig):
    for plugin in read_plugins(map(Path, pytestconfig.getoption("plugin"))):
        plugin.load()
    return datasets.load(pytestconfig.getoption("source"))


@pytest.fixture(scope="module")
def arrays(collection):
    return Arrays(collection)


@pytest.fixture(scope="module")
def facts(collection, arrays):
    return {"n": collection.n, "d": collection.d, "r": len(arrays.bwt_runs().heads)}


class Cell:
    def __init__(self, spec, arrays, array):
        self.array, self.values, self.codec = array, arrays[array], codecs.get(spec)
        reads_index = isinstance(self.codec, codecs.IndexCodec)
        self.index = [codecs.Index(arrays["bwt"], arrays["sa"])] * reads_index
        self.data = self.encode()

    def encode(self):
        return self.codec.encode(self.values, *self.index)


@pytest.fixture(scope="module", params=ARRAYS)
def cell(request, spec, arrays):
    try:
        return Cell(spec, arrays, request.param)
    except (codecs.NotApplicable, datasets.InputError) as reason:
        pytest.skip(str(reason))


@pytest.fixture
def timed(benchmark, facts):
    def run(group, call, **extra):
        benchmark.group = group
        benchmark.extra_info.update(facts | extra)
        if benchmark.enabled:
            call()  # compiles or loads the kernels
        return benchmark(call)

    return run


@pytest.mark.parametrize("array", BUILT_IN)
def test_build(array, collection, arrays, timed):
    if array not in arrays.names():
        pytest.skip(f"{collection.name} has no {array}")
    expected = arrays[array]
    built = timed("build, with the sort", lambda: Arrays(collection)[array], bytes=expected.nbytes)
    assert np.array_equal(built, expected)


def test_encode(cell, timed):
    assert timed(f"encode {cell.array}", cell.encode, bytes=len(cell.data)) == cell.data


def test_decode(cell, timed):
    decoded = timed(
        f"decode {cell.array}", lambda: cell.codec.decode(cell.data), bytes=len(cell.data)
    )
    assert np.array_equal(decoded, cell.values)


def test_access(cell, timed):
    reader = cell.codec.open(cell.data)
    if reader is None:
        pytest.skip("the codec offers no access")
    positions = np.random.default_rng(0).integers(len(cell.values), size=QUERIES)
    answers = timed(
        f"access {cell.array}, {QUERIES:,} positions",
        lambda: reader.at(positions),
        bytes=len(cell.data),
        access_bytes=reader.nbytes,
    )
    assert np.array_equal(answers, cell.values[positions])
