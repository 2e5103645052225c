"""A series: datasets that a suite lists one by one, and that are drawn as one sweep."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tagbench.datasets import InputError

Point = dict[str, Any]  # of a sweep in run.json: its dataset, value and seed


@dataclass
class Series:
    """Each entry of the suite is one point, whose value is its place in the series, from 1."""

    name: str
    axis: str | None = None
    points: list[Point] = field(default_factory=list)

    def add(self, points: list[Point], axis: str | None) -> None:
        """Add an entry, which has a dataset for each seed."""
        if len({point["value"] for point in points}) > 1:
            raise InputError("it is both a sweep and one point of a series; drop one of the two")
        if axis and self.axis not in (None, axis):
            raise InputError(f"series {self.name!r} has the axis {self.axis} already; keep one")
        self.axis = axis or self.axis
        place = self.points[-1]["value"] + 1 if self.points else 1
        self.points += [point | {"value": place} for point in points]

    def sweep(self, datasets: Mapping[str, Mapping[str, Any]]) -> dict[str, Any] | None:
        """As run.json lists it, given the facts of the run's datasets. None if it has none."""
        points = [point for point in self.points if point["dataset"] in datasets]
        arrays = [p["dataset"] for p in points if datasets[p["dataset"]]["d"] is None]
        if arrays and self.axis not in (None, "n"):
            raise InputError(
                f"series {self.name!r}: {arrays[0]} is a file of integers, so has no {self.axis}; "
                'give axis = "n"'
            )
        axis = self.axis or ("n" if arrays else "r")
        sweep = {"name": self.name, "axis": axis, "varied": "dataset", "source": self.name}
        return sweep | {"fixed": {}, "points": points} if points else None
