"""What a claim is, and how its effect sizes and its verdict follow from its cases."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.table import Table
from tagbench.drawing.text import DASH, MINUS, counted, listing, number
from tagbench.drawing.view import RunView

REAL, SYNTHETIC = "Real", "Synthetic"
METHOD = (
    "Read the effect sizes first. The rules are ours, and were chosen with results in view, so a "
    "verdict is a summary and no test of significance. Each rule also meets a control: an array of "
    "the same text of which the claim is false. A case is decided only if the rule rejects its "
    "control and its range is wide enough. A claim is supported if every decided case holds, "
    "refuted if none does, and mixed otherwise; with no decided case, the data cannot decide. "
    "Cases that share a collection are not independent. With several seeds, the median is judged. "
    "No finite range proves a bound."
)


@dataclass(frozen=True)
class Measure:
    """A figure for each case. A rule's limit judges the case; a range's says whether it can."""

    name: str
    meaning: str
    role: Literal["shown", "rule", "control", "range"] = "shown"
    at_most: float | None = None
    at_least: float | None = None
    leads: bool = False  # it is one of the claim's effect sizes

    def control(self, name: str, meaning: str) -> "Measure":
        """The same figure for an array that must break this rule."""
        return replace(self, name=name, meaning=meaning, role="control", leads=False)

    @property
    def limit(self) -> str:
        most, least = ("over", "under") if self.role == "control" else ("at most", "at least")
        if self.at_most is not None:
            return f"{most} {self.at_most:g}"
        return "" if self.at_least is None else f"{least} {self.at_least:g}"

    def met(self, value: float) -> bool:
        within = (self.at_most is None or value <= self.at_most) and (
            self.at_least is None or value >= self.at_least
        )
        return within != (self.role == "control")

    def explain(self) -> str:
        demands = {
            "shown": "",
            "rule": f" The rule: it must be {self.limit}.",
            "control": f" The control: unless it is {self.limit}, the case is not decided.",
            "range": f" The range: unless it is {self.limit}, the case is not decided.",
        }
        return f"{self.meaning}.{demands[self.role]}"


@dataclass(frozen=True)
class Spread:
    """The median and the range of a figure over seeds."""

    median: float
    low: float
    high: float


def spread(values: Iterable[float]) -> Spread | None:
    known = [float(value) for value in values if np.isfinite(value)]
    return Spread(float(np.median(known)), min(known), max(known)) if known else None


@dataclass(frozen=True)
class ClaimCase:
    """`figures` leaves out a measure that does not apply, and has None for one that is missing."""

    name: str
    figures: Mapping[Measure, Spread | None]
    group: str  # effect sizes are summed up for each

    def _met(self, role: str) -> list[bool | None]:
        own = {measure: found for measure, found in self.figures.items() if measure.role == role}
        return [measure.met(found.median) if found else None for measure, found in own.items()]

    @property
    def doubt(self) -> str:
        """Why the rule cannot decide this case, if it cannot."""
        rules, controls, ranges = map(self._met, ("rule", "control", "range"))
        if False in ranges:
            return "range too narrow"
        if not rules or None in rules + ranges:
            return "figures missing"
        if not controls or None in controls:
            return "no control"
        return "" if all(controls) else "control passes"

    @property
    def holds(self) -> bool | None:
        return None if self.doubt else all(self._met("rule"))


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, and how it is tested. Without a rule it gets no verdict."""

    number: int
    title: str
    statement: str
    experiment: str
    measures: Sequence[Measure]
    caveat: str
    cases: Callable[[RunView], Iterable[ClaimCase]]
    frame: Callable[[RunView], pd.DataFrame]  # the points of its figure
    draw: Callable[[RunView, pd.DataFrame], ReportFigure]

    @property
    def name(self) -> str:
        """The file name of its table and its figure."""
        return f"claim-{self.number}"

    @property
    def has_rule(self) -> bool:
        return any(measure.role == "rule" for measure in self.measures)


@dataclass(frozen=True)
class Finding:
    """A claim with the cases that a run has for it."""

    claim: Claim
    view: RunView

    @cached_property
    def cases(self) -> list[ClaimCase]:
        """The real ones come first."""
        return sorted(self.claim.cases(self.view), key=lambda case: case.group == SYNTHETIC)

    def points(self) -> pd.DataFrame:
        """The tidy frame of its figure."""
        return self.claim.frame(self.view) if self.cases else pd.DataFrame()

    def case_names(self, holds: bool | None) -> list[str]:
        return [case.name for case in self.cases if case.holds is holds]

    def doubt(self, case: ClaimCase) -> str:
        return case.doubt if self.claim.has_rule else ""

    @property
    def verdict(self) -> str:
        if not self.cases:
            return "untested"
        if not self.claim.has_rule:
            return "no verdict"
        if self.case_names(True):
            return "mixed" if self.case_names(False) else "supported"
        return "refuted" if self.case_names(False) else "cannot decide"

    def effects(self) -> list[str]:
        """For each group of cases, the range of each leading measure's medians."""
        sentences = []
        for group in dict.fromkeys(case.group for case in self.cases):
            cases = [case for case in self.cases if case.group == group]
            spans = [
                f"{measure.name} is {_span(values)}"
                for measure in self.claim.measures
                if measure.leads
                and (values := [f.median for case in cases if (f := case.figures.get(measure))])
            ]
            if spans:
                sentences.append(f"{group} ({counted(len(cases), 'case')}): {'; '.join(spans)}.")
        return sentences

    def case_counts(self) -> str:
        if not self.cases:
            return "This run lacks the experiment."
        if not self.claim.has_rule:
            return "No rule can carry a verdict here."
        held, failed, undecided = map(self.case_names, (True, False, None))
        parts = [f"It holds in {len(held)} of the {len(held) + len(failed)} decided cases."]
        if failed:
            parts.append(f"It fails in {listing(failed)}.")
        if undecided:
            doubts = ", or ".join(dict.fromkeys(filter(None, map(self.doubt, self.cases))))
            parts.append(f"Not decided: {len(undecided)} ({doubts}).")
        return " ".join(parts if held or failed else parts[1:])

    def outcome(self) -> str:
        return " ".join([*self.effects(), self.case_counts()])

    def table(self) -> Table:
        claim = self.claim
        measures = [m for m in claim.measures if any(m in case.figures for case in self.cases)]
        seeded = any(f and f.low != f.high for case in self.cases for f in case.figures.values())
        names = pd.Index([case.name for case in self.cases], name="case")
        cells = [[_cell(measure, case) for measure in measures] for case in self.cases]
        values, bold, words = (
            pd.DataFrame(
                [[cell[i] for cell in row] for row in cells], names, [m.name for m in measures]
            )
            for i in range(3)
        )
        caption = f"{claim.number}. {claim.title}."
        if limits := "; ".join(f"{m.name} {m.limit}" for m in measures if m.limit):
            caption += f" Limits: {limits}. Figures that miss theirs are in bold."
        if seeded:
            caption += " Figures are medians over seeds."
        if claim.has_rule:
            values["holds"] = [case.doubt or ("yes" if case.holds else "no") for case in self.cases]
        return Table(caption, values, bold, words)


def _figure(value: float) -> str:
    return number(value).replace("-", MINUS)


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(map(_figure, (min(values), max(values)))))


def _cell(measure: Measure, case: ClaimCase) -> tuple[float, bool, str]:
    """Its value, whether that misses the limit, and the words for a missing one."""
    if found := case.figures.get(measure):
        return found.median, not measure.met(found.median), ""
    return np.nan, False, DASH if measure in case.figures else ""
