"""A figure of panels at a journal's width, and its PDF and PNG.

Margins are set in inches, because matplotlib's layout engines would take most of a report's time.
"""

import io
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from tagbench.drawing.text import printable, shorten

COLUMN, PAGE = 3.4, 7.0  # inches: one column of a two-column paper, and both
FONT = "STIXGeneral"  # comes with matplotlib, so every machine draws the same figure
LETTER = 0.05  # inches, on average, at the size of a legend or a note
_LINE, _DPI = 0.135, 200
_STYLE = {
    "font.family": FONT,
    "font.size": 8,
    "text.parse_math": False,
    "pdf.fonttype": 42,
    "axes.titlesize": 9,
    "axes.titlepad": 3,
    "axes.titley": 1.0,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "0.92",
    "grid.linewidth": 0.4,
    "lines.linewidth": 0.9,
    "lines.markersize": 4.2,
    "lines.markeredgewidth": 0.3,
    "lines.markeredgecolor": "white",
    "legend.frameon": False,
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {
            "labelsize": 7.5,
            "major.size": 2,
            "major.width": 0.5,
            "major.pad": 1.5,
        }.items()
    },
}


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    pdf: bytes
    png: bytes


@contextmanager
def theme() -> Iterator[None]:
    """Our style, whatever the user's matplotlibrc says, and without changing their session."""
    with mpl.rc_context():
        mpl.rcdefaults()
        sns.set_style("ticks")
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        yield


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont(FONT)).get_charmap())


def drawable(text: str, width: int = 1000) -> str:
    """Text with the characters that the font lacks spelled out."""
    spelled = (c if ord(c) in _glyphs() else ascii(c)[1:-1] for c in printable(text))
    return shorten("".join(spelled), width)


class Sheet:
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
    ) -> None:
        """`labels` is room for names left of the first column; `gap` and `below`, by each panel."""
        self.caption = f"{title}. {note}"
        count = len(panels)
        width = COLUMN if count == 1 and labels < 1.5 else PAGE
        self.columns = columns or (3 if count in (5, 6, 9) else min(count, 4))
        rows = math.ceil(count / self.columns)
        left = 0.05 + labels + 0.17 * bool(y)
        across = (width - left - 0.1) / self.columns
        height = height or min(2.0, 0.85 * (across - gap))
        down = height + 0.42 + below

        letters = int(width / LETTER) - 4
        titles = textwrap.wrap(drawable(title, 200), int(letters * 0.72))
        notes = textwrap.wrap(drawable(note, 700), letters)
        top = 0.08 + 0.17 * len(titles) + _LINE * len(notes)
        names = [drawable(name, 44) for name in legend]
        entry = LETTER * max(map(len, names), default=0) + 0.42
        per_row = max(1, int(width / entry))
        legend_rows = math.ceil(len(names) / per_row)
        bottom = 0.06 + 0.145 * legend_rows + 0.17 * bool(x)
        total = top + rows * down + bottom

        figure = self.figure = Figure(figsize=(width, total), dpi=_DPI)
        write = partial(figure.text, transform=figure.dpi_scale_trans)  # in inches
        write(0.05, total - 0.05, "\n".join(titles), va="top", size=10, weight="bold")
        note_top = total - 0.07 - 0.17 * len(titles)
        write(0.05, note_top, "\n".join(notes), va="top", color="0.3")
        middle = left + gap / 2 + across * self.columns / 2
        write(middle, bottom - 0.1, x, ha="center", size=9)
        write(0.04, bottom + rows * down / 2, y, rotation=90, va="center", ha="left", size=9)
        if legend:
            figure.legend(
                list(legend.values()),
                [" " + name for name in names],  # matplotlib hides a label that starts with _
                loc="lower center",
                ncols=math.ceil(len(names) / legend_rows),
                borderaxespad=0.1,
                handletextpad=0.2,
                columnspacing=1.2,
                labelspacing=0.25,
            )
        self.panels: list[Axes] = []
        for i, name in enumerate(panels):
            row, column = divmod(i, self.columns)
            x0, y0 = left + column * across + gap, total - top - row * down - 0.22 - height
            axes = figure.add_axes((x0 / width, y0 / total, (across - gap) / width, height / total))
            axes.set_title(drawable(name, int((across - gap) / LETTER / 1.15)))
            # Placing a label spares matplotlib from measuring every tick to find it a place.
            axes.xaxis.set_label_coords(0.5, -0.19 / height)
            axes.yaxis.set_label_coords(-0.33 / (across - gap), 0.5)
            self.panels.append(axes)

    def picture(self, name: str) -> Picture:
        pdf, png = io.BytesIO(), io.BytesIO()
        blank = {"CreationDate": None, "Creator": None, "Producer": None}
        self.figure.savefig(pdf, format="pdf", metadata=blank)
        canvas = FigureCanvasAgg(self.figure)
        canvas.draw()  # type: ignore[no-untyped-call]
        pixels = np.asarray(canvas.buffer_rgba())[..., :3]  # type: ignore[no-untyped-call]
        _paletted(Image.fromarray(pixels)).save(png, "png", dpi=(_DPI, _DPI))
        return Picture(name, self.caption, pdf.getvalue(), png.getvalue())


def _paletted(image: Image.Image) -> Image.Image:
    """A third of the bytes. The quantiser averages near-whites, so white is put back."""
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.array(image.getpalette(), np.uint8).reshape(-1, 3)
    palette[np.asarray(image)[0, 0]] = 255
    image.putpalette(palette.tobytes())
    return image
