"""Quantities that several claims read from a run: runs, sizes, growth and slopes."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from tagbench.claims.verdicts import REAL, SYNTHETIC, ClaimCase, Measure, Spread, spread
from tagbench.drawing.specs import Spec
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView

Quantity: TypeAlias = "pd.Series[float]"  # by dataset, with NaN where it is unknown
CodecFilter = Callable[[tuple[str, ...]], bool]  # the names of a codec's stages


def of_array(view: RunView, array: str, column: str) -> Quantity:
    """A column that all the cells of an array have in common."""
    cells = view.cells.loc[view.cells["array"] == array, ["dataset", column]]
    return cells.groupby("dataset")[column].first().reindex(view.datasets.index)


def runs(view: RunView, array: str) -> Quantity:
    return view.datasets["r"] if array == "bwt" else of_array(view, array, "runs")


def parameter(view: RunView, generator: str, name: str) -> Quantity:
    """A parameter of the datasets that this generator made."""
    made = [dataset for dataset in view.datasets.index if view.generator(dataset) == generator]
    values = [view.about(dataset)["provenance"]["parameters"].get(name) for dataset in made]
    return pd.Series(values, made, float).reindex(view.datasets.index)


def cheapest(view: RunView, array: str, admits: CodecFilter, cost: str) -> pd.DataFrame:
    """By dataset, the admitted cell of least `cost`, which is an expression in the columns.

    It is unknown where one of the admitted cells failed.
    """
    admitted = [codec for codec in view.codecs.index if admits(Spec.parse(codec).stages)]
    cells = view.cells[(view.cells["array"] == array) & view.cells["codec"].isin(admitted)]
    failed = cells.loc[~cells["status"].isin(["ok", "skipped"]), "dataset"]
    cells = cells[(cells["status"] == "ok") & ~cells["dataset"].isin(failed)]
    cells = cells.assign(cost=pd.Series(cells.eval(cost), dtype=float)).sort_values(
        "cost", kind="stable"
    )
    cells = cells.dropna(subset="cost").drop_duplicates("dataset")
    return cells.set_index("dataset").reindex(view.datasets.index)


def has(datasets: list[str], quantity: Quantity) -> bool:
    return bool(quantity[datasets].notna().any())


def tracks(sweep: Sweep, quantity: Quantity) -> pd.DataFrame:
    """A row for each step, and a column for each seed that has every step."""
    points = sweep.points.assign(value=quantity)
    is_whole = points.groupby("seed")["step"].transform("size") == len(sweep.steps)
    wide = points[is_whole].pivot(index="step", columns="seed", values="value")
    return wide.reindex(range(len(sweep.steps)))


def at_end(sweep: Sweep, quantity: Quantity) -> Spread | None:
    return spread(quantity[sweep.steps[-1]])


def largest(sweep: Sweep, quantity: Quantity) -> Spread | None:
    return spread(tracks(sweep, quantity).max(skipna=False))


def factor(sweep: Sweep, quantity: Quantity, since: int = 0) -> "pd.Series[float]":
    """For each seed, the factor by which it grows from that step to the last."""
    own = tracks(sweep, quantity.where(quantity > 0))
    return own.iloc[-1] / own.iloc[since]


def slope(sweep: Sweep, x: Quantity, y: Quantity, since: int = 0) -> Spread | None:
    """The power of x with which y grows from that step to the last."""
    return spread(np.log(factor(sweep, y, since)) / np.log(factor(sweep, x, since)))


def last_slope(view: RunView, sweep: Sweep, y: Quantity) -> Spread | None:
    return slope(sweep, view.datasets["n"], y, since=-2)


def case(
    view: RunView, name: str, dataset: str, figures: Mapping[Measure, Spread | None]
) -> ClaimCase:
    return ClaimCase(name, figures, SYNTHETIC if view.generator(dataset) else REAL)


def sweep_ending_at(view: RunView, dataset: str) -> Sweep | None:
    return next((sweep for sweep in view.sweeps if dataset in sweep.steps[-1]), None)
