from dataclasses import replace
from itertools import combinations

from tagbench import report


def test_the_figure_has_the_front_the_spread_and_the_cache(asked_run, lines_of, legend_of):
    figure = report.figure(asked_run, "queries-distinct-virus")
    lines, (bars, *_) = lines_of(figure.axes[0]), figure.axes[0].collections
    assert lines["_front"] == [[100, 3200], [2000, 320]]
    assert [[2000, 288], [2000, 352]] in [bar.round().tolist() for bar in bars.get_segments()]
    assert sorted(x for x, _ in lines["_in cache"]) == [100, 2000, 5000]
    assert {"rle", "sampled", "locate", "hollow: fits in cache"} <= set(legend_of(figure))


def test_the_whole_cost_comes_first_and_the_share_under_it(whole_run, lines_of):
    whole, _, share, _ = map(lines_of, report.figure(whole_run, "queries-values-virus").axes)
    assert whole["_front"] == [[1100, 13_200], [3000, 10_320], [6000, 1320]]
    assert [x for x, _ in whole["_move table"]] == [6000, 94_000]
    assert share["_front"] == [[100, 3200], [2000, 320]]


def test_a_query_plot_takes_the_unit_and_fits_a_column_with_no_heading(whole_run, lines_of):
    figure = report.figure(whole_run, "queries-values-virus", "bits-per-run", bare=True, width=3.3)
    assert lines_of(figure.axes[0])["_front"][0] == [88, 13_200]
    assert figure.texts == []
    assert figure.get_figwidth() == 3.3
    assert figure.get_figheight() < 4.5


def test_a_codec_is_one_line_through_its_settings(curve_run, lines_of, legend_of):
    figure = report.figure(curve_run, "access-virus", "bytes")
    (ax,) = figure.axes
    assert legend_of(figure) == ["repair", "zstd, by level and block", "mine, by b", "Pareto front"]
    assert lines_of(ax)["mine, by b"] == [[1000 + 4096 // b, 10 * b] for b in (1, 4, 16, 64, 256)]
    front, faint = (line for line in ax.lines if line.get_label().startswith("zstd"))
    assert front.get_xydata().tolist() == [[600, 800], [800, 400]]
    assert (sorted(faint.get_xdata()), faint.get_linestyle()) == ([700, 900], "None")
    assert {text.get_text(): text.xy[0] for text in ax.texts} == {
        **{str(b): 1000 + 4096 // b for b in (1, 4, 16, 64, 256)},
        **{"9, 64": 600, "9, 8": 800},
    }
    figure.freeze_layout()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_curve_can_be_renamed_and_a_renamed_setting_stands_alone(curve_run, legend_of):
    names = {"mine": "C++ (ours)", "zstd:level=1,block=8": "fast"}
    legend = legend_of(report.figure(curve_run, "access-virus", names=names))
    assert {"C++ (ours), by b", "fast", "zstd, by level and block"} <= set(legend)


def test_a_default_takes_its_place_among_the_settings(builder):
    build = builder()
    for spec, level in {"zstd": 19, "zstd:level=22": 22, "zstd:level=3": 3}.items():
        build.cell("x", "da", spec, 100 - level)
        build.info["codecs"][spec]["parameters"] = [{"name": "zstd", "level": level, "block": 0}]
    assert report.table(build.run(), "speed-x")["setting"].tolist() == ["3", "19", "22"] * 2


def test_speed_is_drawn_against_size_on_disk(curve_run, lines_of):
    encode, decode = report.figure(curve_run, "speed-virus").axes
    assert [lines_of(ax)["repair"] for ax in (encode, decode)] == [[[0.3, 4]], [[0.3, 8]]]
    assert decode.get_xlabel() == "size on disk (bits per symbol)"


def test_a_hundred_specs_have_one_legend_entry_and_two_labels(builder, legend_of):
    build = builder()
    for a, b in ((a, b) for a in range(10) for b in range(10)):
        size = 1000 + 90 * a + b
        build.cell("x", "da", f"mine:a={a},b={b}", size, access_bytes=size, access_ns=99.0 - a + b)
    figure = report.figure(build.run(), "access-x", width="3.3in")
    assert legend_of(figure) == ["mine, by a and b", "Pareto front"]
    assert [text.get_text() for text in figure.axes[0].texts] == ["0, 0", "9, 0"]


def test_each_run_has_its_own_panels_and_front(curve_run, lines_of):
    halves = [report.select(curve_run, codecs=[codecs]) for codecs in ("[rz]*", "mine*")]
    figure = report.figure(report.merge(halves, ["ours", "new"]), "access-virus", "bytes")
    new, ours = figure.axes
    assert [ax.get_xlabel().split()[-1] for ax in (new, ours)] == ["new", "ours"]
    assert lines_of(new).keys() == {"mine, by b", "_front"}
    assert lines_of(ours)["_front"] == [[600, 800], [800, 400], [2000, 300]]
    assert "name all the codecs in one run" in figure.caption


def test_a_python_call_for_each_interval_is_named(asked_run, legend_of):
    slow = (asked_run.queries["codec"] == "rle").astype("Int64")
    run = replace(asked_run, queries=asked_run.queries.assign(per_interval=slow))
    figure = report.figure(run, "queries-distinct-virus")
    assert [own for own in legend_of(figure) if "Python" in own] == [
        "rle (one Python call for each interval)"
    ]
    for name in ("queries-distinct-virus", "choices-virus"):
        marked = report.table(run, name).query("remark == 'per interval'")
        assert set(marked.index.get_level_values("codec")) == {"rle"}
