import pytest

from tagbench import report
from tagbench.drawing.style import theme
from tagbench.report import plots


def headings(grid):
    return [text.get_text() for text in grid.figure.texts if text.get_text().startswith("Against")]


def test_the_summary_has_rows_against_d_and_r(family_run, view_of):
    with theme():
        grid = plots.figures(view_of(family_run))["families"].draw()
    assert [heading.split(":")[0] for heading in headings(grid)] == [
        "Against d, on subsets of flu",
        "Against r, on subsets of flu",
        "Against r, across 3 real datasets",
    ]
    assert [panel.x_label[-1] for panel in grid.panels] == list("ddddrrrrrrrr")
    along, _, across = (panel.subtitle for panel in grid.panels[1::4])
    assert along == "grammar ends 60% below the next,\nand grows 4-fold"
    assert across == "grammar is smallest\non 3 of 3 datasets"


def test_two_datasets_make_no_trend(family_run, view_of):
    planned = plots.figures(view_of(report.select(family_run, ["fish", "ferns"])))
    with theme():
        grid = planned["families"].draw()
    assert (len(grid.panels), headings(grid)) == (8, [])
    assert not planned["size-against-r"].on_page


@pytest.mark.parametrize(
    ("sizes", "verdict"),
    [
        ({"rle": 50, "zstd": 50, "packed": 90}, ""),
        ({"rle": 50, "zstd": 60, "packed": 40}, ""),
        ({"a-very-long-1-plugin": 30, "a-very-long-2-plugin": 60, "rle": 40}, "25% below"),
    ],
)
def test_a_tie_or_plain_packing_is_no_win(builder, view_of, sizes, verdict):
    build = builder()
    points = {d: [build.dataset(f"x{d}", d=d)] for d in (1, 2, 4)}
    for d, (name,) in points.items():
        for codec, size in sizes.items():
            build.cell(name, "da", codec, size * d)
    build.sweep("x", points)
    with theme():
        text = plots.figures(view_of(build.run()))["families"].draw().panels[0].subtitle
    assert verdict in text if verdict else text == ""
