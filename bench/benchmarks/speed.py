"""The benchmarks. `Workload` gives them `collection`, `array`, `spec` and `built`."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pytest
from pytest_benchmark.fixture import BenchmarkFixture

from tagbench import codecs
from tagbench.arrays import Arrays
from tagbench.codecs.contract.comparing import verify
from tagbench.datasets import Collection
from tagbench.kernels.integers import Ints

POSITIONS = 10_000


class Cell(NamedTuple):
    """An array, the call that encodes it, and its encoding."""

    values: Ints
    encode: Callable[[], bytes]
    data: bytes


@pytest.fixture(scope="module")
def arrays(collection: Collection) -> Arrays:
    return Arrays(collection)


@pytest.fixture(scope="module")
def facts(collection: Collection, arrays: Arrays) -> dict[str, int]:
    return {"n": collection.n, "d": collection.d, "r": len(arrays.bwt_runs().heads)}


@pytest.fixture(scope="module")
def cell(arrays: Arrays, array: str, spec: str) -> Cell:
    codec, values = codecs.get(spec), arrays[array]
    values.flags.writeable = False  # the answers are checked against it
    encode = partial(codec.encode, values)
    if isinstance(codec, codecs.IndexCodec):
        encode = partial(codec.encode, values, codecs.Index(arrays["bwt"], arrays["sa"]))
    try:
        return Cell(values, encode, encode())
    except codecs.NotApplicable as reason:
        pytest.skip(str(reason))


@pytest.fixture
def timed(benchmark: BenchmarkFixture, facts: dict[str, int]) -> Callable[..., None]:
    def run(group: str, call: Callable[[], Any], check: Callable[[Any], None], **info: int) -> None:
        benchmark.group = group
        benchmark.extra_info.update(facts | info)
        if benchmark.enabled:
            check(call())  # compiles the kernels, and keeps a wrong codec's time out of the table
        check(benchmark(call))

    return run


def test_build(
    collection: Collection, arrays: Arrays, built: str, timed: Callable[..., None]
) -> None:
    values = arrays[built]
    check = partial(verify, "building", expected=values)
    timed("build, with the sort", lambda: Arrays(collection)[built], check, bytes=values.nbytes)


def test_encode(array: str, spec: str, cell: Cell, timed: Callable[..., None]) -> None:
    def check(data: bytes) -> None:
        verify("decode", codecs.get(spec).decode(data), cell.values)

    timed(f"encode {array}", cell.encode, check, bytes=len(cell.data))


def test_decode(array: str, spec: str, cell: Cell, timed: Callable[..., None]) -> None:
    decode = partial(codecs.get(spec).decode, cell.data)
    check = partial(verify, "decode", expected=cell.values)
    timed(f"decode {array}", decode, check, bytes=len(cell.data))


def test_access(array: str, spec: str, cell: Cell, timed: Callable[..., None]) -> None:
    reader = codecs.get(spec).open(cell.data)
    if reader is None:
        pytest.skip("the codec offers no random access")
    positions = np.random.default_rng(0).integers(len(cell.values), size=POSITIONS)
    check = partial(verify, "access", expected=cell.values[positions])
    sizes = {"bytes": len(cell.data), "access_bytes": int(reader.nbytes)}
    timed(f"access {array}, {POSITIONS:,} positions", partial(reader.at, positions), check, **sizes)
