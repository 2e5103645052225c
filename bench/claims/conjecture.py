"""Claim 7: tags in tree order, as differences, against a grammar for the document array."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

from tagbench.claims.quantities import (
    case,
    cheapest_cell,
    has,
    in_memory,
    least_cost,
    query_time,
    ratio,
)
from tagbench.claims.sweep_lines import SweepLines
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, spread
from tagbench.datasets.catalog.entries import DATASETS
from tagbench.drawing.growth import Quantity, column
from tagbench.drawing.marks import BLACK, Mark
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.panels import guide, legend_handle
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView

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
    disk = [least_cost(view, *side, lambda row: row["bytes"]) for side in sides]
    memory = [least_cost(view, *side, in_memory) for side in sides]
    shuffled = least_cost(view, "da", _is_differential, lambda row: row["bytes"])
    packed = least_cost(view, "phylo", lambda stages: stages == ("packed",), in_memory)

    def time(dataset: str) -> float | None:
        tree, grammar = (
            query_time(cheapest_cell(view, dataset, *side, in_memory), "extremes") for side in sides
        )
        return tree / grammar if tree and grammar else None

    def if_shuffled(dataset: str) -> float | None:
        """Synthetic documents come in random order."""
        order = _order(view, dataset)
        is_random = order == "random" or (order != "tree" and not view.is_real(dataset))
        return shuffled(dataset) if is_random else None

    return {
        _DISK: ratio(*disk),
        _MEMORY: ratio(*memory),
        _TIME: time,
        _SHUFFLED: ratio(disk[0], if_shuffled),
        _PACKED: ratio(memory[0], packed),
        _BITS: ratio(disk[0], lambda dataset: view.fact(dataset, "n") / 8),
        _DENSITY: ratio(column(view, "r"), column(view, "n")),
    }


def _group(view: RunView, dataset: str) -> str:
    known = DATASETS.get(view.about(dataset).get("source", ""))
    species, da = (view.fact(dataset, "entropy", array) for array in ("species", "da"))
    if (known and known.distinct_species) or (species and da and math.isclose(species, da)):
        return _SORTED if _order(view, dataset) == "tree" else _WITHIN
    return _OUTSIDE


def _real(view: RunView) -> list[str]:
    disk = _quantities(view)[_DISK]
    found = [name for name in view.standalone if view.is_real(name) and disk(name)]
    return sorted(found, key=lambda name: _GROUPS.index(_group(view, name)))


def _synthetic(view: RunView) -> list[Sweep]:
    disk = _quantities(view)[_DISK]
    return [
        sweep
        for sweep in view.sweeps
        if has(sweep.datasets, disk)
        and all(view.parameters(name, "pangenome").get("genomes") == 1 for name in sweep.datasets)
    ]


def _cases(view: RunView) -> Iterator[ClaimCase]:
    quantities = _quantities(view)

    def of(name: str, datasets: list[str]) -> ClaimCase:
        figures = {measure: spread(map(y, datasets)) for measure, y in quantities.items()}
        return case(view, name, datasets[0], figures)

    for name in _real(view):
        yield replace(of(name, [name]), group=_group(view, name))
    for sweep in _synthetic(view):
        for point in sweep.points:
            value = view.parameters(point[0], "pangenome")[sweep.varied]
            yield of(f"{sweep.name}, {sweep.varied} = {value:g}", point)


def _draw(view: RunView) -> PanelGrid:
    quantities, series, real = _quantities(view), SweepLines(view, _synthetic(view)), _real(view)
    x = quantities[_DENSITY]
    panels = {m.name: quantities[m] for m in (_DISK, _MEMORY)}
    shapes = dict(
        zip(dict.fromkeys(view.about(name)["source"] for name in real), cycle("Xpd*<>Ph"))
    )
    marks = {name: Mark(BLACK, shapes[view.about(name)["source"]]) for name in real}
    hollow = {name: _order(view, name) == "tree" for name in real}
    legend = series.legend() | {
        name: legend_handle(marks[name], False, hollow[name]) for name in real
    }
    grid = PanelGrid(
        "Claim 7: differences in tree order against a grammar for the document array",
        "Each side has its smallest codec. Dashed lines are synthetic, with bands that span the "
        "seeds, and single points are real.",
        list(panels),
        legend | {"a tie; below it, differences win": guide()},
        x="BWT runs for each symbol, r / n",
        y="differences / grammar",
        height=2.4,
    )
    every = [y for y in (f(name) for f in panels.values() for name in real) if y]
    for panel, y in zip(grid.panels, panels.values(), strict=True):
        series.draw(panel, x, y, extra_y=[1, *every, *series.values(*panels.values())])
        panel.log_axis("x", [*series.values(x), *filter(None, map(x, real))])
        panel.add_horizontal_guide(1)
        for name, mark in marks.items():
            place = [x(name) or math.nan], [y(name) or math.nan]
            panel.add_dots(*place, mark, 1.9 if hollow[name] else 1.1, hollow[name])
    return grid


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
    _draw,
)
