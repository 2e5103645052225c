"""Draws the tutorial's pictures into docs/pictures. Run it from anywhere, with no arguments."""

from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.style
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import tagbench
from tagbench import arrays, datasets, report, store

PICTURES = Path(__file__).parents[1] / "pictures"
COLOURS = [*sns.color_palette("Set3", 10), "#d8c9a8"]  # one for each column; the last is the end's
ROWS_IN_BLOCK = 15


def draw_toy(path: Path) -> None:
    """The paper's alignment, its sorted suffixes, and their tags."""
    toy = datasets.load("toy")
    built = arrays.Arrays(toy)
    documents = [toy.document(i).tobytes().decode() for i in range(toy.d)]
    text = "$".join(documents) + "#"
    with matplotlib.style.context("default"):
        figure = Figure(figsize=(8, 5.9), dpi=130)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.5, 44), ylim=(26.3, -1.3))
        axes.set_axis_off()
        _draw_alignment(axes, text, toy.tag("da").tolist(), toy.tag("column").tolist())
        _draw_suffixes(axes, text, *(built[name].tolist() for name in ("sa", "column", "da")))
        figure.savefig(path, metadata={"Software": None})


def _draw_alignment(axes: Axes, text: str, documents: list[int], columns: list[int]) -> None:
    axes.text(0, -0.2, "1. Five aligned documents. A letter's tag is its column.", weight="bold")
    axes.text(5, 1.1, "column", ha="right", va="center", color="0.4", size=9)
    for column in range(max(columns) + 1):
        axes.text(6.2 + 1.5 * column, 1.1, str(column), ha="center", va="center", size=9)
    for document in range(max(documents) + 1):
        axes.text(5, 2.2 + document, f"document {document}", ha="right", va="center", size=9)
    for letter, document, column in zip(text, documents, columns, strict=True):
        _box(axes, 6.2 + 1.5 * column, 2.2 + document, 1.5, 1, column)
        _mono(axes, 6.2 + 1.5 * column, 2.2 + document, letter, "center")


def _draw_suffixes(axes: Axes, text: str, sa: list[int], columns: list[int], da: list[int]) -> None:
    runs = [len(list(run)) for _, run in groupby(columns)]
    title = (
        f"2. Sort all {len(sa)} suffixes. Their column tags form {len(runs)} runs, "
        f"and their documents {len(list(groupby(da)))}."
    )
    axes.text(0, 8.7, title, weight="bold")
    for row, (position, column, document) in enumerate(zip(sa, columns, da, strict=True)):
        block, line = divmod(row, ROWS_IN_BLOCK)
        x, y = 14.8 * block, 11.2 + line
        if line == 0:
            for offset, heading in (0.6, "row"), (3.3, "suffix"), (9, "column"), (12, "da"):
                axes.text(
                    x + offset, y - 1.1, heading, ha="center", va="center", color="0.4", size=9
                )
        suffix = text[position:].partition("$")
        _mono(axes, x + 1.2, y, str(row), "right", "0.5")
        _mono(axes, x + 1.9, y, suffix[0] + suffix[1], "left")
        _box(axes, x + 9, y, 2.4, 1, column)
        _mono(axes, x + 9, y, str(column), "center")
        _mono(axes, x + 12, y, str(document), "center")


def _box(axes: Axes, x: float, y: float, width: float, height: float, column: int) -> None:
    corner = x - width / 2, y - height / 2
    axes.add_patch(Rectangle(corner, width, height, facecolor=COLOURS[column], linewidth=0))


def _mono(axes: Axes, x: float, y: float, text: str, side: str, colour: str = "black") -> None:
    axes.text(x, y, text, ha=side, va="center", family="monospace", size=9.5, color=colour)


def draw_sweep(path: Path) -> None:
    """The figure of the tutorial's first run."""
    with TemporaryDirectory() as folder:
        settings = {"arrays": ["da", "column"], "docs": [4, 16, 64, "all"]}
        tagbench.run("bat-rabies-372", out=folder, report=False, **settings)
        report.write(store.load(folder), path, only="families", overwrite=True)


def draw_curves(path: Path) -> None:
    """The figure of the tutorial's trade-off."""
    specs = ["runs:b=2,8,32,128,512", "repair:form=plain,compact"]
    specs += ["rlz:reference=1000,10000,100000", "zstd:block=256,1024,4096"]
    plugin = PICTURES.with_name("examples") / "runs.py"
    with TemporaryDirectory() as folder:
        settings = {"arrays": ["column"], "codecs": specs, "plugins": [plugin]}
        tagbench.run("bat-rabies-372", out=folder, report=False, **settings)
        looks = {"width": "3.3in", "bare": True, "overwrite": True}
        report.write(store.load(folder), path, only="access-bat-rabies-372", **looks)


if __name__ == "__main__":
    draw_toy(PICTURES / "toy.png")
    draw_sweep(PICTURES / "sweep.png")
    draw_curves(PICTURES / "curves.png")
