"""A run as the DataFrames from which every table and figure is made."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from tagbench.datasets.array_table import usual_query
from tagbench.drawing.options import ReportOptions
from tagbench.drawing.specs import MAIN_FAMILIES, YARDSTICK, Spec, renamed_spec
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.text import brief, counted, listing, slugs
from tagbench.drawing.units import BYTES, PER_SYMBOL, UNITS, Unit
from tagbench.store.results import QUERIES, RESULTS, Run
from tagbench.store.rows import CELL

UNKNOWN_RUN = "one of the runs"  # an earlier release's merge did not record which
ON_DISK, IN_MEMORY = "on disk", "in memory"


class RunView:
    """A run under the names that a reader sees, with the options that it is shown with.

    Numbers are floats here, with NaN for what is absent.

    Attributes
    ----------
    ranking
        What `bytes` counts here: the size "on disk", or "in memory" with random access. In memory,
        a cell with no reader counts as skipped.
    cells
        The rows of results.csv. Further columns are those of `codecs`, the array's `usual_query`
        and its `order` in the run, whether the cell is the `best` of its kind, and the `run` that
        timed it, which is empty unless runs were merged.
    verified
        Those of the cells that have a size.
    queries
        The rows of queries.csv that belong to verified cells, with their `run`.
    codecs
        By codec: its `spec` as it ran, its `kind`, which is "general" or "index", its `family`, and
        whether it `is_users` or `is_yardstick`. The index-aware ones come last.
    datasets
        By dataset: `n`, `d`, `r`, and whether it `is_real`.
    main_datasets
        Every dataset outside a sweep, and the last point of each sweep.
    standalone
        The same, without the sweeps of a generator's parameter.
    """

    def __init__(self, run: Run, options: ReportOptions, ranking: str = ON_DISK) -> None:
        self.run, self.info, self.options, self.ranking = run, run.info, options, ranking
        self.codecs = _codecs(run)
        cells = self._shown(run.table, RESULTS.columns)
        for column in "kind", "family", "is_users", "is_yardstick":
            cells[column] = self.codecs[column][cells["codec"]].to_numpy()
        cells["order"] = cells.groupby(["dataset", "array"], sort=False).ngroup()
        cells["usual_query"] = [usual_query(name) for name in run.table["array"]]
        if ranking == IN_MEMORY:
            cells["bytes"] = cells["access_bytes"]
            cells.loc[(cells["status"] == "ok") & cells["bytes"].isna(), "status"] = "skipped"
        cells["bytes"] = cells["bytes"].where(cells["status"] == "ok")
        least = cells.groupby(["dataset", "array", "kind"])["bytes"].transform("min")
        self.cells = cells.assign(best=cells["bytes"] == least)
        self.verified = self.cells[cells["status"] == "ok"]
        self.failures = self.cells[~cells["status"].isin(["ok", "skipped"])]
        self.missing = max(0, run.info.get("cells", 0) - len(cells))
        self.queries = self._shown(run.queries, QUERIES.columns).merge(self.verified[list(CELL)])

        self.datasets = cells.groupby("dataset", sort=False)[["n", "d", "r"]].first()
        self.datasets["is_real"] = [not self.generator(name) for name in self.datasets.index]
        sweeps = (self._sweep(about) for about in run.info["sweeps"])
        self.sweeps = [sweep for sweep in sweeps if len(sweep.steps) > 1]
        swept = {name for sweep in self.sweeps for name in sweep.datasets}
        ends = {sweep.steps[-1][0]: sweep.varied for sweep in self.sweeps}
        self.main_datasets = [n for n in self.datasets.index if n not in swept or n in ends]
        self.standalone = [n for n in self.main_datasets if ends.get(n, "docs") == "docs"]
        self.slugs = slugs([*self.main_datasets, *(sweep.name for sweep in self.sweeps)])

    @cached_property
    def in_memory(self) -> "RunView":
        """The same run, with the sizes of its readers."""
        return RunView(self.run, self.options, IN_MEMORY)

    def _shown(self, table: pd.DataFrame, columns: Mapping[str, type]) -> pd.DataFrame:
        numbers = [name for name, kind in columns.items() if kind in (int, float)]
        table = table.reindex(columns=list(columns))  # a caller's table may lack the later ones
        table = table.astype(dict.fromkeys(numbers, float)).reset_index(drop=True)
        labels = dict(enumerate(run_labels(self.info), 1))
        return table.assign(
            array=table["array"].replace(self.info.get("array_names", {})),
            codec=table["codec"].map({spec: name for name, spec in self.codecs["spec"].items()}),
            run=[labels.get(own, UNKNOWN_RUN if labels else "") for own in table["merged_run"]],
        ).astype({"codec": str, "run": str})

    def _sweep(self, about: Mapping[str, Any]) -> Sweep:
        sweep, asked = Sweep.of(about, self.datasets), self.options.axis
        if any(
            self.about(name).get("options", {}).get("subsets") == "first" for name in sweep.datasets
        ):
            sweep = replace(sweep, takes_the_first=True)
        if asked and sweep.points.groupby("step")[asked].first().nunique() > 1:
            return replace(sweep, axis=asked)
        return sweep

    def unit(self, default: Unit = PER_SYMBOL, cells: pd.DataFrame | None = None) -> Unit:
        """The unit that was asked for, or else `default`; bytes if some of `cells` lack that."""
        unit = UNITS[self.options.unit] if self.options.unit else default
        return BYTES if cells is not None and unit.of(cells).isna().any() else unit

    def about(self, dataset: str) -> Mapping[str, Any]:
        """Its entry in run.json."""
        return self.info["datasets"].get(dataset) or {}

    def generator(self, dataset: str) -> str | None:
        """The one that made it, unless it is real."""
        return (self.about(dataset).get("provenance") or {}).get("generator")

    def sweep_named(self, name: str) -> Sweep:
        """One of `sweeps`."""
        return next(sweep for sweep in self.sweeps if sweep.name == name)

    def in_order(self, codecs: Iterable[str]) -> list[str]:
        """These codecs, in the order of `codecs`."""
        return list(self.codecs.index[self.codecs.index.isin(set(codecs))])

    def families(self, codecs: Iterable[str]) -> list[str]:
        """The main families first, then other general ones, the yardstick and the index-aware."""
        own = self.codecs.loc[self.in_order(codecs)]
        return list(own.sort_values(["kind", "rank"], kind="stable")["family"].unique())

    def dimensions(self, dataset: str) -> str:
        """As in "n = 84k, d = 8, r = 5210"."""
        facts = self.datasets.loc[[dataset], ["n", "d", "r"]].iloc[0].dropna()
        return ", ".join(
            f"{name} = {brief(value) if value >= 10_000 else int(value)}"
            for name, value in facts.items()
        )

    def index_aware(self, rows: pd.DataFrame) -> str:
        """Names the index-aware families among the rows, to end a caption with."""
        aware = rows.loc[rows["kind"] == "index", "family"].unique()
        return f" Index-aware, and so a class apart: {listing(aware)}." if len(aware) else ""

    def failed_on(self, datasets: Iterable[str]) -> str:
        """Counts the failed cells of these datasets, to end a caption with."""
        count = len(rows_of(self.failures, datasets))
        return f" Left out: {counted(count, 'failed cell')}." if count else ""

    def cell_counts(self) -> str:
        """As in "40 cells verified, 2 failed"."""
        skipped = int((self.cells["status"] == "skipped").sum())
        counts = {"skipped": skipped, "failed": len(self.failures), "not run": self.missing}
        others = "".join(f", {count:,} {what}" for what, count in counts.items() if count)
        return f"{counted(len(self.verified), 'cell')} verified{others}"


def rows_of(rows: pd.DataFrame, datasets: Iterable[str]) -> pd.DataFrame:
    """The rows of these datasets."""
    return rows[rows["dataset"].isin(list(datasets))]


def run_labels(info: Mapping[str, Any]) -> list[str]:
    """A name for each run that was merged: its folder's, or else its number."""
    labels = [own.get("label") for own in info.get("merged") or ()]
    if all(labels) and len(set(labels)) == len(labels):
        return [f"run {label}" for label in labels]
    return [f"run {number}" for number, _ in enumerate(labels, 1)]


def _codecs(run: Run) -> pd.DataFrame:
    names = run.info.get("codec_names", {})
    read_the_index = set(run.table.loc[run.table["kind"] == "index", "codec"])
    ranks = {family: i for i, family in enumerate(MAIN_FAMILIES)} | {YARDSTICK: 99}
    rows = {}
    for text in run.table["codec"].unique():
        spec, about = Spec.parse(text), run.info["codecs"].get(text, {})
        kind = "index" if text in read_the_index or about.get("kind") == "index" else "general"
        family = names.get(spec.family, spec.family)
        rank = ranks.get(spec.family, len(MAIN_FAMILIES))
        rows[renamed_spec(text, names)] = text, kind, family, rank, spec.is_users, text == YARDSTICK
    columns = ["spec", "kind", "family", "rank", "is_users", "is_yardstick"]
    codecs = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
    return codecs.astype({"is_users": bool, "is_yardstick": bool}).sort_values(
        "kind", kind="stable"
    )
