"""A figure of panels at a journal's width, on which seaborn draws.

seaborn's own FacetGrid would go through pyplot, and so into the caller's session.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from tagbench.datasets import InputError
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.lettering import drawable, em, letter, wrapped
from tagbench.drawing.marks import Mark
from tagbench.drawing.text import shorten
from tagbench.drawing.ticks import set_log_ticks
from tagbench.drawing.view import RunView

AXIS_LABELS = {"r": "BWT runs r", "d": "documents d", "n": "symbols n"}
_COLUMN, _PAGE = 3.4, 7.0  # inches: one column of a two-column paper, and both
# In ems: the least width and height of a panel, the room for the y axis, for a panel's title
# and for a block's x axis, and the height of a named row.
_NARROWEST, _LOWEST, _LEFT, _ABOVE, _BELOW, _ROW = 5.6, 6, 5, 2.2, 3, 1.2
_LONGEST_NAME = 40
Labels = str | Mapping[str, str]


class PanelGrid:
    """A panel for each array of a tidy frame. Iterating gives each Axes with its part of the frame.

    Parameters
    ----------
    x, y
        The labels of the axes, or a label for each block.
    panel
        The column whose values are the panels' titles.
    block
        A column that splits the panels into blocks. Each starts a row, and shares its own axes.
    names
        A column whose values are listed down the y axis, and need room.
    """

    def __init__(
        self,
        view: RunView,
        frame: pd.DataFrame,
        x: Labels,
        y: Labels = "",
        panel: str = "array",
        block: str | None = None,
        names: str | None = None,
    ) -> None:
        self._is_bare = view.options.bare
        titles = list(frame[panel].unique())
        blocks = list(frame.groupby(block, sort=False)) if block else [("", frame)]
        listed = [drawable(name, _LONGEST_NAME) for name in frame[names].unique()] if names else []
        has_labels = "setting" in frame and bool((frame["setting"] != "").any())
        width, self._columns, self._width = _across(view.options.inches, titles, listed, has_labels)
        columns, rows = self._columns, math.ceil(len(titles) / self._columns)
        all_rows = rows * len(blocks)
        height = max(min(0.8 * self._width, 2.3 if all_rows == 1 else 1.6), _LOWEST * em())
        self._height = _ROW * em() * (len(listed) + 0.5) if names else height
        # Where there are several blocks, the layout leaves room for an x axis under every row.
        below = _BELOW * em() * (all_rows if len(blocks) > 1 else 1)
        total = all_rows * (self._height + _ABOVE * em()) + below
        self.figure = ReportFigure(figsize=(width, total))
        places = self.figure.add_gridspec(all_rows, columns)
        self._blocks: list[dict[int, tuple[Axes, pd.DataFrame]]] = []
        for number, (key, own) in enumerate(blocks):
            labels = [label if isinstance(label, str) else label[str(key)] for label in (x, y)]
            panels, first = {}, None
            for place, title in enumerate(titles):
                if len(part := own[own[panel] == title]):
                    spot = places[number * rows * columns + place]
                    ax = self.figure.add_subplot(spot, sharex=first, sharey=first)
                    ax.set(xlabel=labels[0], ylabel=labels[1] or " ")  # or seaborn sets its own
                    lines = wrapped(shorten(title, 60), self._width, "axes.titlesize")
                    ax.set_title(lines, linespacing=1)
                    panels[place], first = (ax, part), first or ax
            self._blocks.append(panels)

    def __iter__(self) -> Iterator[tuple[Axes, pd.DataFrame]]:
        return (panel for block in self._blocks for panel in block.values())

    def finish(
        self, title: str, note: str = "", legend: Mapping[str, Mark] | None = None, log: str = "xy"
    ) -> ReportFigure:
        """Set the axes of `log` to a log scale, and add the legend, the title and the note."""
        for block in self._blocks:
            first, _ = next(iter(block.values()))
            if "x" in log:
                first.set_xscale("log")
                set_log_ticks(first.xaxis, self._width / (3.2 * em()))
            if "y" in log:
                first.set_yscale("log")
                set_log_ticks(first.yaxis, self._height / (2 * em()))
            self._label_edges({place: ax for place, (ax, _) in block.items()})
        for line in (line for ax, _ in self for line in ax.lines):  # smaller in a narrow panel
            line.set_markersize(line.get_markersize() * min(1, 0.35 + self._width / 2))
        below = self._add_legend(legend) if legend else 0
        above = 0 if self._is_bare else self._add_heading(title, note)
        total = self.figure.get_figheight() + above + below
        self.figure.set_figheight(total)
        rect = (0, below / total, 1, 1 - above / total)
        self.figure.set_layout_engine(TightLayoutEngine(pad=0.4, w_pad=0.8, h_pad=0.6, rect=rect))
        self.figure.caption = f"{title}. {note}".strip()
        return self.figure

    def _label_edges(self, axes: Mapping[int, Axes]) -> None:
        """A row has one y axis, and a block one x label, under the middle of its last row."""
        columns = self._columns
        last_row = [place for place in axes if place // columns == max(axes) // columns]
        middle = min(last_row, key=lambda place: abs(place % columns - (columns - 1) // 2))
        room = min(columns, 2 * (middle % columns + 1)) * self._width
        for place, ax in axes.items():
            is_first = place == min(own for own in axes if own // columns == place // columns)
            is_lowest = place + columns not in axes
            ax.tick_params(labelleft=is_first, labelbottom=is_lowest)
            if mpl.rcParams["axes.grid"]:  # which shows the ticks of the inner panels well enough
                ax.tick_params(left=is_first, bottom=is_lowest)
            _fit_label(ax.yaxis, self._height + 2 * em() if is_first else 0)
            _fit_label(ax.xaxis, room if place == middle else 0)
        if columns % 2 == 0:
            axes[middle].xaxis.label.set_x(1)

    def _add_legend(self, marks: Mapping[str, Mark]) -> float:
        """In as few rows as fit. Gives its height in inches."""
        width, size = self.figure.get_figwidth(), "legend.fontsize"
        labels = [drawable(name, min(70, int(width / letter(size)) - 8)) for name in marks]
        # matplotlib hides a label that starts with _.
        labels = [f" {label}" if label.startswith("_") else label for label in labels]
        gaps: list[Any] = ["legend.handlelength", "legend.handletextpad", "legend.columnspacing"]
        around = sum(mpl.rcParams[key] for key in gaps)
        widths = [letter(size) * len(label) + around * em(size) for label in labels]
        for rows in range(1, len(labels) + 1):
            columns = np.array_split(widths, math.ceil(len(labels) / rows))
            if sum(map(max, columns)) <= width:
                break
        handles = [Line2D([], [], **mark) for mark in marks.values()]
        legend = self.figure.legend(handles, labels, loc="lower center", ncols=len(columns))
        return legend.get_window_extent().height / self.figure.dpi + 0.02

    def _add_heading(self, title: str, note: str) -> float:
        """Gives its height in inches."""
        figure, height, room = self.figure, 0.04, self.figure.get_figwidth() - 0.1
        for text in (
            figure.suptitle(wrapped(shorten(title, 200), room, "figure.titlesize"), x=0, y=1),
            figure.text(0, 1, wrapped(shorten(note, 900), room, "font.size"), alpha=0.75),
        ):
            text.set(ha="left", va="top", linespacing=1.15, in_layout=False)
            text.set_transform(offset_copy(figure.transFigure, figure, 0.04, -height))
            height += text.get_window_extent().height / figure.dpi + 0.04
        return height


def _across(
    inches: float | None, titles: Sequence[str], listed: Sequence[str], has_labels: bool
) -> tuple[float, int, float]:
    """The width of the figure, the number of its columns, and the width of a panel."""
    left = max([_LEFT * em(), *(letter() * len(name) + em() for name in listed)])
    width = inches or (_COLUMN if len(titles) == 1 and left < 1.5 else _PAGE)
    if width < (needed := left + _NARROWEST * em()):
        needed = math.ceil(10 * needed) / 10
        raise InputError(f"no room is left for a panel; give --width {needed}in or more")
    # A panel has room for most of its title, and for the labels of its curves.
    title = min(max(map(len, titles)), 20) * letter("axes.titlesize")
    fitting = int((width - left) / max(title, _NARROWEST * em() * (1.4 if has_labels else 1)))
    rows = math.ceil(len(titles) / min(max(fitting, 1), 4))
    columns = math.ceil(len(titles) / rows)
    return width, columns, (width - left) / columns


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """List these names down the y axis, the first at 0."""
    ax.set_yticks(range(len(names)), [drawable(name, _LONGEST_NAME) for name in names])
    ax.set_ylim(len(names) - 0.3, -0.7)


def _fit_label(axis: Axis, inches: float) -> None:
    """Wrap its label to that length, or drop it if there is none."""
    axis.set_label_text(wrapped(shorten(axis.get_label_text(), 120), inches) if inches else "")
    if not axis.get_label_text():
        axis.set_label_coords(0, 0)  # or each drawing would work out a place for it
