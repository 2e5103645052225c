import numpy as np
import pytest

from tagbench import codecs
from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.framework.index import BwtRuns
from tagbench.codecs.locate import r_index
from tagbench.codecs.locate.packed_ramps import PackedRamps
from tagbench.codecs.locate.reader import LocateReader


@pytest.mark.parametrize("toeholds", [[-1], [10**6], [0, 0]])
def test_impossible_toeholds_are_refused(toeholds, arrays, encode):
    reader = codecs.get("locate").open(encode("locate", arrays, "sa"))
    with pytest.raises(IndexError, match="toehold"):
        reader.ranges(np.array([0]), np.array([5]), np.array(toeholds))


@pytest.mark.parametrize("form", ["compact", "move"])
@pytest.mark.parametrize("subsample", [1, 8])
def test_rows_and_positions_past_32_bits(form, subsample):
    """In A^m #, row i holds position m - i, and LF takes it to row i + 1."""
    m = 2**34
    runs = BwtRuns(*np.array([[2, 0], [m, 1], [m, 0], [1, 0]]))
    zero, one = packing.build(np.array([0])), packing.build(np.array([1]))
    identity = PackedRamps(elias_fano.build(np.array([0]), m + 1), zero, one)
    starts = np.array([m // 2 - 3])
    expected = [m // 2 + 3, m // 2 + 2, m // 2 + 1]
    reader = LocateReader(r_index.build(runs, m + 1, form, subsample), identity)
    assert reader.ranges(starts, starts + 3, np.array(expected[-1:])).tolist() == expected
    assert reader.range(m - 2, m + 1).tolist() == [2, 1, 0]
