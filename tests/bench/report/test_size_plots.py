import pytest

from tagbench import report
from tagbench.datasets import InputError
from tagbench.drawing.style import themed


def test_a_sweep_shows_bytes_their_spread_and_what_was_fixed(plain_run, lines_of):
    figure = report.figure(plain_run, "sweep-copies")
    (ax,) = figure.axes
    assert lines_of(ax)["grammar"] == [[4, 200], [16, 400], [64, 800], [256, 1600]]
    (band,) = ax.collections
    corners = {(4, 180), (4, 220), (256, 1440), (256, 1760)}
    assert corners <= set(map(tuple, band.get_paths()[0].vertices))
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_ylabel()) == (
        "log",
        "log",
        "size on disk (bytes)",
    )
    assert "Varied: the number of copies (copies), from 4 to 256." in figure.caption
    assert "Held fixed: the length of the repeated word (period = 999)." in figure.caption
    assert figure.caption.startswith("copies (periodic): size against d.")
    (ax,) = report.figure(plain_run, "sweep-copies", "bits-per-symbol").axes
    assert [y for _, y in lines_of(ax)["packed"]] == [0.8] * 4


@pytest.mark.parametrize(
    ("varied", "subsets", "words"),
    [
        ("docs", "random", "random subsets"),
        ("docs", "first", "the first documents"),
        ("dataset", None, "series s"),
    ],
)
def test_a_caption_says_how_the_documents_were_chosen(builder, text_of, varied, subsets, words):
    build = builder()
    for d in (1, 2):
        build.cell(build.dataset(f"s{d}", d=d, options={"subsets": subsets}), "da", "rle", d)
    build.sweep("s", {1: ["s1"], 2: ["s2"]}, varied=varied)
    assert words in text_of(build.run(), "sweep-s")


def test_forty_codecs_are_told_apart_in_a_legend_that_fits(wide_run):
    figure = report.figure(report.select(wide_run, codecs=["*"]), "sweep-wide")
    figure.freeze_layout()
    (ax,) = figure.axes
    assert (
        len({(line.get_marker(), line.get_linestyle(), line.get_color()) for line in ax.lines})
        == 40
    )
    with themed(figure.rc):
        legend, panel = figure.legends[0].get_window_extent(), ax.get_tightbbox()
    assert 0 <= legend.x0 < legend.x1 <= figure.bbox.x1
    assert legend.y1 < panel.y0


def test_a_family_has_the_size_of_its_smallest_member(family_run, lines_of, legend_of):
    figure = report.figure(family_run, "sweep-flu")
    assert lines_of(figure.axes[0])["grammar"] == [[4, 600], [16, 1200], [64, 1600]]
    assert legend_of(figure) == ["run-length", "differential", "grammar", "zstd", "packed"]


def test_named_codecs_are_drawn_even_if_they_lose(family_run, lines_of):
    figure = report.figure(report.select(family_run, codecs=["zstd", "delta+zstd"]), "sweep-flu")
    assert {name: own[0][1] for name, own in lines_of(figure.axes[0]).items()} == {
        "zstd": 1000,
        "delta+zstd": 1200,
    }


def test_a_sweep_is_redrawn_against_another_axis_unless_that_is_constant(
    family_run, plain_run, lines_of
):
    moved = report.figure(family_run, "sweep-flu", axis="r")
    assert lines_of(moved.axes[0])["zstd"] == [[200, 1000], [400, 2000], [800, 4000]]
    assert moved.caption.startswith("flu: size against r. Varied: the number of documents")
    for run, name, axis in (plain_run, "sweep-copies", "r"), (family_run, "size-against-r", "d"):
        with pytest.raises(InputError, match=f"cannot be drawn against {axis}"):
            report.figure(run, name, axis=axis)


def test_datasets_are_compared_only_under_codecs_that_all_met_and_never_joined(
    family_run, lines_of
):
    figure = report.figure(family_run, "size-against-r")
    assert lines_of(figure.axes[1])["grammar"] == [[800, 1600], [1000, 2000], [4000, 8000]]
    assert [line.get_linestyle() for line in figure.axes[1].lines] == ["None"] * 5 + [":"]
    assert "human ran other codecs" in figure.caption


def test_each_point_stands_in_the_row_of_its_name(family_run, lines_of):
    ax = report.figure(family_run, "overview", "bytes").axes[0]
    rows = [label.get_text() for label in ax.get_yticklabels()]
    sizes = {rows[int(row)]: size for size, row in lines_of(ax)["zstd"]}
    assert sizes == {"flu": 4000, "fish": 5000, "ferns": 20_000}
    ax = report.figure(family_run, "dataset-fish", "bytes").axes[0]
    rows = [label.get_text() for label in ax.get_yticklabels()]
    assert lines_of(ax)["zstd"] == [[5000, rows.index("zstd")]]


def test_an_overview_names_a_dataset_that_it_leaves_out_and_single_codecs_leave_out_none(
    family_run,
):
    assert "human ran other codecs" in report.figure(family_run, "overview").caption
    chosen = report.select(family_run, codecs=["*"])
    assert "human" in set(report.table(chosen, "overview")["dataset"])
