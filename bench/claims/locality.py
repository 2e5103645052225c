"""Claims 5 and 6: tags with contextual locality, which share one rule."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

from tagbench.claims.quantities import (
    along,
    case,
    factor,
    has,
    last_slope,
    ratio,
    runs,
    sweep_ending_at,
)
from tagbench.claims.sweep_lines import SweepLines
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, Spread, spread
from tagbench.drawing.growth import Quantity, column
from tagbench.drawing.marks import BLACK, GREY, MARKERS, ORANGE, Mark
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.panels import (
    ROW_HEIGHT,
    guide,
    legend_handle,
)
from tagbench.drawing.scales import named_rows
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView

_LONG = 10
_OVER_R = Measure("runs / r", "the tag's runs over the BWT's", leads=True)
_LENGTH = Measure("n / runs", "the mean length of a run", "rule", at_least=_LONG, leads=True)
_CONTROL = _LENGTH.control("n / runs of da", "the same for the document array")
_REPETITIVE = Measure(
    "n / r",
    "the same for the BWT, since the paper speaks of repetitive texts",
    "range",
    None,
    _LONG,
)
_SLOPE = Measure("slope", "the power of n with which the runs grow over a sweep's last step")
_R_SLOPE = Measure("r slope", "the same for r")
_RUN_MEASURES = (_OVER_R, _LENGTH, _CONTROL, _REPETITIVE, _SLOPE, _R_SLOPE)


def _length(view: RunView, array: str) -> Quantity:
    return ratio(column(view, "n"), runs(view, array))


def _over_r(view: RunView, array: str) -> Quantity:
    return ratio(runs(view, array), runs(view, "bwt"))


def _run_figures(
    view: RunView, datasets: Sequence[str], array: str
) -> dict[Measure, Spread | None]:
    quantities = {
        _OVER_R: _over_r(view, array),
        _LENGTH: _length(view, array),
        _CONTROL: _length(view, "da"),
        _REPETITIVE: _length(view, "bwt"),
    }
    figures = {measure: spread(map(of, datasets)) for measure, of in quantities.items()}
    if sweep := sweep_ending_at(view, datasets[0]):
        figures[_SLOPE] = last_slope(view, sweep, runs(view, array))
        figures[_R_SLOPE] = last_slope(view, sweep, runs(view, "bwt"))
    return figures


def _real_collections(view: RunView, array: str) -> Iterator[tuple[str, list[str]]]:
    """Those with the array, at their largest, with a dataset for each seed.

    A collection that the run holds twice, as for two kinds of pattern, counts once.
    """
    seen = set()
    for name in filter(view.is_real, view.standalone):
        content = view.fact(name, "array_sha256", array) or name
        if array in view.cells[name] and content not in seen:
            seen.add(content)
            sweep = sweep_ending_at(view, name)
            yield name, sweep.points[-1] if sweep else [name]


def _tag_cases(view: RunView) -> Iterator[ClaimCase]:
    grown = [
        (sweep.name, sweep.points[-1])
        for sweep in view.sweeps
        if sweep.axis == "d"
        and any(view.parameters(sweep.datasets[0], kind) for kind in ("pangenome", "population"))
    ]
    for array in ("column", "vertex", "graph_pos"):
        for name, datasets in [*_real_collections(view, array), *grown]:
            # The graph that an alignment induces has the same runs as its columns.
            is_induced = array != "column" and _has_alignment(view, datasets[0])
            if not is_induced and has(datasets, runs(view, array)):
                figures = _run_figures(view, datasets, array)
                yield case(view, f"{array} of {name}", datasets[0], figures)


def _has_alignment(view: RunView, dataset: str) -> bool:
    """Whether this dataset, or another of the run with the same content, has `column`."""
    digest = view.about(dataset).get("digest")
    return any(
        "column" in arrays and view.about(name).get("digest") == digest
        for name, arrays in view.cells.items()
    )


def _draw_tags(view: RunView) -> PanelGrid:
    cases = list(_tag_cases(view))
    marks = {
        _LENGTH: ("the tag", Mark(ORANGE, "o")),
        _REPETITIVE: ("the BWT", Mark(BLACK, "d")),
        _CONTROL: ("da (control)", Mark(GREY, "s")),
    }
    grid = PanelGrid(
        "Claim 5: runs of column and graph tags",
        "Each collection is at its largest. A tag to the right of the BWT has fewer than r runs.",
        [""],
        {name: legend_handle(mark, False) for name, mark in marks.values()}
        | {"the limit": guide()},
        x="mean length of a run",
        height=ROW_HEIGHT * (len(cases) + 1),
        labels=1.7,
    )
    (panel,) = grid.panels
    lengths = {m: [f.median if (f := c.figures[m]) else math.nan for c in cases] for m in marks}
    panel.log_axis("x", [_LONG, *(x for xs in lengths.values() for x in xs if x > 0)])
    panel.y = named_rows([case.name for case in cases])
    panel.lines.append(guide((_LONG, _LONG), (panel.y.start, panel.y.end)))
    for measure, (_, mark) in reversed(marks.items()):
        panel.add_dots(lengths[measure], range(len(cases)), mark, 1.15)
    return grid


TAG_RUNS = Claim(
    5,
    "Column and graph tags have few runs",
    "A character's column in an alignment and its vertex in a pangenome graph have contextual "
    "locality, so on a repetitive text their tag arrays are run-length compressible.",
    "Each case is column of an alignment, or vertex or graph_pos of a graph that comes from no "
    "alignment, on a real collection or at the end of a synthetic sweep of d.",
    _RUN_MEASURES,
    "The paper gives no bound in r, so runs / r is shown and not judged. Runs of N and reversed "
    "paths move it, and the notes name the cases that have them. The catalogue's larger viral "
    "alignments have exactly the reference's length, so insertions were probably removed, which "
    "flatters column.",
    _tag_cases,
    _draw_tags,
)

_GENOMES = Measure(
    "genomes",
    "in a symbol's species, as a geometric mean over the symbols; the paper has hundreds",
    "range",
    at_least=100,
)
_AT_FIRST = Measure("n / runs at first", "the mean length of a run at a sweep's first point")
_RISE = Measure("runs grow", "the factor by which the runs grow along a sweep")


def _genomes(view: RunView) -> Quantity:
    def for_each_species(dataset: str) -> float | None:
        da, species = (view.fact(dataset, "entropy", array) for array in ("da", "species"))
        return None if da is None or species is None else 2 ** (da - species)

    return for_each_species


def _species_sweeps(view: RunView) -> list[Sweep]:
    grown = [sweep for sweep in view.sweeps if sweep.varied in ("genomes", "docs")]
    return [sweep for sweep in grown if has(sweep.datasets, runs(view, "species"))]


def _species_cases(view: RunView) -> Iterator[ClaimCase]:
    species = runs(view, "species")
    grown = [(s.name, s.points[-1]) for s in _species_sweeps(view) if s.varied == "genomes"]
    for name, datasets in [*_real_collections(view, "species"), *grown]:
        if has(datasets, species):
            figures = _run_figures(view, datasets, "species")
            figures[_GENOMES] = spread(map(_genomes(view), datasets))
            if sweep := sweep_ending_at(view, datasets[0]):
                figures[_AT_FIRST] = spread(map(_length(view, "species"), sweep.points[0]))
                figures[_RISE] = along(sweep, lambda track: factor(species, track[0], track[-1]))
            yield case(view, name, datasets[0], figures)


def _draw_species(view: RunView) -> PanelGrid:
    series, genomes = SweepLines(view, _species_sweeps(view)), _genomes(view)
    lone = [
        name
        for name, _ in _real_collections(view, "species")
        if genomes(name) and not sweep_ending_at(view, name)
    ]
    marks = {name: Mark(BLACK, marker) for name, marker in zip(lone, cycle(MARKERS[::-1]))}
    panels = {
        "mean length of a run": (_length(view, "species"), _LONG),
        "runs / r": (_over_r(view, "species"), 1),
    }
    grid = PanelGrid(
        "Claim 6: runs of species tags",
        "Dashed lines are synthetic, with bands that span the seeds. The level lines are the "
        "limit, and as many runs as the BWT.",
        list(panels),
        series.legend() | {name: legend_handle(mark, False) for name, mark in marks.items()},
        x="genomes for each species",
    )
    for panel, (y, reference) in zip(grid.panels, panels.values(), strict=True):
        series.draw(panel, genomes, y, extra_y=[reference, *filter(None, map(y, lone))])
        panel.log_axis("x", [*series.values(genomes), *filter(None, map(genomes, lone))])
        panel.add_horizontal_guide(reference)
        for name, mark in marks.items():
            panel.add_dots([genomes(name) or math.nan], [y(name) or math.nan], mark, 1.15)
    return grid


SPECIES = Claim(
    6,
    "Species tags have few runs, given many genomes",
    "With hundreds to thousands of genomes for each species, species tags are run-length "
    "compressible. With fewer they are less so, until with one they are a document array.",
    "Each case is a real labelled collection, or a synthetic pangenome at the end of a sweep over "
    "its genomes for each species. The rule is that of claim 5.",
    [*_RUN_MEASURES, _GENOMES, _AT_FIRST, _RISE],
    "Runs get longer as genomes are added, but there may also be more of them. Unrelated viruses "
    "are the easiest case. Close species share their genomes' last letters, whose tags interleave, "
    "so short synthetic genomes are the hardest, unless the terminators sort them. A real "
    "collection's labels are whatever it was given: those of bat-rabies-372 are the hosts' "
    "species, and those of dengue-4-serotypes are serotypes.",
    _species_cases,
    _draw_species,
)
