"""A painted panel is compared with matplotlib's own Axes, in the same place and style."""

import subprocess
import sys

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

from tagbench.drawing.growth import Point
from tagbench.drawing.marks import BLUE, RED, Mark
from tagbench.drawing.painting import paint
from tagbench.drawing.panels import Panel, guide, line_style
from tagbench.drawing.scales import linear_scale, named_rows
from tagbench.drawing.style import theme

CURVE = [Point(2, 30, 20, 50), Point(40, 900, 700, 1000), Point(800, 2000, 1500, 4000)]
LINE, DOT = Mark(BLUE, ""), Mark(RED, "s")
BOXED = """
xtick.direction: in
ytick.direction: inout
xtick.top: True
ytick.right: True
xtick.major.size: 6
ytick.major.size: 6
xtick.color: green
axes.spines.top: True
axes.spines.right: True
axes.titlelocation: left
axes.titlecolor: red
axes.facecolor: yellow
axes.grid: False
"""


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba(), int)


def ours(dot):
    panel = Panel(Bbox.from_bounds(0.5, 0.5, 2, 1), "da")
    panel.add_curves([(LINE, CURVE)])
    panel.add_dots([dot, 0, 1e9], [100, 100, 100], DOT)  # two lie outside
    panel.lines.append(guide([1e-3, 1e9], [1e-3, 1e9]))
    paint(figure := Figure((3, 2), dpi=200), [panel])
    return panel, pixels(figure)


def matplotlibs(panel, dot):
    axes = Figure((3, 2), dpi=200).add_axes((0.5 / 3, 0.5 / 2, 2 / 3, 1 / 2), title="da")
    x, y, low, high = zip(*CURVE, strict=True)
    axes.loglog(x, y, **line_style(LINE, joined=True))
    axes.fill_between(x, low, high, color=BLUE, alpha=0.25, linewidth=0)
    axes.plot([dot], [100], **line_style(DOT, joined=False))
    axes.add_line(guide([1e-3, 1e9], [1e-3, 1e9]))
    for axis, scale in (axes.xaxis, panel.x), (axes.yaxis, panel.y):
        axis.set_ticks(list(scale.ticks), list(scale.ticks.values()))
        axis.set_minor_locator(NullLocator())
    axes.set(xlim=(panel.x.start, panel.x.end), ylim=(panel.y.start, panel.y.end))
    return pixels(axes.figure)


def differing_pixels(one, other):
    """Those that match no neighbour in the other picture, as a line may snap to the next pixel."""
    shifts = [(down, across) for down in (-1, 0, 1) for across in (-1, 0, 1)]
    distances = [abs(one - np.roll(other, shift, (0, 1))).max(axis=2) for shift in shifts]
    return int((np.min(distances, axis=0) > 100).sum())


@pytest.mark.parametrize("style", [None, "ggplot", "dark_background", "boxed"])
def test_a_panel_looks_like_matplotlibs_axes(style, tmp_path):
    if style == "boxed":
        (style := tmp_path / "boxed").write_text(BOXED)
    with theme(style=style):
        panel, picture = ours(dot=100)
        right, wrong = matplotlibs(panel, dot=100), matplotlibs(panel, dot=120)
    assert differing_pixels(picture, right) + differing_pixels(right, picture) <= 25
    assert differing_pixels(picture, wrong) > 50


def test_ticks_are_labelled_with_their_values():
    panel = Panel(Bbox.unit(), "")
    panel.log_axis("y", [30, 20_000])
    assert panel.y.ticks == {100: "100", 1000: "1k", 10_000: "10k"}
    assert list(linear_scale(-0.35, 1.05).ticks.values())[:3] == ["\N{MINUS SIGN}0.3", "0", "0.3"]
    with theme():
        rows = named_rows(["first", "second"])
    assert rows.ticks == {0: "first", 1: "second"}
    assert rows.fractions([0]) > rows.fractions([1])


def test_seaborn_is_loaded_without_scipy_and_stays_whole_for_the_user():
    program = """
import sys
from matplotlib.figure import Figure
from tagbench.drawing.light_seaborn import light_seaborn
for _ in range(2):
    with light_seaborn() as ours:
        ours.lineplot(x=[1, 2], y=[1, 2], ax=Figure().add_subplot())
assert "scipy.stats" not in sys.modules
import seaborn
seaborn.kdeplot([1, 2, 4], cumulative=True, ax=Figure().add_subplot())  # this needs SciPy
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_another_thread_can_import_scipy_while_seaborn_draws():
    program = """
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from tagbench.drawing.light_seaborn import light_seaborn
with ThreadPoolExecutor(1) as other:
    other.submit(int).result()  # starts the thread
    with light_seaborn():
        other.submit(import_module, "scipy.stats").result()
"""
    subprocess.run([sys.executable, "-c", program], check=True)
