"""A line for each sweep, alike in every panel of a claim's figure."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.artist import Artist

from tagbench.drawing.growth import Quantity, curve
from tagbench.drawing.marks import BLACK, COLOURS, DASHED, GREY, MARKERS, Mark
from tagbench.drawing.panels import Panel, legend_handle
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView


class SweepLines:
    """Sweeps of one source share their colour. Synthetic ones are dashed."""

    def __init__(self, view: RunView, sweeps: Sequence[Sweep]) -> None:
        sources = dict.fromkeys(sweep.source for sweep in sweeps)
        colours = dict(zip(sources, cycle((*COLOURS, BLACK, GREY))))
        self.marked = [
            (s, Mark(colours[s.source], marker, () if view.is_real(s.datasets[0]) else DASHED))
            for s, marker in zip(sweeps, cycle(MARKERS))
        ]

    def legend(self) -> dict[str, Artist]:
        return {sweep.name: legend_handle(mark) for sweep, mark in self.marked}

    def values(self, *quantities: Quantity) -> list[float]:
        """Every value of these quantities, for panels that share an axis."""
        datasets = [name for sweep, _ in self.marked for name in sweep.datasets]
        return [y for quantity in quantities for y in map(quantity, datasets) if y]

    def draw(self, panel: Panel, x: Quantity, y: Quantity, extra_y: Sequence[float] = ()) -> None:
        panel.add_curves(
            [(mark, curve(sweep.points, x, y)) for sweep, mark in self.marked], extra_y
        )
