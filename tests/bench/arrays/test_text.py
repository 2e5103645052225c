import numpy as np
import pytest

from tagbench.arrays import text


@pytest.mark.parametrize("count", [0, 70, 1_100_000])
def test_gathering_is_indexing_with_or_without_prefetching(count):
    values = np.arange(500, dtype=np.int32) ** 2
    positions = np.random.default_rng(0).integers(-1, 500, count)
    gathered = text.gather(values, positions, np.int64)
    assert gathered.dtype == np.int64
    assert np.array_equal(gathered, (positions % 500) ** 2)
