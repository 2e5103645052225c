"""A sweep as a report sees it, and its description in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

import pandas as pd

_MEANINGS = {
    "period": "the length of the repeated word",
    "copies": "the number of copies",
    "alphabet": "the number of letters",
    "length": "the length of a document",
    "species": "the number of species",
    "genomes": "the genomes of each species",
    "haplotypes": "the number of haplotypes",
    "within": "the divergence within a species",
    "between": "the divergence between species",
    "mutations": "the chance that a letter is replaced",
    "documents": "the number of documents",
    "indels": "the indels for each substitution",
}
LEAST_RANGE = 1.5  # a quantity that changes by a smaller factor is taken as held fixed


@dataclass(frozen=True, eq=False)
class Sweep:
    """Datasets that differ in one parameter.

    Attributes
    ----------
    axis
        What it is drawn against: "r", "d" or "n".
    varied
        A generator's parameter, "docs", or "dataset" for a series of the user's own.
    points
        By dataset: the parameter's `value`, the `seed`, `n`, `d`, `r`, and the `step`, which
        counts the values from 0 along the axis.
    takes_the_first
        Whether a sweep of "docs" takes the first documents, and not those of a shuffle.
    """

    name: str
    axis: str
    varied: str
    source: str
    fixed: Mapping[str, Any]
    points: pd.DataFrame
    takes_the_first: bool = False

    @classmethod
    def of(cls, about: Mapping[str, Any], datasets: pd.DataFrame) -> "Sweep":
        """The sweep of an entry of run.json, on those of its points that are among `datasets`."""
        points = pd.DataFrame(about["points"], columns=["dataset", "value", "seed"])
        points = points.set_index("dataset").join(datasets[["n", "d", "r"]], how="inner")
        places = points.groupby("value", sort=False)[about["axis"]].median().fillna(0)
        points["step"] = points["value"].map(places.rank(method="first") - 1).astype(int)
        facts = {key: about[key] for key in ("name", "axis", "varied", "source")}
        points = points.sort_values("step", kind="stable")
        return cls(**facts, fixed=about["fixed"] or {}, points=points)

    @property
    def datasets(self) -> list[str]:
        """Those of all steps and seeds, in order."""
        return list(self.points.index)

    @cached_property
    def steps(self) -> list[list[str]]:
        """For each step, one dataset for each seed."""
        return [list(own.index) for _, own in self.points.groupby("step")]

    @property
    def seeds(self) -> int:
        """How many it has."""
        return self.points["seed"].nunique()

    @property
    def title(self) -> str:
        """Its name, and the generator's if the name does not give that."""
        generator = PurePath(self.source.partition(":")[0]).name
        if self.varied in ("docs", "dataset") or generator in self.name:
            return self.name
        return f"{self.name} ({generator})"

    @cached_property
    def growth(self) -> dict[str, float]:
        """The factor by which each of r, d and n grows along it, unless that is held fixed."""
        medians = self.points.groupby("step")[["r", "d", "n"]].median()
        factors = medians.max() / medians.where(medians > 0).min()
        return {str(name): factor for name, factor in factors.items() if factor >= LEAST_RANGE}

    @property
    def parts(self) -> str:
        """What a sweep of "docs" takes, to stand before its name."""
        return "the first documents of" if self.takes_the_first else "random subsets of"

    def describe(self) -> str:
        """Say what was varied and what was held fixed."""
        values = pd.to_numeric(self.points["value"], errors="coerce").dropna()
        span = f", from {values.min():,} to {values.max():,}" if len(values) else ""
        if self.varied == "docs":
            return f"Varied: the number of documents{span}, as {self.parts} {self.name}."
        if self.varied == "dataset":
            return f"The datasets of the series {self.name}."
        fixed = ", ".join(_in_words(key, f"{key} = {value}") for key, value in self.fixed.items())
        varied = _in_words(self.varied, self.varied)
        return f"Varied: {varied}{span}." + (f" Held fixed: {fixed}." if fixed else "")


def _in_words(parameter: str, spelled: str) -> str:
    return f"{_MEANINGS[parameter]} ({spelled})" if parameter in _MEANINGS else spelled
