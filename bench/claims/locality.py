"""Claims 5 and 6: tags with contextual locality, which share one rule."""

from collections.abc import Iterator

import pandas as pd

from tagbench.claims.quantities import (
    Quantity,
    case,
    factor,
    has,
    last_slope,
    of_array,
    runs,
    sweep_ending_at,
)
from tagbench.claims.sweep_lines import draw_sweep_points, sweep_points
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, Spread, spread
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.lines import draw_lines
from tagbench.drawing.marks import GUIDE, in_turn, unjoined
from tagbench.drawing.panel_grid import PanelGrid, name_rows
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
    return view.datasets["n"] / runs(view, array)


def _over_r(view: RunView, array: str) -> Quantity:
    return runs(view, array) / runs(view, "bwt")


def _run_figures(view: RunView, datasets: list[str], array: str) -> dict[Measure, Spread | None]:
    quantities = {
        _OVER_R: _over_r(view, array),
        _LENGTH: _length(view, array),
        _CONTROL: _length(view, "da"),
        _REPETITIVE: _length(view, "bwt"),
    }
    figures = {measure: spread(own[datasets]) for measure, own in quantities.items()}
    if sweep := sweep_ending_at(view, datasets[0]):
        figures[_SLOPE] = last_slope(view, sweep, runs(view, array))
        figures[_R_SLOPE] = last_slope(view, sweep, runs(view, "bwt"))
    return figures


def _real_collections(view: RunView, array: str) -> Iterator[tuple[str, list[str]]]:
    """Those with the array, at their largest, with a dataset for each seed.

    A collection that the run holds twice, as for two kinds of pattern, counts once.
    """
    checksums = of_array(view, array, "array_sha256")[view.standalone].dropna()
    checksums = checksums[view.datasets["is_real"]]
    for name in checksums.index[~checksums.duplicated() | (checksums == "")]:
        sweep = sweep_ending_at(view, name)
        yield name, sweep.steps[-1] if sweep else [name]


def _tag_cases(view: RunView) -> Iterator[ClaimCase]:
    grown = [
        (sweep.name, sweep.steps[-1])
        for sweep in view.sweeps
        if sweep.axis == "d" and view.generator(sweep.datasets[0]) in ("pangenome", "population")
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
    aligned = view.cells.loc[view.cells["array"] == "column", "dataset"].unique()
    return view.about(dataset).get("digest") in [view.about(name).get("digest") for name in aligned]


def _run_lengths(view: RunView) -> pd.DataFrame:
    names = {_LENGTH: "the tag", _REPETITIVE: "the BWT", _CONTROL: "da (control)"}
    rows = [
        (own.name, name, found.median)
        for own in _tag_cases(view)
        for measure, name in names.items()
        if (found := own.figures[measure])
    ]
    return pd.DataFrame(rows, columns=["case", "of", "length"])


def _draw_tags(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    marks, cases = unjoined(in_turn(frame["of"])), list(frame["case"].unique())
    frame = frame.assign(panel="", row=frame["case"].map(cases.index))
    grid = PanelGrid(view, frame, "mean length of a run", panel="panel", names="case")
    for ax, part in grid:
        draw_lines(ax, part, "length", "row", "of", marks)
        name_rows(ax, cases)
        ax.axvline(_LONG, **GUIDE)
    note = "Each collection is at its largest. A tag to the right of the BWT has fewer than r runs."
    title = "Claim 5: runs of column and graph tags"
    return grid.finish(title, note, marks | {"the limit": GUIDE}, log="x")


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
    _run_lengths,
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
    return 2 ** (of_array(view, "da", "entropy") - of_array(view, "species", "entropy"))


def _species_sweeps(view: RunView) -> list[Sweep]:
    grown = [sweep for sweep in view.sweeps if sweep.varied in ("genomes", "docs")]
    return [sweep for sweep in grown if has(sweep.datasets, runs(view, "species"))]


def _species_cases(view: RunView) -> Iterator[ClaimCase]:
    species = runs(view, "species")
    grown = [(s.name, s.steps[-1]) for s in _species_sweeps(view) if s.varied == "genomes"]
    for name, datasets in [*_real_collections(view, "species"), *grown]:
        if has(datasets, species):
            figures = _run_figures(view, datasets, "species")
            figures[_GENOMES] = spread(_genomes(view)[datasets])
            if sweep := sweep_ending_at(view, datasets[0]):
                figures[_AT_FIRST] = spread(_length(view, "species")[sweep.steps[0]])
                figures[_RISE] = spread(factor(sweep, species))
            yield case(view, name, datasets[0], figures)


def _species_points(view: RunView) -> pd.DataFrame:
    real = [name for name, _ in _real_collections(view, "species")]
    lone = [name for name in real if not sweep_ending_at(view, name)]
    panels = {_LENGTH.name: _length(view, "species"), _OVER_R.name: _over_r(view, "species")}
    return sweep_points(_species_sweeps(view), _genomes(view), panels, lone)


def _draw_species(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    note = (
        "The dotted lines are the limit for the mean length of a run, and as many runs as the BWT."
    )
    title, labels = "Claim 6: runs of species tags", ("genomes for each species", "ratio")
    return draw_sweep_points(view, frame, title, note, labels, {_LENGTH.name: _LONG})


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
    _species_points,
    _draw_species,
)
