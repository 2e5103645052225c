import pytest

from tagbench import report
from tagbench.report import subjects


def test_the_broadest_datasets_are_drawn(builder, view_of):
    build = builder()
    for i in range(subjects.MOST + 1):
        build.cell(build.dataset(f"set{i}", n=1000 + i, d=i + 1), "da", "rle", 100)
        build.cell(f"set{i}", "sa", "rle", "error" if i == 3 else 100)
    drawn = subjects.collections(view_of(build.run()))
    assert [name for name in drawn if not drawn[name]] == ["set3"]


def test_speed_is_drawn_unasked_only_for_curves_and_newcomers(curve_run, asked_run, view_of):
    for run, is_drawn in (report.select(curve_run, codecs=["z*"]), True), (asked_run, False):
        assert subjects.coded(view_of(run)) == {"virus": is_drawn}


@pytest.mark.parametrize(
    ("codecs", "is_drawn"),
    [(["rle", "rle:model=context"], False), (["zstd:level=1", "zstd:level=3"], True)],
)
def test_one_written_setting_is_no_curve(builder, view_of, codecs, is_drawn):
    build = builder()
    name = build.dataset("virus", n=1000, d=4)
    for codec in codecs:
        build.cell(name, "da", codec, 100)
    assert subjects.coded(view_of(build.run())) == {"virus": is_drawn}


@pytest.mark.parametrize(("codec", "order"), [("mine", 1), ("mine", -1), ("xz", 1)])
def test_a_merged_report_leads_with_where_the_newcomer_ran(
    family_run, builder, lines_of, codec, order
):
    new = builder()
    new.cell(new.dataset("fish", 80_000, 8, 1000), "sa", codec, 125)
    run = report.merge([family_run, new.run()][::order])
    (ax,) = report.figure(run, "families", "bytes").axes
    assert (ax.get_title(), lines_of(ax)[codec][0][0]) == ("sa", 125)
    lead = report.table(run, "families", "bytes")
    assert (list(lead.index), lead[codec].item(), lead["grammar"].item()) == (["sa"], 125, 2000)
    assert report.table(run, "families-overall").equals(report.table(family_run, "families"))
    assert "families-overall" not in report.names(family_run)
