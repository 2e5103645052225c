"""Claims 3 and 4: arrays that should have small grammars."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from tagbench.claims.quantities import (
    Quantity,
    at_end,
    case,
    cheapest,
    factor,
    has,
    largest,
    of_array,
    slope,
)
from tagbench.claims.sweep_lines import draw_sweep_points, sweep_points
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, Spread, spread
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.panel_grid import AXIS_LABELS
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView

_RULES = (
    "g counts the rules of a binary straight-line program: RePair's rules, and one for each symbol "
    "of its start sequence but the first. RePair only approximates the smallest grammar"
)
_POWER = (
    "the power of log n with which that ratio grows from the sweep's first point to its last, "
    "with ratios below 1 taken as 1"
)
_LOG_N_GROWTH = Measure(
    "log n grows",
    "the factor by which log n grows along the sweep. Over less, a logarithm cannot be told from "
    "a constant that is still settling",
    "range",
    at_least=2,
)


def _rules(view: RunView, array: str, *chain: str) -> Quantity:
    cost = "rules + start_length - 1"
    return cheapest(view, array, lambda stages: stages == (*chain, "repair"), cost)["cost"]


def _log_n(view: RunView) -> Quantity:
    return view.datasets["n"].clip(lower=1).transform(np.log2)


def _log_n_growth(view: RunView, sweep: Sweep) -> Spread | None:
    return spread(factor(sweep, _log_n(view)))


def _power(view: RunView, sweep: Sweep, over_bound: Quantity) -> Spread | None:
    """The power of log n with which a ratio to its bound grows, if the sweep is wide enough.

    Ratios below 1 count as 1, because growth that stays under the bound does not break it.
    """
    if not (width := _log_n_growth(view, sweep)) or not _LOG_N_GROWTH.met(width.median):
        return None
    return slope(sweep, _log_n(view), over_bound.where(over_bound > 0).clip(lower=1))


def _points(view: RunView, sweeps: Sequence[Sweep], ratios: Mapping[str, Quantity]) -> pd.DataFrame:
    growing = [sweep for sweep in sweeps if sweep.axis != "r"] or sweeps
    return sweep_points(growing, view.datasets["n"], ratios)


def _draw(view: RunView, frame: pd.DataFrame, title: str) -> ReportFigure:
    note = "A level line has no logarithmic factor."
    return draw_sweep_points(view, frame, title, note, (AXIS_LABELS["n"], "ratio"))


_SIZES = {
    symbol: Measure(f"{symbol} / (r + d)", f"{meaning} over r + d, at the last point", leads=True)
    for symbol, meaning in {
        "δ": "the substring complexity",
        "z": "the LZ77 phrase count",
        "g": "the rule count",
    }.items()
}
_POWERS = {
    "z": Measure("z power", f"for z / (r + d), {_POWER}; a factor of log n scores 1", "rule", 0.5),
    "g": Measure("g power", "the same for g / (r + d)", "rule", 0.5),
}
_SA = _POWERS["g"].control("sa power", "the same for a grammar of the undifferenced SA")


def _over_r_plus_d(view: RunView, top: Quantity) -> Quantity:
    return top / (view.datasets["r"] + view.datasets["d"])


def _da_ratios(view: RunView) -> dict[str, Quantity]:
    tops = {
        "δ": of_array(view, "da", "delta"),
        "z": of_array(view, "da", "z"),
        "g": _rules(view, "da"),
    }
    return {symbol: _over_r_plus_d(view, top) for symbol, top in tops.items()}


def _da_sweeps(view: RunView) -> list[Sweep]:
    """The sweeps made for this claim. Others have a grammar of da too, but only as a control."""
    signs = of_array(view, "da", "z"), _rules(view, "sa", "delta")
    grammar = _rules(view, "da")
    sweeps = [sweep for sweep in view.sweeps if has(sweep.datasets, grammar)]
    return [sweep for sweep in sweeps if any(has(sweep.datasets, sign) for sign in signs)]


def _da_cases(view: RunView) -> Iterator[ClaimCase]:
    ratios, control = _da_ratios(view), _over_r_plus_d(view, _rules(view, "sa"))
    for sweep in _da_sweeps(view):
        figures = {measure: at_end(sweep, ratios[symbol]) for symbol, measure in _SIZES.items()}
        figures |= {measure: _power(view, sweep, ratios[s]) for s, measure in _POWERS.items()}
        figures[_SA] = _power(view, sweep, control)
        yield case(
            view,
            sweep.name,
            sweep.datasets[0],
            figures | {_LOG_N_GROWTH: _log_n_growth(view, sweep)},
        )


def _da_points(view: RunView) -> pd.DataFrame:
    ratios = {_SIZES[symbol].name: quantity for symbol, quantity in _da_ratios(view).items()}
    return _points(view, _da_sweeps(view), ratios)


DOCUMENT_ARRAY = Claim(
    3,
    "The document array follows r + d",
    "The document array has a string attractor of size O(r + d), and thus a straight-line program "
    "with O(r + d) rules.",
    "Each case is a sweep with a RePair grammar of da. Among them should be the unary family "
    "A…A$A…A#, whose r and d are constant.",
    [*_SIZES.values(), *_POWERS.values(), _SA, _LOG_N_GROWTH],
    f"The smallest attractor is not computed: its size lies between δ and z. {_RULES}. On the "
    "unary family that is no excuse: a rule at most doubles a length, so every grammar has at "
    "least log2 n rules. The bound on attractors may stand, but that on rules lacks a logarithm.",
    _da_cases,
    _da_points,
    partial(_draw, title="Claim 3: repetitiveness of the document array"),
)


def _differential_measures(array: str) -> tuple[Measure, Measure, Measure]:
    power = Measure(f"{array} power", f"{_POWER}; the bound scores 1, and log² n 2", "rule", 1.5)
    return (
        Measure(
            f"{array} g / r", "for its differences, at the largest along the sweep", leads=True
        ),
        power,
        power.control(f"{array} as is", "the same power for the undifferenced array"),
    )


_DIFFERENTIAL = {array: _differential_measures(array) for array in ("sa", "lcp")}


def _over_r(view: RunView, array: str, *chain: str) -> Quantity:
    return _rules(view, array, *chain) / view.datasets["r"]


def _differenced(view: RunView) -> list[Sweep]:
    grammars = [_rules(view, array, "delta") for array in _DIFFERENTIAL]
    return [sweep for sweep in view.sweeps if any(has(sweep.datasets, g) for g in grammars)]


def _differential_cases(view: RunView) -> Iterator[ClaimCase]:
    differenced = {array: _over_r(view, array, "delta") for array in _DIFFERENTIAL}
    as_is = {array: _over_r(view, array) for array in _DIFFERENTIAL}
    for sweep in _differenced(view):
        figures = {}
        for array, (size, power, control) in _DIFFERENTIAL.items():
            figures[size] = largest(sweep, differenced[array])
            figures[power] = _power(view, sweep, differenced[array])
            figures[control] = _power(view, sweep, as_is[array])
        yield case(
            view,
            sweep.name,
            sweep.datasets[0],
            figures | {_LOG_N_GROWTH: _log_n_growth(view, sweep)},
        )


def _differential_points(view: RunView) -> pd.DataFrame:
    ratios = {f"g / r of the differential {a}": _over_r(view, a, "delta") for a in _DIFFERENTIAL}
    return _points(view, _differenced(view), ratios)


DIFFERENTIAL = Claim(
    4,
    "The differential SA and LCP have small grammars",
    "The differentially compressed SA and LCP array have string attractors of size O(r), and thus "
    "straight-line programs with O(r log n) rules.",
    "Each case is a sweep with both arrays under RePair, as differences and as they are.",
    [*(measure for measures in _DIFFERENTIAL.values() for measure in measures), _LOG_N_GROWTH],
    f"{_RULES}. Only the rules are judged, and no attractor is measured. On a real collection r "
    "log2 n is often more than n, so the bound says little there, and g / r says more.",
    _differential_cases,
    _differential_points,
    partial(_draw, title="Claim 4: grammars of the SA and the LCP array"),
)
