"""The figures and tables that one run has, by name, and their files."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import pandas as pd

from tagbench.claims.findings import CLAIMS
from tagbench.claims.verdicts import Finding
from tagbench.datasets import InputError
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.latex import latex
from tagbench.drawing.options import ReportOptions
from tagbench.drawing.style import settings, themed
from tagbench.drawing.table import Table, markdown, to_csv
from tagbench.drawing.view import RunView
from tagbench.messages.suggestions import suggest_name
from tagbench.report import naming
from tagbench.report.contents import CONTENTS, Entry
from tagbench.store.results import Run

_log = logging.getLogger("tagbench")


@dataclass(eq=False)
class Item:
    """One figure or table: an entry of the contents, with its dataset or sweep if it takes one."""

    entry: Entry
    view: RunView
    subject: str | None = None
    is_default: bool = True  # otherwise only `--only` writes it

    @property
    def kind(self) -> str:
        return "figure" if self.entry.draw else "table"

    @property
    def name(self) -> str:
        """That of its files."""
        slug = "" if self.subject is None else f"-{self.view.slugs[self.subject]}"
        return self.entry.name + slug

    @property
    def full_name(self) -> str:
        """With its dataset's name as it is."""
        return "-".join([self.entry.name, *self._arguments])

    @property
    def _arguments(self) -> list[str]:
        return [] if self.subject is None else [self.subject]

    @cached_property
    def content(self) -> pd.DataFrame | Table:
        return self.entry.make(self.view, *self._arguments)

    @property
    def frame(self) -> pd.DataFrame:
        """A table's numbers, or a figure's tidy frame."""
        return self.content.values if isinstance(self.content, Table) else self.content

    def draw(self, rc: dict[str, object]) -> ReportFigure:
        assert self.entry.draw
        try:
            with themed(rc):
                figure = self.entry.draw(self.view, self.frame, *self._arguments)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        figure.rc = rc
        return figure

    def typeset(self, form: str, inches: float | None = None) -> str:
        """The content of a table's "tex" or "md" file, or of anything's "csv" file."""
        if form == "csv" or not isinstance(self.content, Table):
            return to_csv(self.frame)
        if form == "tex":
            return latex(self.content, self.name, self.view.options.bare, inches)
        return markdown(self.content, self.view.options.bare)


class Report:
    """A run with its options.

    Attributes
    ----------
    items
        In the order of the contents, and then the claims. Some may turn out to have no rows.
    rc
        The rcParams of its figures.
    """

    def __init__(self, run: Run, options: ReportOptions) -> None:
        self.options, self.rc = options, settings(options.style)
        self.view = RunView(naming.displayed(run), options)
        self.findings = self._findings(run)
        self.items = [*self._listed(), *self._of_claims()]

    def _listed(self) -> Iterator[Item]:
        scopes = {entry.scope for entry in CONTENTS}
        views = {scope: scope(self.view) if scope else self.view for scope in scopes}
        for entry in CONTENTS:
            if view := views[entry.scope]:
                subjects = entry.each(view).items() if entry.each else [(None, entry.is_default)]
                yield from (Item(entry, view, name, is_drawn) for name, is_drawn in subjects)

    def _findings(self, run: Run) -> list[Finding]:
        """Claims have their own view, with the paper's names and each sweep on its own axis."""
        if not run.info["suite"].get("claims"):
            return []
        plain = naming.renamed(naming.with_one_spelling(run), naming.datasets(run.info), {})
        info = {key: plain.info[key] for key in plain.info if not key.endswith("_names")}
        view = RunView(replace(plain, info=info), replace(self.options, axis=None))
        return [Finding(claim, view) for claim in CLAIMS]

    def _of_claims(self) -> Iterator[Item]:
        for finding in self.findings:
            claim = finding.claim
            entry = partial(Entry, claim.name, section="claims", takes=())
            yield Item(entry(lambda _, own=finding: own.points(), claim.draw), finding.view)
            yield Item(entry(lambda _, own=finding: own.table()), finding.view)

    def present(self) -> list[Item]:
        """The items that have rows."""
        return [item for item in self.items if len(item.frame)]

    def find(self, name: str, *kinds: str) -> Item:
        """The item of this name, of the first of these kinds that has one.

        Case and punctuation may differ, unless the name could then mean several.
        """
        for is_meant in (
            lambda item: name == item.full_name,
            lambda item: name == item.name,
            lambda item: _loosely(name) in (_loosely(item.full_name), item.name),
        ):
            for kind in kinds:
                meant = [i for i in self.items if i.kind == kind and is_meant(i) and len(i.frame)]
                if len(meant) == 1:
                    return meant[0]
        known = list(dict.fromkeys(item.name for item in self.present() if item.kind in kinds))
        remedy = f"it has {', '.join(known)}" if known else "it has none"
        if known and (nearest := suggest_name(name, known)).startswith("did you mean"):
            remedy = f"{nearest} It has {', '.join(known)}"
        raise InputError(f"no {' or '.join(kinds)} of this run is called {name!r}; {remedy}")

    def check_options(self, item: Item, form: str) -> None:
        """Refuse a figure against another axis than was asked for, and name the idle options."""
        options, axes = self.options, set(item.frame.get("axis", ()))
        if (
            options.axis
            and item.kind == "figure"
            and (axes or "axis" in item.entry.takes)
            and axes != {options.axis}
        ):
            raise InputError(
                f"{item.name} cannot be drawn against {options.axis}; choose a sweep along which "
                f"{options.axis} varies, or drop --axis"
            )
        looks = {"tex": ["bare", "width"], "md": ["bare"], "csv": []}
        heeded = [*item.entry.takes, *looks.get(form, ["bare", "width", "style"])]
        if idle := [
            f"--{key}" for key, value in vars(options).items() if value and key not in heeded
        ]:
            _log.warning("note: %s has no effect on %s.%s", " or ".join(idle), item.name, form)


def _loosely(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name.lower()).strip("-")
