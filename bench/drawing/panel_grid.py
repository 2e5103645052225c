"""A figure of panels at a journal's width, and its PDF and PNG.

Margins are set in inches, because matplotlib's layout engines would take most of a report's time.
Under a style with larger lettering, each such inch is longer by the zoom of the figure's options.
"""

import io
import math
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image
from pypdfium2 import PdfDocument

from tagbench.datasets import InputError
from tagbench.drawing.frames import SUBTITLE_HEIGHT
from tagbench.drawing.painting import paint
from tagbench.drawing.panels import Panel
from tagbench.drawing.style import OPTIONS, drawable

COLUMN, PAGE = 3.4, 7.0  # inches: one column of a two-column paper, and both
LETTER = 0.05  # inches, on average, at the size of a legend or a note
_LINE, _DPI = 0.135, 200
_NARROW, _NARROWEST = 0.8, 0.45  # a panel: where panels get fewer columns, and where it is refused


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    pdf: bytes
    png: bytes


class PanelGrid:
    """A title and a note on top, then panels in rows, then one legend for them all."""

    def __init__(
        self,
        title: str,
        note: str,
        panels: Sequence[str],
        legend: Mapping[str, Artist],
        *,
        x: str = "",
        y: str = "",
        columns: int | None = None,
        height: float | None = None,
        labels: float = 0,
        gap: float = 0.36,
        below: float = 0,
        headings: Sequence[str] = (),
        subtitles: Sequence[str] = (),
    ) -> None:
        """Lay out one panel for each title in `panels`.

        Lengths are in inches. `labels` is room for names left of the first column, and `gap` and
        `below` are room left of and under each panel. `headings` splits the panels into equal
        groups, each under its own heading. `subtitles` has up to two short lines for each panel.
        """
        self.caption = f"{title}. {note}"
        options, count = OPTIONS.get(), len(panels)
        inches = options.width or (COLUMN if count == 1 and labels + gap < 1.7 else PAGE)
        width = inches / options.zoom
        left = 0.05 + labels + (0.17 if y else 0)
        fitting = max(1, int((width - left - 0.1) / (gap + _NARROW)))
        self.columns = min(fitting, columns or (3 if count in (5, 6, 9) else min(count, 4)))
        groups = len(headings) or 1
        in_group = count // groups
        rows_in_group = math.ceil(in_group / self.columns)
        if columns != self.columns:
            self.columns = math.ceil(in_group / rows_in_group)
        rows = groups * rows_in_group
        tallest = (2.0 if rows == 1 else 1.6) / options.zoom
        height = height or min(tallest, 0.85 * ((width - left - 0.1) / self.columns - gap))
        over = 0.22 + (SUBTITLE_HEIGHT if subtitles else 0)
        down = over + height + 0.2 + below
        ys = textwrap.wrap(y, max(12, int(rows * down / LETTER / 1.15)))
        left += 0.14 * len(ys[1:])
        across = (width - left - 0.1) / self.columns
        if across - gap < _NARROWEST:
            needed = math.ceil(10 * options.zoom * (left + 0.25 + gap + _NARROWEST)) / 10
            raise InputError(
                f"{title}: no room is left for a panel; give --width {needed}in or more"
            )

        letters = int(width / LETTER) - 4
        titles = [] if options.bare else textwrap.wrap(drawable(title, 200), int(letters * 0.72))
        notes = [] if options.bare else textwrap.wrap(drawable(note, 900), letters)
        top = (0.08 if titles else 0) + 0.17 * len(titles) + _LINE * len(notes)
        names = [drawable(name, min(44, letters - 6)) for name in legend]
        legend_rows = _legend_rows(names, width)
        wrapped = [
            textwrap.wrap(drawable(text, 200), int((width - left) / LETTER * 0.8))
            for text in headings
        ]
        head = max((0.08 + 0.15 * len(lines) for lines in wrapped), default=0)
        bottom = 0.06 + 0.145 * legend_rows + (0.17 if x else 0)
        total = top + groups * head + rows * down + bottom

        figure = self.figure = Figure(figsize=(inches, total * options.zoom), dpi=_DPI)
        in_inches = Affine2D().scale(options.zoom) + figure.dpi_scale_trans
        write = partial(figure.text, transform=in_inches, linespacing=1.2)
        size, label_size = mpl.rcParams["font.size"], mpl.rcParams["axes.labelsize"]
        write(0.05, total - 0.05, "\n".join(titles), va="top", size=1.35 * size)
        write(0.05, total - 0.07 - 0.17 * len(titles), "\n".join(notes), va="top", alpha=0.7)
        for group, lines in enumerate(wrapped):
            y0 = total - top - group * (head + rows_in_group * down) - 0.08
            write(left, y0, "\n".join(lines), va="top", size=label_size, weight="bold")
        half = 0.58 * LETTER * len(x)
        middle = min(left + gap / 2 + across * self.columns / 2, width - half)
        write(middle, bottom - 0.1, x, ha="center", size=label_size)
        centre = bottom + rows * down / 2
        write(0.04, centre, "\n".join(ys), size=label_size, rotation=90, va="center", ma="center")
        if legend:
            figure.legend(
                list(legend.values()),
                [" " + name for name in names],  # matplotlib hides a label that starts with _
                loc="lower center",
                bbox_to_anchor=(0.5, 0),
                ncols=math.ceil(len(names) / legend_rows),
                borderaxespad=0.1,
                handletextpad=0.2,
                columnspacing=1.2,
                labelspacing=0.25,
            )
        self.panels: list[Panel] = []
        for i, name in enumerate(panels):
            group, place = divmod(i, in_group)
            row, column = divmod(place, self.columns)
            above = top + (group + 1) * head + (group * rows_in_group + row) * down
            bounds = (
                left + column * across + gap,
                total - above - over - height,
                across - gap,
                height,
            )
            box = Bbox.from_bounds(*(length * options.zoom for length in bounds))
            name = drawable(name, int((across - gap) / LETTER / 1.15))
            self.panels.append(Panel(box, name, subtitles[i] if subtitles else None))

    def share_axes(self, names: str) -> None:
        """Give all panels one range on the log axes "x", "y" or "xy", labelled at the edges."""
        for name in names:
            scales = [getattr(panel, name) for panel in self.panels]
            start, end = min(own.start for own in scales), max(own.end for own in scales)
            for i, panel in enumerate(self.panels):
                panel.set_log_range(name, start, end)
                is_lowest, is_first = i + self.columns >= len(self.panels), i % self.columns == 0
                if not (is_lowest if name == "x" else is_first):
                    setattr(panel, name, replace(getattr(panel, name), labelled=False))

    def picture(self, name: str) -> Picture:
        """Draw the figure once, as a PDF. Rasterising that is far faster than drawing it again."""
        paint(self.figure, [panel for panel in self.panels if panel.is_visible])
        pdf, png = io.BytesIO(), io.BytesIO()
        blank = {"CreationDate": None, "Creator": None, "Producer": None}
        self.figure.savefig(pdf, format="pdf", metadata=blank)
        with closing(PdfDocument(pdf.getvalue())) as document:
            image = document[0].render(scale=_DPI / 72, rev_byteorder=True).to_pil()
            _paletted(image).save(png, "png", dpi=(_DPI, _DPI), compress_level=3)
        return Picture(name, self.caption, pdf.getvalue(), png.getvalue())


def _legend_rows(names: Sequence[str], width: float) -> int:
    """The fewest that let the columns fit, each as wide as its longest name."""
    for rows in range(1, len(names)):
        columns = np.array_split([len(name) for name in names], math.ceil(len(names) / rows))
        if sum(LETTER * column.max() + 0.4 for column in columns) <= width:
            return rows
    return len(names)


def _paletted(image: Image.Image) -> Image.Image:
    """A third of the bytes. The quantiser averages near-whites, so the background is put back."""
    background = np.asarray(image.crop((0, 0, 1, 1)))[0, 0]
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.array(image.getpalette(), np.uint8).reshape(-1, 3)
    palette[np.asarray(image.crop((0, 0, 1, 1)))[0, 0]] = background
    image.putpalette(palette.tobytes())
    return image
