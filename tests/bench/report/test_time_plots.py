from tagbench.drawing.style import theme
from tagbench.report import time_plots


def test_the_figure_has_the_front_the_spread_the_designs_and_the_cache(asked_run, view_of):
    with theme():
        grid = time_plots.query_figure(view_of(asked_run), "virus", "distinct")
    steps, *lines = grid.panels[0].lines
    assert steps.get_xydata()[1:-1].tolist() == [[100, 3200], [2000, 320]]
    assert [[2000, 288], [2000, 352]] in [line.get_xydata().round().tolist() for line in lines]
    dots = grid.panels[0].dots
    assert [x for style in dots if not style.hollow for x, _ in dots[style]] == [90_000]
    legend = {text.get_text().strip() for text in grid.figure.legends[0].get_texts()}
    assert {"store: rle", "sampled", "locate", "hollow: in cache"} <= legend


def test_the_whole_cost_comes_first_and_the_share_under_it(whole_run, view_of):
    with theme():
        whole, _, share, _ = time_plots.query_figure(view_of(whole_run), "virus", "values").panels
    front = [[1100, 13_200], [3000, 10_320], [6000, 1320]]
    assert whole.lines[0].get_xydata()[1:-1].tolist() == front
    assert list(whole.lines[-1].get_xdata()) == [6000, 94_000]  # ringed, as move tables
    assert share.lines[0].get_xydata()[1:-1].tolist() == [[100, 3200], [2000, 320]]
