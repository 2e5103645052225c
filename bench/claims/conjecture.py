"""Claim 7: tags in tree order, as differences, against a grammar for the document array."""

import math
from collections.abc import Sequence
from statistics import median

import numpy as np
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from tagbench.claims.contest import COMPETES, MEASURES, Place, places, sides
from tagbench.claims.evidence import ratio
from tagbench.claims.verdicts import Claim
from tagbench.drawing.growth import Quantity, curve
from tagbench.drawing.marks import BLUE, GREEN, GREY, PINK, Mark
from tagbench.drawing.panels import AXES, dots, handle, lines, log_axis
from tagbench.drawing.sheet import Picture, Sheet, drawable
from tagbench.drawing.text import DASH, brief
from tagbench.drawing.view import View

_SIDES = {
    "tree": ("differences, tree order", Mark(GREEN, "^")),
    "grammar": ("grammar of da", Mark(BLUE, "D")),
    "shuffled": ("differences, shuffled leaves", Mark(PINK, "v", (3, 1.5))),
    "packed": ("packed", Mark(GREY, "s", (3, 1.5))),
}
_SHADES = sns.color_palette("RdBu_r", as_cmap=True)


def _shade(value: float) -> float:
    """White at a tie; deep blue where differences win twofold, deep red where they lose 32-fold."""
    return 0.5 + 0.42 * float(np.clip(math.log2(value) / (5 if value > 1 else 1), -1, 1))


def _ratio(place: Place) -> float:
    found = place.case.figures[COMPETES]
    return found.median if found else math.nan


def _grid(axes: Axes, synthetic: Sequence[Place]) -> None:
    xs = sorted({place.divergence or 0 for place in synthetic})
    ys = sorted({place.d for place in synthetic}, reverse=True)
    shades = np.full((len(ys), len(xs)), np.nan)
    for place in synthetic:
        shades[ys.index(place.d), xs.index(place.divergence or 0)] = _shade(_ratio(place))
    labels = {"xticklabels": [f"{x:g}" for x in xs], "yticklabels": ys}
    sns.heatmap(shades, vmin=0, vmax=1, cmap=_SHADES, cbar=False, linewidths=1, ax=axes, **labels)
    for place in synthetic:
        x, y = xs.index(place.divergence or 0), ys.index(place.d)
        ink = "white" if abs(shades[y, x] - 0.5) > 0.3 else "black"
        found = place.case.figures[COMPETES]
        seeds = (
            f"{brief(found.low)}{DASH}{brief(found.high)}" if found and place.datasets[1:] else ""
        )
        axes.text(x + 0.5, y + 0.45, brief(_ratio(place)), ha="center", color=ink)
        axes.text(x + 0.5, y + 0.76, seeds, ha="center", color=ink, size=6)
        if place.case.holds:
            axes.add_patch(Rectangle((x + 0.04, y + 0.05), 0.92, 0.9, fill=False, ec="k", lw=0.9))
    axes.tick_params(length=0, labelrotation=0)
    axes.grid(False)


def _observed(axes: Axes, view: View, shown: Sequence[Place], real: Sequence[Place]) -> None:
    """Real data has no divergence parameter, so both kinds are placed by what can be measured."""
    xs = [median(view.fact(n, "r") / view.fact(n, "n") for n in p.datasets) for p in shown]
    log_axis(axes, "x", xs)
    log_axis(axes, "y", (place.d for place in shown))
    for place, x in zip(shown, xs, strict=True):
        holds, is_real = place.case.holds, place in real
        axes.plot(
            x,
            place.d,
            marker="o" if is_real else "s",
            markersize=9.5 if is_real else 6,
            color=_SHADES(shade := _shade(_ratio(place))),
            markeredgecolor="black" if holds else "0.6",
            markeredgewidth=1 if holds else 0.4,
        )
        if is_real:
            ink = "white" if abs(shade - 0.5) > 0.3 else "black"
            number = str(real.index(place) + 1)
            axes.text(x, place.d, number, ha="center", va="center_baseline", size=7, color=ink)


def _bits(view: View) -> dict[Mark, Quantity]:
    def eighth_of_n(dataset: str) -> float:
        return float(view.fact(dataset, "n") / 8)

    return {mark: ratio(sides(view)[side], eighth_of_n) for side, (_, mark) in _SIDES.items()}


def _slice(axes: Axes, view: View, row: Sequence[Place]) -> None:
    divergence = {name: place.divergence for place in row for name in place.datasets}
    points = [place.datasets for place in row]
    lines(axes, {mark: curve(points, divergence.get, y) for mark, y in _bits(view).items()})


def _real(axes: Axes, view: View, real: Sequence[Place]) -> None:
    sizes = {mark: [y(p.datasets[0]) or math.nan for p in real] for mark, y in _bits(view).items()}
    log_axis(axes, "x", (size for column in sizes.values() for size in column if size > 0))
    axes.set(ylim=(len(real) - 0.6, -0.9), yticks=range(len(real)))
    axes.set_yticklabels([str(i + 1) for i in range(len(real))])
    for mark, column in reversed(sizes.items()):
        dots(axes, column, range(len(real)), mark, 1.15)
    for y, place in enumerate(real):
        name = drawable(f"{place.case.name}: {brief(_ratio(place))}", 50)
        axes.text(0.015, y - 0.22, name, size=7, color="0.3", transform=axes.get_yaxis_transform())


def _draw(view: View) -> Picture:
    shown = [place for place in places(view) if place.case.figures[COMPETES]]
    synthetic = [place for place in shown if place.divergence is not None]
    real = sorted((place for place in shown if place.divergence is None), key=_ratio, reverse=True)
    widest = max((place.d for place in synthetic), default=0)
    row = [place for place in synthetic if place.d == widest]
    divergence, bits = "divergence (substitutions per site between two species)", "bits per symbol"
    panels = {
        "grid": ("synthetic pangenomes, with the seeds' range", divergence, AXES["d"], synthetic),
        "map": ("the same by r / n, with real collections", "r / n", AXES["d"], True),
        "slice": (f"both sides and the controls at d = {widest}", divergence, bits, synthetic),
        "real": ("the real collections", bits, "", real),
    }
    panels = {key: panel for key, panel in panels.items() if panel[-1]}
    legend: dict[str, Artist] = {label: handle(mark) for label, mark in _SIDES.values()}
    legend["the conjecture holds"] = Line2D(
        [], [], ls="", marker="s", ms=6, mfc="w", mec="k", mew=1
    )
    sheet = Sheet(
        "Claim 7: differences in tree order against a grammar for the document array",
        "Figures and shades are the bytes of the differences over those of the grammar, each under "
        "its best codec: red where the grammar is smaller, blue where the differences are. The "
        "conjecture holds where they compete and also beat both controls.",
        [f"({letter}) {panel[0]}" for letter, panel in zip("abcd", panels.values(), strict=False)],
        legend,
        columns=min(2, len(panels)),
        height=1.9,
        gap=0.48,
        below=0.16,
    )
    axes = dict(zip(panels, sheet.panels, strict=True))
    _observed(axes["map"], view, synthetic + real, real)
    if synthetic:
        _grid(axes["grid"], synthetic)
        _slice(axes["slice"], view, row)
    if real:
        _real(axes["real"], view, real)
    for key, (_, x, y, _) in panels.items():
        axes[key].set(xlabel=x, ylabel=y)
    return sheet.picture("claim-7")


CONJECTURE = Claim(
    7,
    "Tree order may compete with a grammar",
    "With one genome for each species, tags in tree order are differentially compressible, and may "
    "compete with a grammar for the document array.",
    "Each case is a synthetic pangenome of one genome for each species, at one divergence and one "
    "d, or a real collection with a tree. Its documents are in random order, so that its da is "
    "also the control with shuffled leaves. A differential codec is delta, with any parameters, "
    "alone or before rle or packed; a grammar is any codec with a repair stage.",
    MEASURES,
    "The paper says only that this may sometimes pay, so a mixed verdict agrees with it, and the "
    "map says where. The count of cases depends on the grid. Neither side is charged for the tree, "
    "or for access. The viral collections hold many genomes of one species, and mark the end of "
    "the map where divergence is low. A better grammar coder or a better model of the differences "
    "would move the boundary.",
    lambda view: [place.case for place in places(view)],
    _draw,
)
