import numpy as np
import pytest

from tagbench import codecs


@pytest.mark.parametrize("spec", ["packed", "rle", "delta+packed"])
def test_bad_intervals_are_refused(spec):
    codec = codecs.get(spec)
    reader = codec.open(codec.encode(np.arange(9)))
    for query in reader.ranges, reader.distinct, reader.extremes:
        for starts, stops in ([-1], [2]), ([3], [2]), ([0], [10]), ([0, 1], [2]):
            with pytest.raises(IndexError):
                query(np.array(starts), np.array(stops))
    with pytest.raises(IndexError, match="empty interval"):
        reader.extremes(np.array([0, 4]), np.array([2, 4]))
