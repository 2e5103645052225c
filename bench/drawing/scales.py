"""One axis of a panel: its range and its labelled ticks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from tagbench.drawing.style import drawable
from tagbench.drawing.text import MINUS, brief


@dataclass(frozen=True)
class Scale:
    """`start` is at the left or the bottom. Unless `labelled`, ticks give only grid lines."""

    start: float = 0
    end: float = 1
    ticks: Mapping[float, str] = field(default_factory=dict)
    is_log: bool = False
    labelled: bool = True

    def fractions(self, values: ArrayLike) -> NDArray[np.float64]:
        """How far along the axis each value lies, from 0 to 1."""
        along = np.append([self.start, self.end], values)
        if self.is_log:
            with np.errstate(divide="ignore", invalid="ignore"):  # such a point is not drawn
                along = np.log10(along)
        fractions: NDArray[np.float64] = (along[2:] - along[0]) / (along[1] - along[0])
        return fractions


def log_range(values: Iterable[float], extra_room: float = 0) -> tuple[float, float]:
    """The ends of a log axis that holds `values`, and spans at least half a decade.

    `extra_room` lengthens its far end by this fraction of the axis.
    """
    logs = [math.log10(value) for value in values] or [0]
    low, high = min(logs), max(logs)
    pad = max(0.07 * (high - low), (0.5 - (high - low)) / 2)
    return 10 ** (low - pad), 10 ** (high + pad + extra_room * (high - low + 2 * pad))


def log_scale(start: float, end: float, most_ticks: int) -> Scale:
    """A log axis with a few round ticks."""
    low, high = math.log10(start), math.log10(end)
    powers = range(math.floor(low), math.ceil(high) + 1)
    for multiples in ((1,), (1, 3), (1, 2, 5), (1, 2, 3, 5, 7)):
        ticks = [m * 10.0**p for p in powers for m in multiples if low <= p + math.log10(m) <= high]
        if len(ticks) >= 3:
            break
    ticks = ticks[:: math.ceil(len(ticks) / most_ticks)]
    return Scale(start, end, {tick: brief(tick) for tick in ticks}, is_log=True)


def linear_scale(start: float, end: float) -> Scale:
    """A linear axis with a few round ticks."""
    ticks = [round(tick, 9) + 0.0 for tick in MaxNLocator(5).tick_values(start, end)]  # never -0
    labels = {tick: brief(tick).replace("-", MINUS) for tick in ticks if start <= tick <= end}
    return Scale(start, end, labels)


def named_rows(names: Sequence[str], labelled: bool = True) -> Scale:
    """A y axis that lists names, with the first at the top, at y = 0."""
    ticks: dict[float, str] = {i: drawable(name, 32) for i, name in enumerate(names)}
    return Scale(len(names) - 0.4, -0.6, ticks, labelled=labelled)
