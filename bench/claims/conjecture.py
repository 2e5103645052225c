"""Claim 7: tags in tree order, as differences, against a grammar for the document array."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from tagbench.claims.quantities import Quantity, case, cheapest, has, of_array, parameter
from tagbench.claims.sweep_lines import draw_sweep_points, sweep_points
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, spread
from tagbench.datasets.catalog.entries import DATASETS
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import UNKNOWN_RUN, RunView
from tagbench.store.rows import CELL

_DISK = Measure(
    "on disk",
    "the bytes of phylo under its smallest differential codec, over those of da under its smallest "
    "grammar. Under 1, the differences win",
    leads=True,
)
_MEMORY = Measure(
    "in memory", "the same for each side's smallest structure that answers queries", leads=True
)
_TIME = Measure(
    "in time",
    "the same for those two structures' time to give the least and greatest tag of a pattern, "
    "which is what a lowest common ancestor needs",
    leads=True,
)
_SHUFFLED = Measure(
    "tree / shuffled",
    "the differences on disk, over the same with the leaves in random order. At 1, the tree has "
    "done nothing",
)
_PACKED = Measure("tree / packed", "the differences in memory, over plain packing")
_BITS = Measure("tree bits", "the differences on disk, in bits a symbol")
_DENSITY = Measure("r / n", "BWT runs for each symbol, which rise with divergence")
_MEASURES = (_DISK, _MEMORY, _TIME, _SHUFFLED, _PACKED, _BITS, _DENSITY)
_WITHIN, _SORTED, _OUTSIDE = _GROUPS = (
    "Real, one genome a species",
    "The same, with documents in tree order",
    "Real, outside the conjecture",
)


def _is_differential(stages: tuple[str, ...]) -> bool:
    return stages[0] == "delta" and set(stages) <= {"delta", "rle", "packed"}


def _is_grammar(stages: tuple[str, ...]) -> bool:
    return "repair" in stages


def _order(view: RunView, dataset: str) -> str | None:
    return (view.about(dataset).get("options") or {}).get("order")


def _quantities(view: RunView) -> dict[Measure, Quantity]:
    sides = ("phylo", _is_differential), ("da", _is_grammar)
    tree, grammar = (cheapest(view, *side, "bytes")["cost"] for side in sides)
    readers = [cheapest(view, *side, "added_bytes") for side in sides]
    times = [_extremes(view, cells) for cells in readers]
    is_one_run = (times[0]["run"] == times[1]["run"]) & (times[0]["run"] != UNKNOWN_RUN)
    packed = cheapest(view, "phylo", lambda stages: stages == ("packed",), "added_bytes")["cost"]
    orders = view.datasets.index.to_series().map(lambda name: _order(view, name))
    # Synthetic documents come in random order.
    is_random = (orders == "random") | ((orders != "tree") & ~view.datasets["is_real"])
    shuffled = cheapest(view, "da", _is_differential, "bytes")["cost"].where(is_random)
    return {
        _DISK: tree / grammar,
        _MEMORY: readers[0]["cost"] / readers[1]["cost"],
        _TIME: (times[0]["ns"] / times[1]["ns"]).where(is_one_run),
        _SHUFFLED: tree / shuffled,
        _PACKED: readers[0]["cost"] / packed,
        _BITS: 8 * tree / view.datasets["n"],
        _DENSITY: view.datasets["r"] / view.datasets["n"],
    }


def _extremes(view: RunView, cells: pd.DataFrame) -> pd.DataFrame:
    """By dataset, that query of its cell, on the longest patterns that were timed."""
    answered = view.queries.query("query == 'extremes' and status == 'ok'")
    own = answered.merge(cells.reset_index()[list(CELL)].dropna()).sort_values("pattern_length")
    return own.drop_duplicates("dataset", keep="last").set_index("dataset").reindex(cells.index)


def _group(view: RunView, dataset: str) -> str:
    known = DATASETS.get(view.about(dataset).get("source", ""))
    species, da = (of_array(view, array, "entropy")[dataset] for array in ("species", "da"))
    if (known and known.distinct_species) or (species and da and math.isclose(species, da)):
        return _SORTED if _order(view, dataset) == "tree" else _WITHIN
    return _OUTSIDE


def _real(view: RunView, disk: Quantity) -> list[str]:
    found = [name for name in view.standalone if not view.generator(name) and disk[name] > 0]
    return sorted(found, key=lambda name: _GROUPS.index(_group(view, name)))


def _synthetic(view: RunView, disk: Quantity) -> list[Sweep]:
    has_one = parameter(view, "pangenome", "genomes") == 1
    swept = [sweep for sweep in view.sweeps if sweep.varied != "dataset"]
    return [s for s in swept if has(s.datasets, disk) and has_one[s.datasets].all()]


def _cases(view: RunView) -> Iterator[ClaimCase]:
    quantities = _quantities(view)

    def of(name: str, datasets: list[str]) -> ClaimCase:
        figures = {measure: spread(own[datasets]) for measure, own in quantities.items()}
        return case(view, name, datasets[0], figures)

    for name in _real(view, quantities[_DISK]):
        yield replace(of(name, [name]), group=_group(view, name))
    for sweep in _synthetic(view, quantities[_DISK]):
        for step in sweep.steps:
            yield of(f"{sweep.name}, {sweep.varied} = {sweep.points['value'][step[0]]:g}", step)


def _points(view: RunView) -> pd.DataFrame:
    quantities = _quantities(view)
    disk, panels = quantities[_DISK], {own.name: quantities[own] for own in (_DISK, _MEMORY)}
    return sweep_points(_synthetic(view, disk), quantities[_DENSITY], panels, _real(view, disk))


def _draw(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    return draw_sweep_points(
        view,
        frame,
        "Claim 7: differences in tree order against a grammar for the document array",
        "Each side has its smallest codec. Below the dotted line, the differences win. Single "
        "points are real.",
        ("BWT runs for each symbol, r / n", "differences / grammar"),
    )


CONJECTURE = Claim(
    7,
    "Tree order may compete with a grammar",
    "With one genome for each species, tags that give a genome's left-to-right position in a "
    "phylogenetic tree may be differentially compressible, and this may be competitive with "
    "grammar-compressing the document array.",
    "Each case is a real collection with a tree, or a synthetic pangenome with one genome for each "
    "species. Where documents are in random order, da is the control with shuffled leaves. A "
    "differential codec is delta, alone or before rle or packed; a grammar is any codec with a "
    "repair stage.",
    _MEASURES,
    'No measurement refutes a "may", and the winner depends on the metric, so there is no verdict. '
    "A win over the grammar means little where plain packing does as well. Neither side is charged "
    "for the tree, nor the grammar for mapping documents to leaves. A tree inferred from the same "
    "sequences favours the differences. Tree order with distinct terminators sorts equal "
    "suffixes, which are many only in short and similar documents. Collections that are not "
    "known to have one genome for each species are outside the conjecture.",
    _cases,
    _points,
    _draw,
)
