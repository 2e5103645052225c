"""How a quantity grows along a sweep."""

import numpy as np
import pandas as pd

from tagbench.drawing.sweep import LEAST_RANGE, Sweep
from tagbench.drawing.text import TIMES, brief

LEAST_POINTS = 3  # two points show no trend


def over_seeds(points: pd.DataFrame, by: list[str], x: str, y: str) -> pd.DataFrame:
    """For each group and `step`, the medians of x and y, and the `low` and `high` end of y."""
    groups = points.dropna(subset=[x, y]).groupby([*by, "step"], sort=False)
    figures = {x: (x, "median"), y: (y, "median"), "low": (y, "min"), "high": (y, "max")}
    return groups.agg(**figures).reset_index()


def exponents(points: pd.DataFrame, by: list[str], x: str, y: str) -> pd.DataFrame:
    """For each group, the least-squares `slope` of log y against log x, with its 95% `margin`.

    The seeds of a step are not independent, so they count once, as their median. A group in which
    x hardly moves has no row.
    """
    from scipy.special import stdtrit  # slow to import, and a summary has no use for it

    medians = over_seeds(points[(points[x] > 0) & (points[y] > 0)], by, x, y).set_index(by)
    logs = medians[[x, y]].transform(np.log)
    groups = logs.groupby(by, sort=False)
    u, v = ((logs[name] - groups[name].transform("mean")) for name in (x, y))
    sums = pd.DataFrame({"uu": u * u, "uv": u * v, "vv": v * v}).groupby(by, sort=False).sum()
    slope, freedom = sums["uv"] / sums["uu"], groups.size() - 2
    error = np.sqrt((sums["vv"] - slope * sums["uv"]).clip(lower=0) / freedom / sums["uu"])
    fits = pd.DataFrame({"slope": slope, "margin": stdtrit(freedom, 0.975) * error})
    moves = groups[x].max() - groups[x].min() >= np.log(LEAST_RANGE) - 1e-12
    return pd.DataFrame(fits[moves & (groups.size() >= LEAST_POINTS)])


def confounding(sweep: Sweep) -> str:
    """Says which of r, d and n move along a sweep, when several do."""
    factors = sweep.growth
    if len(factors) < 2:
        return ""
    *others, last = factors
    grown = ", ".join(f"{name} {TIMES}{brief(factor)}" for name, factor in factors.items())
    return f"{', '.join(others)} and {last} move together ({grown})"
