"""Claims 3 and 4: arrays that should have small grammars."""

import math
from collections.abc import Iterator

from tagbench.claims.evidence import (
    GROWS,
    GROWTH,
    Series,
    along,
    case,
    growth,
    has,
    last,
    least,
    ratio,
)
from tagbench.claims.verdicts import Case, Claim, Measure
from tagbench.drawing.growth import Quantity, column, curve
from tagbench.drawing.marks import BLACK, GREY, Mark
from tagbench.drawing.panels import AXES, guide, handle, level, lines
from tagbench.drawing.sheet import Picture, Sheet
from tagbench.drawing.view import Sweep, View

_RULES = (
    "g counts the rules of a binary straight-line program: RePair's rules, and one for each symbol "
    "of its start sequence but the first. RePair only approximates the smallest grammar"
)


def _rules(view: View, array: str, *chain: str) -> Quantity:
    return least(
        view,
        array,
        lambda stages: stages == [*chain, "repair"],
        lambda row: row["rules"] + row["start_length"] - 1,
    )


def _bytes(view: View, array: str, *chain: str) -> Quantity:
    return least(view, array, lambda stages: stages == [*chain, "repair"], lambda row: row["bytes"])


_DA = {
    symbol: (
        Measure(f"{symbol} / (r + d)", f"{meaning} over r + d, at the last point"),
        Measure(f"{symbol} growth", f"{GROWS}, with ratios below 1 taken as 1", at_most=GROWTH),
    )
    for symbol, meaning in {
        "δ": "the substring complexity",
        "z": "the LZ77 phrase count",
        "g": "the rule count",
    }.items()
}


def _r_plus_d(view: View) -> Quantity:
    return lambda dataset: view.fact(dataset, "r") + view.fact(dataset, "d")


def _da_ratios(view: View) -> dict[str, Quantity]:
    tops = {"δ": column(view, "delta", "da"), "z": column(view, "z", "da"), "g": _rules(view, "da")}
    return {symbol: ratio(top, _r_plus_d(view)) for symbol, top in tops.items()}


def _da_sweeps(view: View) -> list[Sweep]:
    return [sweep for sweep in view.sweeps if has(sweep, column(view, "z", "da"))]


def _growth_past_1(ratios: list[float]) -> float | None:
    """What stays under r + d keeps the bound, however it moves there."""
    return growth([max(value, 1) for value in ratios])


def _da_cases(view: View) -> Iterator[Case]:
    for sweep in _da_sweeps(view):
        figures = {
            measure: along(sweep, quantity, reduce)
            for symbol, quantity in _da_ratios(view).items()
            for measure, reduce in zip(_DA[symbol], (last, _growth_past_1), strict=True)
        }
        yield case(view, sweep.name, sweep.datasets[0], figures)


def _draw_da(view: View) -> Picture:
    unary = [sweep for sweep in _da_sweeps(view) if view.parameters(sweep.datasets[0], "unary")]
    series = Series(view, [sweep for sweep in _da_sweeps(view) if sweep not in unary])
    ratios = _da_ratios(view)
    marks = {"δ": Mark(GREY, "o"), "z": Mark(GREY, "^"), "g": Mark(BLACK, "s")}
    legend = series.legend()
    titles = [_DA[symbol][0].name for symbol in ratios]
    if unary:
        titles.append(f"{unary[0].name}: constant r and d")
        legend |= {f"{unary[0].name}: {symbol}": handle(mark) for symbol, mark in marks.items()}
    sheet = Sheet(
        "Claim 3: repetitiveness of the document array",
        "A level line follows r + d. Dashed lines are synthetic, with bands that span the seeds.",
        titles,
        legend,
        y="ratio to r + d",
        columns=2 if unary else 3,
        height=1.6,
        below=0.14,
    )
    for axes, quantity in zip(sheet.panels, ratios.values(), strict=False):
        series.draw(axes, _r_plus_d(view), quantity, also=[1])
        level(axes, 1)
        axes.set_xlabel("r + d")
    if unary:
        n = column(view, "n")
        lines(sheet.panels[-1], {marks[s]: curve(unary[0].points, n, y) for s, y in ratios.items()})
        sheet.panels[-1].set_xlabel(AXES["n"])
    return sheet.picture("claim-3")


DOCUMENT_ARRAY = Claim(
    3,
    "The document array follows r + d",
    "The document array has a string attractor of size O(r + d), and so a grammar of "
    "O(r + d) rules.",
    "Each case is a sweep with δ, z and a RePair grammar of da. Among them should be the unary "
    "family A…A$A…A#, whose r and d are constant.",
    [measure for pair in _DA.values() for measure in pair],
    f"The smallest attractor is not computed: its size lies between δ and z. {_RULES}. On the "
    "unary family that is no excuse: a rule at most doubles a length, so every grammar has "
    "at least log2 n rules, and the paper's bound lacks a logarithmic factor.",
    _da_cases,
    _draw_da,
)

_BOUND = Measure("g / (r log n)", "for the differences, at its largest along the sweep", at_most=1)
_STEADY = Measure("growth", GROWS, at_most=GROWTH)
_PLAIN = Measure(
    "g as is / g", "how many times more rules the array needs undifferenced, at the last point"
)
_PLAIN_BYTES = Measure("bytes as is / bytes", "the same for the bytes of the two encodings")
_ARRAYS = ("sa", "lcp")


def _r_log_n(view: View) -> Quantity:
    return lambda dataset: view.fact(dataset, "r") * math.log2(view.fact(dataset, "n"))


def _differenced(view: View, *arrays: str) -> list[Sweep]:
    return [s for s in view.sweeps if any(has(s, _rules(view, array, "delta")) for array in arrays)]


def _differential_cases(view: View) -> Iterator[Case]:
    for array in _ARRAYS:
        rules = _rules(view, array, "delta")
        for sweep in _differenced(view, array):
            gain = ratio(_bytes(view, array), _bytes(view, array, "delta"))
            figures = {
                _BOUND: along(sweep, ratio(rules, _r_log_n(view)), max),
                _STEADY: along(sweep, ratio(rules, _r_log_n(view)), growth),
                _PLAIN: along(sweep, ratio(_rules(view, array), rules), last),
                _PLAIN_BYTES: along(sweep, gain, last),
            }
            yield case(view, f"{array} of {sweep.name}", sweep.datasets[0], figures)


def _draw_differential(view: View) -> Picture:
    sweeps = _differenced(view, *_ARRAYS)
    series = Series(view, sweeps)
    ratios = {
        f"{array}, {form}": ratio(_rules(view, array, *chain), _r_log_n(view))
        for array in _ARRAYS
        for form, chain in (("differences", ["delta"]), ("as is", []))
    }
    every = [
        y for s in sweeps for quantity in ratios.values() for y in map(quantity, s.datasets) if y
    ]
    sheet = Sheet(
        "Claim 4: grammars of the SA and the LCP array",
        "Dashed lines are synthetic, with bands that span the seeds; upright ones vary r alone.",
        list(ratios),
        series.legend() | {"g = r log n": guide()},
        x=AXES["n"],
        y="rules g / (r log n)",
        columns=2,
        height=1.6,
    )
    for axes, quantity in zip(sheet.panels, ratios.values(), strict=True):
        series.draw(axes, column(view, "n"), quantity, also=[1, *every])
        level(axes, 1)
    return sheet.picture("claim-4")


DIFFERENTIAL = Claim(
    4,
    "The differential SA and LCP have small grammars",
    "The differences of the SA and of the LCP array have grammars of O(r log n) rules.",
    "Each case is one of the two arrays along a sweep, under RePair with and without differences. "
    "Logarithms are to base 2.",
    [_BOUND, _STEADY, _PLAIN, _PLAIN_BYTES],
    f"{_RULES}, so a count within the limit shows that a small grammar exists, and one past it "
    "does not show that none does.",
    _differential_cases,
    _draw_differential,
)
