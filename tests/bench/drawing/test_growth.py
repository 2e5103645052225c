import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tagbench.drawing.growth import exponents


def test_a_fit_agrees_with_scipy_and_needs_three_points_that_move():
    x, y = [2, 5, 30, 90, 400], [11, 14, 90, 100, 700]
    points = pd.DataFrame({"line": "good", "step": range(5), "x": x, "y": y})
    others = points[:2].assign(line="short"), points.assign(line="still", x=[10, 11, 12, 13, 14])
    found = exponents(pd.concat([points, *others]), ["line"], "x", "y")
    expected = stats.linregress(np.log(x), np.log(y))
    assert list(found.index) == ["good"]
    margin = expected.stderr * stats.t.ppf(0.975, 3)
    assert list(found.loc["good"]) == pytest.approx([expected.slope, margin])
