"""Ticks for a log axis that may be short, and may span anything from a tenth to many decades."""

import math
from collections.abc import Sequence

import matplotlib as mpl
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullFormatter, NullLocator

from tagbench.drawing.text import brief

# The leading digits of the ticks, and the decades from one power of ten to the next.
_FROM_DENSE_TO_SPARSE = [((1, 2, 5), 1), ((1, 3), 1)]
_FROM_DENSE_TO_SPARSE += [((1,), decades) for decades in range(1, 7)]


def set_log_ticks(axis: Axis, most: float) -> None:
    """At least two ticks, and about `most` at the most, written as 300, 1k and 3k."""
    axis.set_major_locator(_RoundNumbers(max(most, 2)))
    axis.set_major_formatter(FuncFormatter(_label))
    axis.set_minor_formatter(NullFormatter())
    if not mpl.rcParams[f"{axis.axis_name}tick.minor.visible"]:  # type: ignore[attr-defined, index]
        axis.set_minor_locator(NullLocator())


def _label(value: float, _: int) -> str:
    return brief(value, 4)


class _RoundNumbers(Locator):
    """matplotlib's LogLocator would leave a short axis with one tick, or none."""

    def __init__(self, most: float) -> None:
        self.most = most

    def __call__(self) -> Sequence[float]:
        assert self.axis
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        is_narrow = vmax < 4 * vmin  # where a log axis is nearly linear
        powers = range(math.floor(math.log10(vmin)), math.ceil(math.log10(vmax)) + 1)
        linear = MaxNLocator(max(int(self.most), 3), steps=[1, 2, 5, 10])
        ticks = list(linear.tick_values(vmin, vmax))
        for digits, stride in [] if is_narrow else _FROM_DENSE_TO_SPARSE:
            values = (digit * 10.0**p for p in powers if p % stride == 0 for digit in digits)
            if len(fewer := [value for value in values if vmin <= value <= vmax]) >= 2:
                ticks = fewer
                if len(ticks) <= self.most:
                    break
        ticks = [value for value in ticks if vmin <= value <= vmax]
        return ticks[::2] if len(ticks) > self.most + 0.5 else ticks
