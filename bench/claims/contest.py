"""The two sides of claim 7, their controls, and the places where they meet."""

from collections.abc import Callable
from dataclasses import dataclass

from tagbench.claims.evidence import least, ratio
from tagbench.claims.verdicts import Case, Measure, spread
from tagbench.drawing.growth import Quantity
from tagbench.drawing.view import View

COMPETES = Measure(
    "tree / grammar",
    "the bytes of phylo under its best differential codec, over those of da under its best grammar",
    at_most=1.1,
)
_ORDER = Measure(
    "tree / shuffled",
    "the same bytes over those of the best differential codec with the leaves in random order",
    at_most=0.95,
)
_PACKING = Measure("tree / packed", "the same bytes over those of plain packing", at_most=0.95)
_CHAINED = Measure(
    "chained / grammar",
    "the first ratio again, when the differences may also go on to a grammar or an LZ coder",
)
_DENSITY = Measure("r / n", "BWT runs for each symbol, which rise with divergence")
MEASURES = (COMPETES, _ORDER, _PACKING, _CHAINED, _DENSITY)


@dataclass(frozen=True)
class Place:
    """A point of the map. A synthetic one has a dataset for each seed, and a known divergence."""

    datasets: list[str]
    d: int
    divergence: float | None
    case: Case


def _is_differential(stages: list[str]) -> bool:
    return stages[0] == "delta" and set(stages) <= {"delta", "rle", "packed"}


def sides(view: View) -> dict[str, Quantity]:
    """Bytes. The documents of every place are in random order, so its da is phylo shuffled."""

    def best(array: str, admits: Callable[[list[str]], bool]) -> Quantity:
        return least(view, array, admits, lambda row: row["bytes"])

    return {
        "tree": best("phylo", _is_differential),
        "grammar": best("da", lambda stages: "repair" in stages),
        "shuffled": best("da", _is_differential),
        "packed": best("phylo", lambda stages: stages == ["packed"]),
        "chained": best("phylo", lambda stages: stages[0] == "delta"),
    }


def places(view: View) -> list[Place]:
    side = sides(view)
    quantities = {
        COMPETES: ratio(side["tree"], side["grammar"]),
        _ORDER: ratio(side["tree"], side["shuffled"]),
        _PACKING: ratio(side["tree"], side["packed"]),
        _CHAINED: ratio(side["chained"], side["grammar"]),
        _DENSITY: lambda dataset: view.fact(dataset, "r") / view.fact(dataset, "n"),
    }

    def place(name: str, datasets: list[str], divergence: float | None) -> Place:
        figures = {measure: spread(map(of, datasets)) for measure, of in quantities.items()}
        case = Case(name, figures, view.notes(datasets[0]))
        return Place(datasets, view.fact(datasets[0], "d"), divergence, case)

    grid: dict[tuple[float, int], list[str]] = {}
    real = []
    for name, arrays in view.cells.items():
        if {"phylo", "da"} <= arrays.keys():
            parameters = view.parameters(name, "pangenome")
            order = (view.about(name).get("options") or {}).get("order")
            if parameters.get("genomes") == 1 and order != "tree":
                grid.setdefault((parameters["between"], view.fact(name, "d")), []).append(name)
            elif order == "random" and view.is_real(name) and name in view.featured:
                real.append(place(name, [name], None))
    synthetic = [
        place(f"divergence {divergence:g} with d = {d}", datasets, divergence)
        for (divergence, d), datasets in sorted(grid.items())
    ]
    return synthetic + real
