"""Claims 1 and 2: runs in periodic texts, and what is left of them in real collections."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tagbench.claims.quantities import (
    Quantity,
    at_end,
    case,
    factor,
    has,
    largest,
    last_slope,
    parameter,
    runs,
)
from tagbench.claims.sweep_lines import draw_sweep_points, sweep_points
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, spread
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.panel_grid import AXIS_LABELS
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView

_BWT = Measure(
    "r / (p + 2)", "for the period p, at its largest along the sweep", "rule", 1, leads=True
)
_PERIODIC = {
    array: Measure(f"{array} / p", f"the same for the runs of {array}", "rule", 3, leads=True)
    for array in ("column", "lcp_end", "ilcp_max")
}
_PERIODIC["da"] = _PERIODIC["column"].control("da / p", "the same for the document array")


def _period(view: RunView) -> Quantity:
    return parameter(view, "periodic", "period") + 1


def _periodic_sweeps(view: RunView) -> list[Sweep]:
    copied = [sweep for sweep in view.sweeps if sweep.varied == "copies"]
    return [sweep for sweep in copied if view.generator(sweep.datasets[0]) == "periodic"]


def _periodic_cases(view: RunView) -> Iterator[ClaimCase]:
    for sweep in _periodic_sweeps(view):
        figures = {_BWT: largest(sweep, runs(view, "bwt") / (_period(view) + 2))}
        for array, measure in _PERIODIC.items():
            figures[measure] = largest(sweep, runs(view, array) / _period(view))
        yield case(view, sweep.name, sweep.datasets[0], figures)


def _periodic_points(view: RunView) -> pd.DataFrame:
    shares = {
        "da (control)" if array == "da" else array: runs(view, array) / _period(view)
        for array in ("bwt", *_PERIODIC)
    }
    return sweep_points(_periodic_sweeps(view), view.datasets["d"], shares)


def _draw_periodic(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    note = (
        "The period is that of the text: the word and its terminator. The dotted line is one run "
        "for each of its positions."
    )
    title = "Claim 1: runs of periodic texts"
    return draw_sweep_points(view, frame, title, note, ("copies", "runs / period"))


PERIODIC = Claim(
    1,
    "Periodic texts have few runs",
    "The BWT of a periodic text has at most as many runs as its period. A character's column, its "
    "LCP to the end of its copy (lcp_end) and its ILCP (ilcp_max) are run-like in BWT order too.",
    "Each case is a sweep over the number of copies of a random word.",
    [_BWT, *_PERIODIC.values()],
    "The period counts the terminator. The last terminator differs from the others, which can add "
    "two runs to the BWT. The bound on r is a theorem, so this claim mostly checks our arrays.",
    _periodic_cases,
    _periodic_points,
    _draw_periodic,
)

_END = Measure(
    "lcp_end slope",
    "the power of n with which its runs grow over the sweep's last step",
    "rule",
    at_least=0.8,
    leads=True,
)
_SLOPES = {
    "lcp_end": _END,
    "bwt": _END.control("r slope", "the same for the BWT, whose compressibility does scale"),
    "ilcp_max": Measure("ilcp_max slope", "the same for the paper's ILCP", leads=True),
    "ilcp": Measure("ilcp slope", "the same for the ILCP of the literature"),
}
_OVER_R = {
    array: Measure(f"{array} / r", "its runs over r, at the last point", leads=array != "ilcp")
    for array in ("lcp_end", "ilcp_max", "ilcp")
}
_STEP = Measure("step", "the factor by which n grows over the last step", "range", at_least=2)


def _lcp_sweeps(view: RunView) -> list[Sweep]:
    real = [s for s in view.sweeps if s.varied == "docs" and not view.generator(s.datasets[0])]
    return [sweep for sweep in real if has(sweep.datasets, runs(view, "lcp_end"))]


def _lcp_cases(view: RunView) -> Iterator[ClaimCase]:
    for sweep in _lcp_sweeps(view):
        figures = {m: last_slope(view, sweep, runs(view, array)) for array, m in _SLOPES.items()}
        for array, measure in _OVER_R.items():
            figures[measure] = at_end(sweep, runs(view, array) / runs(view, "bwt"))
        figures[_STEP] = spread(factor(sweep, view.datasets["n"], since=-2))
        yield case(view, sweep.name, sweep.datasets[0], figures)


def _local_slopes(view: RunView) -> pd.DataFrame:
    panels = {"bwt (control)" if array == "bwt" else array: runs(view, array) for array in _SLOPES}
    sweeps = _lcp_sweeps(view)
    frame = sweep_points(sweeps, view.datasets["d"], panels)
    frame = frame.join(pd.concat(sweep.points for sweep in sweeps)[["seed", "n"]], on="dataset")
    along = [frame[key] for key in ("panel", "series", "seed")]
    steps = frame[["y", "n"]].transform(np.log).groupby(along).diff()
    return frame.assign(y=steps["y"] / steps["n"]).dropna()


def _draw_lcp(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    note = (
        "Each point is the slope of log runs against log n over the step that ends there. At 1, "
        "runs grow as fast as the text."
    )
    title = "Claim 2: how fast runs grow on real collections"
    return draw_sweep_points(view, frame, title, note, (AXIS_LABELS["d"], "local slope"), log="x")


LCP_RUNS = Claim(
    2,
    "The runs of lcp_end do not scale",
    "The run-length compressibility of LCPs that stop at the ends of strings does not scale to "
    "real pangenomic datasets.",
    "Each case is a sweep over nested subsets of a real collection.",
    [*_SLOPES.values(), *_OVER_R.values(), _STEP],
    "A slope near 1 means that run-length coding gains nothing from more genomes. The paper makes "
    "this exception for lcp_end alone, but never says that the ILCP scales, so the ILCP is shown "
    "and not judged. Slopes bend along a sweep, and the figure has every step.",
    _lcp_cases,
    _local_slopes,
    _draw_lcp,
)
