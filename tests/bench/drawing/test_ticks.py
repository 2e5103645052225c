import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

from tagbench.drawing.ticks import set_log_ticks

AX = Figure().add_subplot(xscale="log")


@settings(max_examples=60)
@given(st.floats(-4, 9), st.floats(0.01, 9), st.integers(1, 9))
def test_any_range_has_two_ticks_that_read_differently(start, decades, most):
    AX.set_xlim(10**start, 10 ** (start + decades))
    set_log_ticks(AX.xaxis, most)
    labels = AX.xaxis.get_major_formatter().format_ticks(AX.get_xticks())
    assert 2 <= len(set(labels)) == len(labels) <= max(most, 3) + 3


@pytest.mark.parametrize("low, high", [(2e4, 3.3e5), (2500, 7e4), (1.1e5, 1.8e5)])
def test_a_short_axis_has_only_two(low, high):
    ax = Figure().add_subplot(xscale="log", xlim=(low, high))
    set_log_ticks(ax.xaxis, 1.9)
    assert len(ax.get_xticks()) == 2
