import pytest

from tagbench import report
from tagbench.drawing.marks import marks
from tagbench.drawing.style import theme
from tagbench.report import size_plots


def test_a_sweep_shows_medians_their_spread_and_what_was_fixed(plain_run, figures):
    grid = figures(plain_run, "bytes")[0]["sweep-copies"]
    (panel,) = grid.panels
    repair, packed = (points for _, points in panel.curves)
    constant, linear = panel.lines
    assert [point.x for point in packed] == [4, 16, 64, 256]
    assert [point.y for point in repair] == [200, 400, 800, 1600]
    assert list(constant.get_ydata()) == pytest.approx([200] * 4)
    assert list(linear.get_ydata()) == pytest.approx([200, 800, 3200, 12800])
    assert (repair[0].low, repair[0].high, repair[-1].low, repair[-1].high) == (
        180,
        220,
        1440,
        1760,
    )
    assert panel.x.is_log and panel.y.is_log
    assert "Varied: the number of copies (copies), from 4 to 256." in grid.caption
    assert "Held fixed: the length of the repeated word (period = 999)." in grid.caption
    assert grid.caption.startswith("copies (periodic): size against d.")


def test_forty_codecs_are_told_apart_in_a_legend_that_fits(wide_run, figures):
    grid = figures(report.select(wide_run, codecs=["*"]))[0]["sweep-wide"]
    (panel,) = grid.panels
    assert len(drawn(panel)) == 40
    with theme():
        legend = grid.figure.legends[0].get_window_extent()
    assert 0 <= legend.x0 < legend.x1 <= grid.figure.bbox.x1
    assert legend.y1 < panel.box.y0 * grid.figure.dpi


def drawn(panel):
    """The marked points, by colour and marker."""
    return {(s.mark.colour, s.mark.marker): list(map(list, own)) for s, own in panel.dots.items()}


def mark_of(codec):
    mark = marks({codec: "general"})[codec]
    return mark.colour, mark.marker


def legend(grid):
    return [text.get_text().strip() for text in grid.figure.legends[0].get_texts()]


def test_every_family_has_a_line_and_each_point_its_member(family_run, figures):
    grid = figures(family_run, "bytes")[0]["sweep-flu"]
    points = drawn(grid.panels[0])
    assert points[mark_of("repair")] == [[4, 600], [16, 1200]]
    assert points[mark_of("delta+repair")] == [[64, 1600]]
    assert [point.y for point in grid.panels[0].curves[2][1]] == [600, 1200, 1600]
    assert legend(grid)[:6] == [
        *("run-length: rle", "differential: delta", "grammar: repair", "grammar: delta+repair"),
        *("zstd", "packed"),
    ]


def test_named_codecs_are_drawn_even_if_they_lose(family_run, view_of):
    view = view_of(report.select(family_run, codecs=["zstd", "delta+zstd"]))
    with theme():
        grid = size_plots.along(view, view.sweeps[0])
    assert drawn(grid.panels[0]).keys() == {mark_of("zstd"), mark_of("delta+zstd")}


def test_a_sweep_is_redrawn_against_another_axis_unless_that_is_constant(
    family_run, plain_run, view_of
):
    views = view_of(family_run, "bytes", "r"), view_of(plain_run, "bytes", "r")
    with theme():
        moved, kept = (size_plots.along(view, view.sweeps[0]) for view in views)
    assert drawn(moved.panels[0])[mark_of("zstd")] == [[200, 1000], [400, 2000], [800, 4000]]
    assert moved.caption.startswith("flu: size against r. Varied: the number of documents")
    assert "size against d" in kept.caption
    assert "r is constant" in kept.caption


def test_datasets_are_compared_only_under_codecs_that_all_met(family_run, figures):
    grids = figures(family_run)[0]
    points = drawn(grids["size-against-r"].panels[1])
    assert points[mark_of("delta+repair")] == [[800, 1600], [1000, 2000], [4000, 8000]]
    assert len(points) == 5
    assert all(len(own) == 3 for own in points.values())
    assert "as they ran other codecs: human." in grids["size-against-r"].caption
