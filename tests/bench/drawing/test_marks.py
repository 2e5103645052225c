from matplotlib.colors import to_rgb

from tagbench import report


def looks(figure):
    return {
        line.get_label(): (line.get_color(), line.get_marker()) for line in figure.axes[0].lines
    }


def test_a_family_has_one_colour_and_marker_in_every_figure_and_run(family_run, curve_run):
    names = ("families", "sweep-flu", "dataset-fish", "overview", "size-against-r")
    first, *others = (
        looks(report.figure(report.select(family_run, arrays=["da"]), n)) for n in names
    )
    assert all(own.items() >= first.items() for own in others)
    assert len({colour for colour, _ in first.values()}) == len(first) == 5
    assert len({marker for _, marker in first.values()}) == 5
    assert looks(report.figure(curve_run, "access-virus"))["repair"] == first["grammar"]


def test_the_users_codec_is_the_darkest_and_thickest_line(curve_run):
    lines = report.figure(curve_run, "access-virus").axes[0].lines
    named = [line for line in lines if not line.get_label().startswith("_")]
    darkest = min(named, key=lambda line: sum(to_rgb(line.get_color())))
    assert darkest.get_label() == "mine, by b"
    assert [line for line in named if line.get_linewidth() >= darkest.get_linewidth()] == [darkest]
