"""Claims 1 and 2: runs in periodic texts, and what is left of them in real collections."""

from collections.abc import Iterator
from itertools import pairwise

from tagbench.claims.quantities import (
    along,
    at_end,
    case,
    factor,
    has,
    largest,
    last_slope,
    ratio,
    runs,
    slope,
)
from tagbench.claims.sweep_lines import SweepLines
from tagbench.claims.verdicts import Claim, ClaimCase, Measure
from tagbench.drawing.growth import Quantity, column, curve
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.panels import AXIS_LABELS, guide, legend_handle
from tagbench.drawing.scales import linear_scale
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


def _period(view: RunView, plus: int = 0) -> Quantity:
    return lambda dataset: view.parameters(dataset, "periodic")["period"] + 1 + plus


def _periodic_sweeps(view: RunView) -> list[Sweep]:
    copied = [sweep for sweep in view.sweeps if sweep.varied == "copies"]
    return [sweep for sweep in copied if view.parameters(sweep.datasets[0], "periodic")]


def _periodic_cases(view: RunView) -> Iterator[ClaimCase]:
    for sweep in _periodic_sweeps(view):
        figures = {_BWT: largest(sweep, ratio(runs(view, "bwt"), _period(view, 2)))}
        for array, measure in _PERIODIC.items():
            figures[measure] = largest(sweep, ratio(runs(view, array), _period(view)))
        yield case(view, sweep.name, sweep.datasets[0], figures)


def _draw_periodic(view: RunView) -> PanelGrid:
    series = SweepLines(view, _periodic_sweeps(view))
    shares = {a: ratio(runs(view, a), _period(view)) for a in ("bwt", *_PERIODIC)}
    shares = {array: share for array, share in shares.items() if series.values(share)}
    grid = PanelGrid(
        "Claim 1: runs of periodic texts",
        "The period is that of the text: the word and its terminator. Bands span the seeds.",
        [f"{array} (control)" if array == "da" else array for array in shares],
        series.legend() | {"one run for each position of the period": guide()},
        x="copies",
        y="runs / period",
        height=1.2,
    )
    for panel, share in zip(grid.panels, shares.values(), strict=True):
        series.draw(panel, column(view, "d"), share, extra_y=(0.5, 3))
        panel.add_horizontal_guide(1)
    return grid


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
    real = [s for s in view.sweeps if s.varied == "docs" and view.is_real(s.datasets[0])]
    return [sweep for sweep in real if has(sweep.datasets, runs(view, "lcp_end"))]


def _lcp_cases(view: RunView) -> Iterator[ClaimCase]:
    for sweep in _lcp_sweeps(view):
        figures = {m: last_slope(view, sweep, runs(view, array)) for array, m in _SLOPES.items()}
        for array, measure in _OVER_R.items():
            figures[measure] = at_end(sweep, ratio(runs(view, array), runs(view, "bwt")))
        figures[_STEP] = along(sweep, lambda track: factor(column(view, "n"), *track[-2:]))
        yield case(view, sweep.name, sweep.datasets[0], figures)


def _draw_lcp(view: RunView) -> PanelGrid:
    sweeps = _lcp_sweeps(view)
    series, d = SweepLines(view, sweeps), column(view, "d")
    arrays = [array for array in _SLOPES if series.values(runs(view, array))]
    grid = PanelGrid(
        "Claim 2: how fast runs grow on real collections",
        "Each point is the slope of log runs against log n over the step that ends there. At 1, "
        "runs grow as fast as the text.",
        ["bwt (control)" if array == "bwt" else array for array in arrays],
        series.legend(),
        x=AXIS_LABELS["d"],
        y="local slope",
        height=1.7,
    )
    steps = [step for sweep in sweeps for track in sweep.tracks for step in pairwise(track)]
    n = column(view, "n")
    panels = [{b: slope(n, runs(view, array), a, b) for a, b in steps} for array in arrays]
    every = [0, 1, *(value for slopes in panels for value in slopes.values() if value)]
    for panel, slopes in zip(grid.panels, panels, strict=True):
        panel.log_axis("x", filter(None, map(d, slopes)))
        panel.y = linear_scale(min(every) - 0.05, max(every) + 0.05)
        for sweep, mark in series.marked:
            points, line = curve(sweep.points, d, slopes.get), legend_handle(mark)
            line.set_data([point.x for point in points], [point.y for point in points])
            panel.lines.append(line)
        panel.add_horizontal_guide(1)
    return grid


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
    _draw_lcp,
)
