"""A figure of panels at a journal's width, on which seaborn draws.

seaborn's own FacetGrid would go through pyplot, and so into the caller's session.
"""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from tagbench.datasets import InputError
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.marks import Mark
from tagbench.drawing.style import drawable
from tagbench.drawing.text import brief
from tagbench.drawing.view import RunView

AXIS_LABELS = {"r": "BWT runs r", "d": "documents d", "n": "symbols n"}
_COLUMN, _PAGE = 3.4, 7.0  # inches: one column of a two-column paper, and both
# In ems of the labels' font: a letter on average, the least width of a panel, the room for the y
# axis, the room for a panel's title and ticks, and the height of a named row.
_LETTER, _NARROWEST, _LEFT, _AROUND, _ROW = 0.5, 5.6, 5, 3.6, 1.2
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
        self._view = view
        self._em = em = _points("axes.labelsize") / 72
        titles = list(frame[panel].unique())
        listed = [drawable(name, 40) for name in frame[names].unique()] if names else []
        left = em * max([_LEFT, *(_LETTER * len(name) + 1 for name in listed)])
        width = view.options.inches or (_COLUMN if len(titles) == 1 and left < 1.5 else _PAGE)
        fitting = min(4, int((width - left) / (_NARROWEST * em)))
        if fitting < 1:
            needed = math.ceil(10 * (left + _NARROWEST * em)) / 10
            raise InputError(f"no room is left for a panel; give --width {needed}in or more")
        rows = math.ceil(len(titles) / fitting)
        self._columns = columns = math.ceil(len(titles) / rows)
        self._panel_width = (width - left) / columns
        blocks = list(frame.groupby(block, sort=False)) if block else [("", frame)]
        tallest = 2.3 if rows * len(blocks) == 1 else 1.6
        height = min(max(0.8 * self._panel_width, 7 * em), tallest)
        self._height = _ROW * em * (len(listed) + 0.5) if names else height

        total = len(blocks) * (rows * (self._height + _AROUND * em) + 1.3 * em)
        self._layout = ConstrainedLayoutEngine(w_pad=0.03, h_pad=0.03, wspace=0, hspace=0)
        self.figure = ReportFigure(figsize=(width, total), layout=self._layout)
        places = self.figure.add_gridspec(rows * len(blocks), columns)
        self._blocks: list[dict[int, tuple[Axes, pd.DataFrame]]] = []
        for number, (key, own) in enumerate(blocks):
            labels = [label if isinstance(label, str) else label[str(key)] for label in (x, y)]
            panels, first = {}, None
            for title, part in own.groupby(panel, sort=False):
                place = titles.index(title)
                spot = places[number * rows * columns + place]
                ax = self.figure.add_subplot(spot, sharex=first, sharey=first)
                ax.set(xlabel=labels[0], ylabel=labels[1] or " ")  # or seaborn would set its own
                room = self._panel_width / (_LETTER * _points("axes.titlesize") / 72)
                ax.set_title(self._wrapped(str(title), room, 60))
                panels[place], first = (ax, part), first or ax
            self._blocks.append(dict(sorted(panels.items())))

    def __iter__(self) -> Iterator[tuple[Axes, pd.DataFrame]]:
        return (panel for block in self._blocks for panel in block.values())

    def finish(
        self, title: str, note: str = "", legend: Mapping[str, Mark] | None = None, log: str = "xy"
    ) -> ReportFigure:
        """Set the axes of `log` to a log scale, and add the legend, the title and the note."""
        for block in self._blocks:
            first, _ = next(iter(block.values()))
            for name in log:
                first.set(**{f"{name}scale": "log"})  # type: ignore[arg-type]
                length = self._panel_width / 3.2 if name == "x" else self._height / 2
                _set_log_ticks(getattr(first, f"{name}axis"), length / self._em)
            self._label_edges({place: ax for place, (ax, _) in block.items()})
        below = self._add_legend(legend) if legend else 0
        above = 0 if self._view.options.bare else self._add_heading(title, note)
        total = self.figure.get_figheight() + above + below
        self.figure.set_figheight(total)
        self._layout.set(rect=(0, 0, 1, 1 - above / total))
        self.figure.caption = f"{title}. {note}".strip()
        return self.figure

    def _label_edges(self, axes: Mapping[int, Axes]) -> None:
        """A row has one y axis, and a block one x label, under the middle of its last row."""
        columns = self._columns
        last_row = [place for place in axes if place // columns == max(axes) // columns]
        middle = min(last_row, key=lambda place: abs(place % columns - (columns - 1) // 2))
        for place, ax in axes.items():
            is_first = place == min(own for own in axes if own // columns == place // columns)
            ax.tick_params(labelleft=is_first, labelbottom=place + columns not in axes)
            self._label(ax.yaxis, is_first, self._height + 3 * self._em)
            self._label(ax.xaxis, place == middle, min(columns, 2 * (place % columns + 1)) * self._panel_width)
        if columns % 2 == 0:
            axes[middle].xaxis.label.set_x(1)

    def _label(self, axis: Axis, is_shown: bool, inches: float) -> None:
        text = axis.get_label_text().strip() if is_shown else ""
        axis.set_label_text(self._wrapped(text, inches / (_LETTER * self._em)))
        if not text:
            axis.set_label_coords(0, 0)  # or each drawing would work out a place for it

    def _wrapped(self, text: str, letters: float, longest: int = 90) -> str:
        lines = (textwrap.wrap(line[:longest], int(letters)) for line in text.split("\n"))
        return "\n".join(drawable(line) for own in lines for line in own)

    def _add_legend(self, marks: Mapping[str, Mark]) -> float:
        """In as many columns as fit. Gives its height in inches."""
        width = self.figure.get_figwidth()
        letters = int(width / (_LETTER * _points("legend.fontsize") / 72)) - 8
        handles = [Line2D([], [], **mark) for mark in marks.values()]
        # matplotlib hides a label that starts with _.
        labels = [
            drawable(name, min(letters, 60)).replace("_", " _", name[:1] == "_") for name in marks
        ]
        for rows in range(math.ceil(len(labels) / 8), len(labels) + 1):
            columns = math.ceil(len(labels) / rows)
            if rows > 1 and columns == math.ceil(len(labels) / (rows - 1)) and rows < len(labels):
                continue
            legend = self.figure.legend(handles, labels, loc="outside lower center", ncols=columns)
            box = legend.get_window_extent()
            if box.width <= 0.98 * width * self.figure.dpi or rows == len(labels):
                break
            legend.remove()
        return box.height / self.figure.dpi + 0.06

    def _add_heading(self, title: str, note: str) -> float:
        """Gives its height in inches."""
        height = 0.04
        for text, look in (title, {"size": "large", "weight": "bold"}), (note, {"alpha": 0.75}):
            offset = mpl.transforms.offset_copy(self.figure.transFigure, self.figure, 0.04, -height)
            placed: dict[str, Any] = {"transform": offset, "ha": "left", "va": "top", "wrap": True}
            words = " ".join(drawable(word, 40) for word in text.split(" ")[:150])
            write = self.figure.suptitle if text is title else self.figure.text
            drawn = (
                write(t=words, x=0, y=1, **placed, **look)
                if text is title
                else write(0, 1, words, **placed, **look)
            )
            height += drawn.get_window_extent().height / self.figure.dpi + 0.04
        return height


def _points(key: Any) -> float:
    return float(mpl.font_manager.FontProperties(size=mpl.rcParams[key]).get_size_in_points())


def _set_log_ticks(axis: Axis, most: float) -> None:
    """At most about `most` ticks, written as 300, 1k and 3k."""
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high / low)
    steps = next((own for own in [(1, 2, 5), (1, 3)] if decades * len(own) <= max(most, 2.5)), (1,))
    count = max(2, int(most)) if len(steps) == 1 else 99
    axis.set_major_locator(LogLocator(subs=steps, numticks=count))
    axis.set_major_formatter(FuncFormatter(lambda value, _: brief(value, 4)))
    axis.set_minor_formatter(NullFormatter())
    if not mpl.rcParams[f"{axis.axis_name}tick.minor.visible"]:  # type: ignore[attr-defined, index]
        axis.set_minor_locator(NullLocator())


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """List these names down the y axis, the first at 0."""
    ax.set_yticks(range(len(names)), [drawable(name, 40) for name in names])
    ax.set_ylim(len(names) - 0.3, -0.7)
