"""Paints what a figure's panels show. Its coordinates are the figure's, in inches.

Dots of one style share one artist across the panels, since each artist costs matplotlib time.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import TransformedBbox

from tagbench.drawing.frames import frames
from tagbench.drawing.light_seaborn import light_seaborn
from tagbench.drawing.panels import DotStyle, Panel, line_style


def paint(figure: Figure, panels: Sequence[Panel]) -> None:
    """Add the panels to the figure. Call it once: it converts their lines and texts in place."""
    for artist in *frames(panels), *_dots(panels):
        artist.set_transform(figure.dpi_scale_trans)
        figure.add_artist(artist)
    _paint_curves(figure, panels)
    for panel in panels:
        for line in panel.lines:
            line.set_data(panel.in_inches(*line.get_data()).T)
        for text in panel.texts:
            text.set_position(tuple(panel.in_inches(*text.get_position())[0]))
        for artist in *_shades(panel), *panel.lines, *panel.texts:
            artist.set_transform(figure.dpi_scale_trans)
            figure.add_artist(artist)
        for line in panel.lines:  # guides and Pareto fronts run past the ends of the axes
            line.set_clip_box(TransformedBbox(panel.box, figure.dpi_scale_trans))


def _dots(panels: Sequence[Panel]) -> list[Line2D]:
    places: dict[DotStyle, list[list[float]]] = {}
    for panel in panels:
        for style, points in panel.dots.items():
            inches = panel.in_inches(*np.reshape(points, (-1, 2)).T).tolist()
            places.setdefault(style, []).extend(p for p in inches if panel.box.contains(*p))
    lines = []
    for (mark, size_factor, hollow), own in places.items():
        line = Line2D(*np.reshape(own, (-1, 2)).T, **line_style(mark, False, size_factor, hollow))
        line.set_zorder(3 + 1 / line.get_markersize())  # smaller markers on top
        lines.append(line)
    return lines


def _paint_curves(figure: Figure, panels: Sequence[Panel]) -> None:
    marks = [mark for panel in panels for mark, _ in panel.curves]
    if not marks:
        return
    paths = [
        panel.in_inches([point.x for point in points], [point.y for point in points])
        for panel in panels
        for _, points in panel.curves
    ]
    width, height = figure.get_size_inches()
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height), zorder=2)
    axes.set_axis_off()
    x, y = np.concatenate(paths).T
    units = np.repeat(range(len(paths)), list(map(len, paths)))
    with light_seaborn() as sns:
        sns.lineplot(x=x, y=y, units=units, estimator=None, sort=False, legend=False, ax=axes)
    for line, mark in zip(axes.lines, marks, strict=True):
        line.set(**line_style(mark, joined=True), clip_on=False)


def _shades(panel: Panel) -> list[Artist]:
    """The shaded rows, and the band round each curve."""
    shades: list[Artist] = []
    for row in panel.shaded_rows:
        ends = [panel.x.start, panel.x.end]
        corners = panel.in_inches([*ends, *ends[::-1]], np.repeat([row - 0.5, row + 0.5], 2))
        shades.append(Polygon(corners, color="0.92", linewidth=0, zorder=0))
    for mark, points in panel.curves:
        x, _, low, high = zip(*points, strict=True)
        if low != high:
            outline = panel.in_inches(x + x[::-1], low + high[::-1])
            shades.append(Polygon(outline, color=mark.colour, alpha=0.25, linewidth=0))
    return shades
