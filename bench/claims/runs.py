"""Claims 1, 2 and 5: arrays that should have few runs."""

from collections.abc import Iterator

from tagbench.claims.evidence import (
    GROWS,
    GROWTH,
    Series,
    along,
    case,
    exponent,
    growth,
    has,
    last,
    ratio,
    real_sweeps,
)
from tagbench.claims.verdicts import Case, Claim, Measure
from tagbench.drawing.growth import Quantity, column
from tagbench.drawing.panels import AXES, guide, level
from tagbench.drawing.sheet import Picture, Sheet
from tagbench.drawing.view import Sweep, View

_BWT = Measure("r / (p + 3)", "the largest along the sweep, for a word of p letters", at_most=1)
_PERIODIC = {
    array: Measure(
        f"{array} / (p + 1)",
        f"the runs of {array} over the text's period, at their largest along the sweep",
        at_most=3,
    )
    for array in ("column", "ilcp", "lcp_end")
}


def _period(view: View, plus: int) -> Quantity:
    return lambda dataset: view.parameters(dataset, "periodic")["period"] + plus


def _periodic_sweeps(view: View) -> list[Sweep]:
    copied = [sweep for sweep in view.sweeps if sweep.varied == "copies"]
    return [sweep for sweep in copied if view.parameters(sweep.datasets[0], "periodic")]


def _periodic_cases(view: View) -> Iterator[Case]:
    for sweep in _periodic_sweeps(view):
        figures = {_BWT: along(sweep, ratio(column(view, "r"), _period(view, 3)), max)}
        for array, measure in _PERIODIC.items():
            runs = column(view, "runs", array)
            figures[measure] = along(sweep, ratio(runs, _period(view, 1)), max)
        yield case(view, sweep.name, sweep.datasets[0], figures)


def _draw_periodic(view: View) -> Picture:
    series = Series(view, _periodic_sweeps(view))
    quantities = {"r": column(view, "r")} | {a: column(view, "runs", a) for a in _PERIODIC}
    sheet = Sheet(
        "Claim 1: runs of periodic texts",
        "The period is that of the text: the word and its terminator. Bands span the seeds.",
        list(quantities),
        series.legend() | {"one run for each position of the period": guide()},
        x="copies",
        y="runs / period",
    )
    for axes, runs in zip(sheet.panels, quantities.values(), strict=True):
        series.draw(axes, column(view, "d"), ratio(runs, _period(view, 1)), also=(0.5, 3))
        level(axes, 1)
    return sheet.picture("claim-1")


PERIODIC = Claim(
    1,
    "Periodic texts have few runs",
    "A periodic text's r is bounded by its period, and its column, ilcp and lcp_end have few runs "
    "however many copies there are.",
    "Each case is a sweep over the number of copies of a random word.",
    [_BWT, *_PERIODIC.values()],
    "The text's period is p + 1, with the terminator. The last terminator differs from the others, "
    "which can add two runs to the BWT.",
    _periodic_cases,
    _draw_periodic,
)

_END = Measure("lcp_end exponent", "the fitted exponent of its runs against n", at_least=0.8)
_ILCP = Measure("ilcp exponent", "the same for ilcp")
_FEWER = Measure("ilcp / lcp_end", "the ratio of their runs at the largest d", at_most=0.5)
_FALLS = Measure("growth", GROWS, at_most=1)
_MAX = Measure("ilcp_max / lcp_end", "the same ratio for the paper's own definition of the ILCP")
_LCPS = ("lcp_end", "ilcp", "ilcp_max")


def _lcp_sweeps(view: View) -> list[Sweep]:
    return [sweep for sweep in real_sweeps(view) if has(sweep, column(view, "runs", "lcp_end"))]


def _lcp_cases(view: View) -> Iterator[Case]:
    n = column(view, "n")
    end, ilcp, ilcp_max = (column(view, "runs", array) for array in _LCPS)
    for sweep in _lcp_sweeps(view):
        figures = {
            _END: exponent(sweep, n, end),
            _ILCP: exponent(sweep, n, ilcp),
            _FEWER: along(sweep, ratio(ilcp, end), last),
            _FALLS: along(sweep, ratio(ilcp, end), growth),
        }
        if has(sweep, ilcp_max):
            figures[_MAX] = along(sweep, ratio(ilcp_max, end), last)
        yield case(view, sweep.name, sweep.datasets[0], figures)


def _draw_lcp(view: View) -> Picture:
    sweeps = _lcp_sweeps(view)
    series = Series(view, sweeps)
    shares = {array: ratio(column(view, "runs", array), column(view, "n")) for array in _LCPS}
    shares = {array: y for array, y in shares.items() if any(has(sweep, y) for sweep in sweeps)}
    every = [y for s in sweeps for share in shares.values() for y in map(share, s.datasets) if y]
    sheet = Sheet(
        "Claim 2: runs of the LCP arrays on real collections",
        "A level line means that the runs grow as fast as the text.",
        list(shares),
        series.legend(),
        x=AXES["d"],
        y="runs / n",
    )
    for axes, share in zip(sheet.panels, shares.values(), strict=True):
        series.draw(axes, column(view, "d"), share, also=every)
    return sheet.picture("claim-2")


LCP_RUNS = Claim(
    2,
    "The runs of lcp_end do not scale",
    "On real collections the runs of lcp_end do not scale, while those of ilcp do better.",
    "Each case is a sweep over nested subsets of a real collection.",
    [_END, _ILCP, _FEWER, _FALLS, _MAX],
    "An exponent near 1 means that runs grow with the text, so run-length coding gains no more "
    "from a larger collection. Doing better than that does not make the runs of ilcp O(r).",
    _lcp_cases,
    _draw_lcp,
)

_OVER_R = Measure("runs / r", "at the largest d", at_most=4)
_STEADY = Measure("growth", GROWS, at_most=GROWTH)
_LENGTH = Measure("n / runs", "the mean length of a run at the largest d")
_TAGS = ("column", "vertex", "graph_pos")


def _tag_sweeps(view: View, array: str) -> list[Sweep]:
    grown = [
        s for s in view.sweeps if s.axis == "d" and view.parameters(s.datasets[0], "pangenome")
    ]
    return [sweep for sweep in real_sweeps(view) + grown if has(sweep, column(view, "runs", array))]


def _tag_cases(view: View) -> Iterator[Case]:
    for array in _TAGS:
        runs = column(view, "runs", array)
        for sweep in _tag_sweeps(view, array):
            figures = {
                _OVER_R: along(sweep, ratio(runs, column(view, "r")), last),
                _STEADY: along(sweep, ratio(runs, column(view, "r")), growth),
                _LENGTH: along(sweep, ratio(column(view, "n"), runs), last),
            }
            yield case(view, f"{array} of {sweep.name}", sweep.datasets[0], figures)


def _draw_tags(view: View) -> Picture:
    arrays = [array for array in _TAGS if _tag_sweeps(view, array)]
    sweeps = [s for s in view.sweeps if any(s in _tag_sweeps(view, array) for array in arrays)]
    series = Series(view, sweeps)
    ratios = [ratio(column(view, "runs", array), column(view, "r")) for array in arrays]
    every = [y for s in sweeps for over_r in ratios for y in map(over_r, s.datasets) if y]
    sheet = Sheet(
        "Claim 5: runs of column and graph tags",
        "Dashed lines are synthetic, with bands that span the seeds.",
        arrays,
        series.legend() | {"as many runs as the BWT": guide()},
        x=AXES["d"],
        y="runs / r",
    )
    for axes, over_r in zip(sheet.panels, ratios, strict=True):
        series.draw(axes, column(view, "d"), over_r, also=[1, *every])
        level(axes, 1)
    return sheet.picture("claim-5")


TAG_RUNS = Claim(
    5,
    "Column and graph tags have few runs",
    "Column and graph tags are run-length compressible: their runs stay near r as d grows.",
    "Each case is one tag along a sweep of d, on a real collection or a synthetic pangenome.",
    [_OVER_R, _STEADY, _LENGTH],
    "The catalogue's larger viral alignments have exactly the reference's length, so insertions "
    "were probably removed, which flatters column. An alignment's vertex and graph_pos come from "
    "the graph that it induces, and share that advantage; a GFA file's do not.",
    _tag_cases,
    _draw_tags,
)
