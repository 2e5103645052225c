"""Keeps the labels of points clear of the lines, the points and each other."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation

_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (-1, 1), (1, -1)])
_GAP = 4  # points between a point and its label


def place_labels(figure: Figure) -> None:
    """Move each annotation to the first side of its point that is free, or else to the freest."""
    gap = _GAP * figure.dpi / 72
    for ax in filter(lambda ax: ax.texts, figure.axes):
        taken = _inked(ax)
        for label in (text for text in ax.texts if isinstance(text, Annotation)):
            half = np.divide(label.get_window_extent().size, 2)
            centres = ax.transData.transform(label.xy) + _SIDES * (half + gap)
            room = (np.abs(centres[:, None] - taken) - half).max(axis=2).min(axis=1)
            edges = np.hstack([centres - half - ax.bbox.min, ax.bbox.max - centres - half])
            best = np.argmax(np.minimum(room, 0.8 * gap) + 2 * edges.min(axis=1).clip(max=0))
            x, y = _SIDES[best]
            label.xyann = _GAP * x, _GAP * y
            label.set(ha=["center", "left", "right"][x], va=["center", "bottom", "top"][y])
            taken = np.vstack([taken, centres[best], centres[best] + half * _SIDES])


def _inked(ax: Axes) -> np.ndarray:
    """The pixels of the panel's points, and some along each of its lines."""
    ax.autoscale_view()
    pixels = []
    for line in ax.lines:
        own = ax.transData.transform(line.get_path().vertices)
        steps = 2 if line.get_linestyle() == "None" else 12
        pixels += [own, np.linspace(own[:-1], own[1:], steps).reshape(-1, 2)]
    return np.vstack(pixels)
