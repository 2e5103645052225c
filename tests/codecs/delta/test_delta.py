"""Differential coding against the entropy of the steps."""

import numpy as np
import pytest

from tagbench import codecs
from tagbench.arrays import measures


@pytest.mark.parametrize("spec", ["delta", "delta:model=context"])
def test_delta_comes_near_the_entropy_of_the_steps(spec, encoded_size):
    random = np.random.default_rng(0)
    values = np.cumsum(random.geometric(0.2, 100_000) * random.choice([-1, 1], 100_000))
    bits = len(values) * measures.describe([values])["delta_entropy"]
    assert encoded_size(spec, values) == pytest.approx(bits / 8, rel=0.02)


@pytest.mark.parametrize("block", [7, 1000, 4096, 100_000])
def test_blocks_of_zstd_are_summed_from_their_starts(block):
    random = np.random.default_rng(0)
    values = np.cumsum(np.tile(random.integers(-(10**6), 10**7, 50), 1400))
    codec = codecs.get(f"delta+zstd:level=1,block={block}")
    reader = codec.open(codec.encode(values))
    positions = np.append(random.integers(len(values), size=200), [0, 999, 1000, len(values) - 1])
    assert np.array_equal(reader.at(positions), values[positions])
    assert np.array_equal(reader.range(3990, 69_000), values[3990:69_000])


def test_a_block_of_zstd_needs_one_sum():
    values = np.arange(2**20) * 1000
    data = codecs.get("delta+zstd:level=1,block=4096").encode(values)
    decoded_block, sums = 4096 * 2, 2**20 // 4096 * 4
    most = len(data) + decoded_block + sums + 200
    assert codecs.get("delta+zstd").open(data).nbytes < most
    assert codecs.get("delta:block=32+zstd").open(data).nbytes > 5 * most
