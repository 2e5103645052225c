import pytest

from tagbench import report
from tagbench.datasets import InputError


def x_labels(figure):
    return [ax.get_xlabel() for ax in figure.axes if ax.get_xlabel()]


def test_the_summary_has_rows_against_d_and_r_that_share_their_y_axis(family_run, lines_of):
    figure = report.figure(family_run, "families")
    assert x_labels(figure) == [
        "documents d, on random subsets of flu",
        "BWT runs r, on random subsets of flu",
        "BWT runs r, across 3 real datasets",
    ]
    assert [ax.get_title() for ax in figure.axes] == ["da", "sa", "lcp", "column"] * 3
    assert len({ax.get_ylim() for ax in figure.axes[:4]}) == 1
    along_d, along_r, across = (lines_of(ax)["grammar"] for ax in figure.axes[1::4])
    assert along_d == [[4, 400], [16, 800], [64, 1600]]
    assert along_r == [[200, 400], [400, 800], [800, 1600]]
    assert across == [[800, 1600], [1000, 2000], [4000, 8000]]


def test_the_axis_and_the_unit_reach_every_row(family_run, lines_of):
    figure = report.figure(family_run, "families", "bits-per-run", axis="d")
    assert [label.split(",")[0] for label in x_labels(figure)] == ["documents d"] * 2
    assert sorted(lines_of(figure.axes[5])["grammar"]) == [[8, 16], [32, 16], [64, 16]]


def test_two_datasets_make_no_trend(family_run):
    two = report.select(family_run, ["fish", "ferns"])
    assert x_labels(report.figure(two, "families")) == [
        f"size on disk (bits per symbol) of {name}" for name in ("fish", "ferns")
    ]
    with pytest.raises(InputError, match="cannot be drawn against d"):
        report.figure(two, "families", axis="d")
