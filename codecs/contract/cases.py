"""The arrays that every codec must take."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tagbench.codecs.framework.index import Index
from tagbench.kernels.integers import Int64s, Ints


@dataclass(frozen=True)
class ContractCase:
    """An array to encode. The cases of one group share a line of the test's output."""

    group: str
    label: str
    values: Ints
    index: Index | None = None

    def arrays(self) -> list[Ints]:
        """All that a codec is given."""
        return [self.values, self.index.bwt, self.index.sa] if self.index else [self.values]


def draw(count: int, bound: int, seed: int) -> Int64s:
    """Random numbers below `bound`, the same under every version of NumPy."""
    return (np.random.PCG64(seed).random_raw(count) % np.uint64(bound)).astype(np.int64)


def plain_cases() -> Iterator[ContractCase]:
    """Edge cases and typical arrays, for a codec that reads no index."""
    least, most = -(2**63), 2**63 - 1
    runs = np.repeat(draw(300, 90, 1), draw(300, 12, 2) + 1)
    edges = {
        "empty": [],
        "one value": [7],
        "constant": [3] * 1000,
        "negative": [-5, -5, 3, -70000, 0, -1, -1, 2],
        "ends of int64": [least, most, 0, most, most, least, -1, least, 1],
    }
    for group, values in edges.items():
        yield ContractCase(group, group, np.array(values, np.int64))
    yield ContractCase("ends of int64", "random 64-bit values", draw(200, 2**64 - 1, 3))
    yield ContractCase("ends of int64", "the greatest int64", np.full(3, most))
    yield ContractCase("typical arrays", "runs", runs)
    yield ContractCase(
        "typical arrays", "repeats", np.tile(draw(97, 1000, 4), 700).astype(np.int32)
    )
    yield ContractCase("typical arrays", "a ramp", np.arange(5000, 0, -3))
    yield ContractCase("typical arrays", "noise", draw(3000, 2**20, 5))
    yield from _in_every_layout(runs, None)
    for kind in ("i1", "u1", "i2", "u2", "i4", "u4", "u8"):
        ends = [np.iinfo(kind).min, min(np.iinfo(kind).max, most)]
        yield ContractCase(
            "every integer type", f"the ends of {np.dtype(kind)}", np.array(ends * 2, kind)
        )


def index_cases() -> Iterator[ContractCase]:
    """Arrays of small collections, with the index that they belong to."""
    genome = draw(40, 4, 6)
    similar = [np.where(draw(40, 15, seed) == 0, 3 - genome, genome) for seed in range(6)]
    collections = {
        "similar documents": similar,
        "identical documents": [genome[:9]] * 4,
        "one letter": [genome[:1].repeat(30)] * 2,
        "empty documents": [genome[:0], genome[:5], genome[:0]],
        "only a terminator": [genome[:0]],
    }
    for group, documents in collections.items():
        text = np.concatenate([np.append(document + 2, 1) for document in documents])
        text[-1] = 0
        suffixes = sorted(bytes(text[i:].tolist()) for i in range(len(text)))
        sa = len(text) - np.array([len(suffix) for suffix in suffixes])
        index = Index(text[sa - 1].astype(np.uint8), sa.astype(np.int32))
        da = np.repeat(np.arange(len(documents)), [len(document) + 1 for document in documents])[sa]
        arrays = {
            "sa": sa,
            "bwt": text[sa - 1],
            "da": da,
            "lcp": np.array([0, *map(_common_prefix, suffixes, suffixes[1:])]),
            "noise": draw(len(text), 2**64 - 1, 7),
        }
        for name, values in arrays.items():
            yield ContractCase(group, f"{name} of {group}", values, index)
        if documents is similar:
            yield from _in_every_layout(sa, index)


def large_cases(with_index: bool) -> Iterator[ContractCase]:
    """Arrays so long that a decoded copy stands out from the noise of measuring memory."""
    if not with_index:
        runs = np.repeat(draw(500, 200, 8), draw(500, 15, 9) + 1)
        yield ContractCase("large", "repeated runs", np.tile(runs, 50))
        yield ContractCase("large", "much noise", draw(50_000, 2**20, 10))
        return
    from pydivsufsort import divsufsort

    text = np.tile(np.append(draw(1999, 4, 11) + 2, 1), 100).astype(np.uint8)
    text[-1] = 0
    sa = divsufsort(text)
    index = Index(text[sa - 1], sa)
    yield ContractCase("large", "sa of 100 documents", sa, index)
    yield ContractCase("large", "da of 100 documents", sa // 2000, index)


def _common_prefix(a: bytes, b: bytes) -> int:
    return next(i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y)


def _in_every_layout(values: Int64s, index: Index | None) -> Iterator[ContractCase]:
    """The same values read-only, strided, and in each integer type and byte order."""
    frozen = values.astype(np.int32)
    frozen.flags.writeable = False
    yield ContractCase("read-only", "read-only", frozen, index)
    yield ContractCase("strided", "every second value", values.repeat(2)[::2], index)
    yield ContractCase("strided", "a reversed view", values[::-1].copy()[::-1], index)
    for kind in (f"{sign}{size}" for sign in "iu" for size in (1, 2, 4, 8)):
        if values.max() <= np.iinfo(kind).max:
            name = np.dtype(kind).name
            yield ContractCase("every integer type", name, values.astype(f"<{kind}"), index)
            yield ContractCase("big-endian", f"big-endian {name}", values.astype(f">{kind}"), index)
