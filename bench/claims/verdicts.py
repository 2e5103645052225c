"""What a claim is, and how its verdict follows from its cases."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from tagbench.drawing.sheet import Picture
from tagbench.drawing.table import Cell, Column, Table
from tagbench.drawing.text import DASH, MINUS, listing, number
from tagbench.drawing.view import View

METHOD = (
    "Each claim is tried on several cases. A case holds if every measure that has a limit keeps "
    "it. The claim is supported if every case holds, refuted if none does, and mixed otherwise. A "
    "case that lacks a measure is not judged, and a claim with no judged case is untested. With "
    "several seeds, the median is judged. Measurements over a finite range prove no bound: they "
    "show whether this range agrees with it."
)


@dataclass(frozen=True)
class Measure:
    """A figure for each case. One with no limit is shown and not judged."""

    name: str
    meaning: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def limit(self) -> str:
        if self.at_most is not None:
            return f"at most {self.at_most:g}"
        return "" if self.at_least is None else f"at least {self.at_least:g}"

    def keeps(self, value: float) -> bool:
        return (self.at_most is None or value <= self.at_most) and (
            self.at_least is None or value >= self.at_least
        )

    def explain(self) -> str:
        return f"{self.meaning}. " + (f"It must be {self.limit}." if self.limit else "Not judged.")


@dataclass(frozen=True)
class Spread:
    """Over seeds."""

    median: float
    low: float
    high: float


def spread(values: Iterable[float | None]) -> Spread | None:
    known = [float(value) for value in values if value is not None]
    return Spread(median(known), min(known), max(known)) if known else None


@dataclass(frozen=True)
class Case:
    """`figures` leaves out a measure that does not apply, and has None for one that is missing."""

    name: str
    figures: Mapping[Measure, Spread | None]
    notes: tuple[str, ...] = ()

    @property
    def holds(self) -> bool | None:
        judged = {measure: found for measure, found in self.figures.items() if measure.limit}
        kept = [measure.keeps(found.median) for measure, found in judged.items() if found]
        return all(kept) if kept and len(kept) == len(judged) else None


@dataclass(frozen=True)
class Claim:
    number: int
    title: str
    statement: str
    experiment: str
    measures: Sequence[Measure]
    caveat: str
    cases: Callable[[View], Iterable[Case]]
    draw: Callable[[View], Picture]


@dataclass(frozen=True)
class Finding:
    claim: Claim
    cases: Sequence[Case]
    picture: Picture | None = None

    def named(self, holds: bool | None) -> list[str]:
        return [case.name for case in self.cases if case.holds is holds]

    @property
    def verdict(self) -> str:
        if self.named(True):
            return "mixed" if self.named(False) else "supported"
        return "refuted" if self.named(False) else "untested"

    def outcome(self) -> str:
        held, failed = self.named(True), self.named(False)
        if not held and not failed:
            return "This run lacks the experiment, so there is no verdict."
        text = f"It holds in {len(held)} of {len(held) + len(failed)} cases"
        if held and failed:
            fewer = f"only in {listing(held)}" if len(held) < len(failed) else ""
            text += f": {fewer or f'all but {listing(failed)}'}"
        return text + "."

    def table(self) -> Table:
        measures = self.claim.measures
        seeded = any(f and f.low != f.high for case in self.cases for f in case.figures.values())
        rows = [
            [
                Cell(case.name, notes=case.notes),
                Cell({True: "yes", False: "no", None: DASH}[case.holds]),
                *(_cell(measure, case) for measure in measures),
            ]
            for case in self.cases
        ]
        limits = "; ".join(f"{m.name} {m.limit}" for m in measures if m.limit)
        caption = f"Claim {self.claim.number}: {self.claim.title}. Limits: {limits}. "
        caption += "Figures past their limit are in bold."
        caption += " Figures are medians over seeds." * seeded
        columns = [Column("case", False), Column("holds", False)]
        columns += [Column(measure.name) for measure in measures]
        return Table(f"claim-{self.claim.number}", caption, columns, rows, keys=1)


def _cell(measure: Measure, case: Case) -> Cell:
    if found := case.figures.get(measure):
        return Cell(number(found.median).replace("-", MINUS), not measure.keeps(found.median))
    return Cell("missing" if measure in case.figures else "")
