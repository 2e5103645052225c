"""Claim 6: species tags, from many genomes for each species down to one."""

from collections.abc import Iterator
from itertools import cycle, pairwise

from tagbench.claims.evidence import Series, along, case, has, last, ratio
from tagbench.claims.verdicts import Case, Claim, Measure, spread
from tagbench.drawing.growth import Quantity, column
from tagbench.drawing.marks import BLACK, MARKERS, Mark
from tagbench.drawing.panels import dots, guide, handle, level, log_axis
from tagbench.drawing.sheet import Picture, Sheet
from tagbench.drawing.view import Sweep, View

MANY = 16
_GENOMES = Measure(
    "genomes", "for each species: d over 2 to the tag's entropy, which allows for uneven species"
)
_FEW_RUNS = Measure(
    "with many",
    "the runs of species over those of da, at a sweep's last point or on a real collection, if "
    f"that has {MANY} or more genomes for each species",
    at_most=0.1,
)
_WITH_FEW = Measure("with few", "the same ratio with fewer genomes, or at a sweep's first point")
_DECAY = Measure(
    "largest step",
    "the most that the ratio is multiplied by from one point of a sweep to the next, as genomes "
    "are added",
    at_most=0.95,
)


def _share(view: View) -> Quantity:
    return ratio(column(view, "runs", "species"), column(view, "runs", "da"))


def _genomes(view: View) -> Quantity:
    def for_each_species(dataset: str) -> float | None:
        entropy = view.fact(dataset, "entropy", "species")
        return None if entropy is None else view.fact(dataset, "d") / 2**entropy

    return for_each_species


def _sweeps(view: View) -> list[Sweep]:
    return [s for s in view.sweeps if s.varied == "genomes" and has(s, _share(view))]


def _real(view: View) -> list[tuple[str, float, float]]:
    found = [(name, _genomes(view)(name), _share(view)(name)) for name in view.featured]
    return [(name, x, y) for name, x, y in found if x and y and view.is_real(name)]


def _cases(view: View) -> Iterator[Case]:
    share = _share(view)
    for sweep in _sweeps(view):
        genomes = along(sweep, _genomes(view), last)
        # Genomes of unequal length leave the entropy a little off that of equal species.
        many = genomes and round(genomes.median) >= MANY
        figures = {
            _GENOMES: genomes,
            _FEW_RUNS: along(sweep, share, last) if many else None,
            _WITH_FEW: along(sweep, share, lambda values: values[0]),
            _DECAY: along(sweep, share, lambda values: max(b / a for a, b in pairwise(values))),
        }
        yield case(view, sweep.name, sweep.datasets[0], figures)
    for name, x, y in _real(view):
        measure = _FEW_RUNS if round(x) >= MANY else _WITH_FEW
        yield case(view, name, name, {_GENOMES: spread([x]), measure: spread([y])})


def _draw(view: View) -> Picture:
    sweeps, real = _sweeps(view), _real(view)
    series = Series(view, sweeps)
    marks = [Mark(BLACK, marker) for marker, _ in zip(cycle(MARKERS), real)]
    legend = series.legend() | {
        n: handle(m, False) for (n, _, _), m in zip(real, marks, strict=True)
    }
    sheet = Sheet(
        "Claim 6: runs of species tags",
        "Lines are synthetic, with bands that span the seeds. Black points are real.",
        [""],
        legend | {"a document array": guide(), "1 / genomes": guide(dotted=True)},
        x="genomes for each species",
        y="runs of species / runs of da",
    )
    (axes,) = sheet.panels
    series.draw(axes, _genomes(view), _share(view), also=[1, *(y for _, _, y in real)])
    xs = [x for sweep in sweeps for x in map(_genomes(view), sweep.datasets) if x]
    log_axis(axes, "x", [*xs, *(x for _, x, _ in real)])
    level(axes, 1)
    axes.add_line(guide([1, 1e6], [1, 1e-6], dotted=True))
    for (_, x, y), mark in zip(real, marks, strict=True):
        dots(axes, [x], [y], mark, 1.15)
    return sheet.picture("claim-6")


SPECIES = Claim(
    6,
    "Species tags need many genomes",
    "Species tags are run-length compressible with many genomes for each species, and decay to a "
    "document array as that number falls to one.",
    "Each case is a synthetic pangenome swept over its genomes for each species, or a real "
    f"labelled collection. A real one with fewer than {MANY} for each species is not judged.",
    [_GENOMES, _FEW_RUNS, _WITH_FEW, _DECAY],
    "With one genome for each species the two arrays are the same by definition. A real "
    "collection's labels are whatever it was given: in the catalogue, those of bat-rabies-372 are "
    "the hosts' species, and those of dengue-4-serotypes are serotypes.",
    _cases,
    _draw,
)
