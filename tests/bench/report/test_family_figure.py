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
    ]
    assert [ax.get_title() for ax in figure.axes] == ["da", "sa", "lcp", "column"] * 2
    assert len({ax.get_ylim() for ax in figure.axes[:4]}) == 1
    along_d, along_r = (lines_of(ax)["grammar"] for ax in figure.axes[1::4])
    assert along_d == [[4, 400], [16, 800], [64, 1600]]
    assert along_r == [[200, 400], [400, 800], [800, 1600]]


def test_the_axis_and_the_unit_reach_every_row(family_run, lines_of):
    figure = report.figure(family_run, "families", "bits-per-run", axis="d")
    assert x_labels(figure) == ["documents d, on random subsets of flu"]
    assert lines_of(figure.axes[1])["grammar"] == [[4, 16], [16, 16], [64, 16]]


def test_sweeps_that_move_r_or_d_alone_lead(builder):
    build = builder()
    sweeps = {
        "longer": ("r", lambda k: (1000 * k**2, 8, 100 * k**2)),
        "mutated": ("r", lambda k: (1000, 8, 100 * k)),
        "copied": ("d", lambda k: (1000 * k**2, 8 * k**2, 100)),
        "joined": ("d", lambda k: (1000, 8 * k, 100)),
    }
    for name, (axis, facts) in sweeps.items():
        made = {"provenance": {"generator": "periodic"}}
        points = {k: [build.dataset(f"{name}[k={k}]", *facts(k), **made)] for k in (1, 3, 9)}
        for k, (point,) in points.items():
            build.cell(point, "da", "rle", 50 * k)
        build.sweep(name, points, axis, varied="k")
    assert [" ".join(own.split()) for own in x_labels(report.figure(build.run(), "families"))] == [
        "BWT runs r, on mutated (periodic), with d and n about fixed",
        "documents d, on joined (periodic), with r and n about fixed",
    ]


def test_without_a_sweep_the_datasets_stand_against_r_in_either_ranking(ranked_run, lines_of):
    table = ranked_run.table.assign(r=ranked_run.table["n"] // 10)
    run = type(ranked_run)(table, ranked_run.info, ranked_run.queries)
    on_disk, in_memory = (report.figure(run, name) for name in ("families", "families-in-memory"))
    assert x_labels(on_disk) == ["BWT runs r, across 6 real datasets"]
    assert lines_of(on_disk.axes[0])["grammar"][0] == [300, 1000]
    assert lines_of(in_memory.axes[0])["grammar"][0] == [300, 7250]
    assert "on disk" in on_disk.caption
    assert "in memory" in in_memory.caption


def test_bits_per_run_has_a_row_on_disk_and_one_in_memory(ranked_run, lines_of):
    on_disk, in_memory = report.figure(ranked_run, "bits-per-run").axes[::2]
    assert " ".join(on_disk.get_ylabel().split()) == "bits per BWT run on disk"
    assert " ".join(in_memory.get_ylabel().split()) == "bits per BWT run in memory"
    ratios = [3, 6, 14, 15, 60, 600]
    assert lines_of(on_disk)["grammar"] == [[x, 8 + i] for i, x in enumerate(ratios)]
    assert lines_of(in_memory)["grammar"] == [[x, 58] for x in ratios]
    assert set(lines_of(on_disk)) - set(lines_of(in_memory)) == {"zstd"}


def test_two_datasets_make_no_trend(family_run):
    two = report.select(family_run, ["fish", "ferns"])
    assert x_labels(report.figure(two, "families")) == [
        f"size on disk (bits per symbol) of {name}" for name in ("fish", "ferns")
    ]
    assert not {"bits-per-run", "winners"} & set(report.names(two))
    with pytest.raises(InputError, match="cannot be drawn against d"):
        report.figure(two, "families", axis="d")
