"""The tables of sizes, of datasets and of the times to encode and decode."""

from collections.abc import Sequence

import pandas as pd

from tagbench.drawing import growth
from tagbench.drawing.specs import NO_WINNER
from tagbench.drawing.table import Table
from tagbench.drawing.text import DASH
from tagbench.drawing.view import RunView, rows_of

_PLACE = ["dataset", "array"]


def last_points(view: RunView) -> str:
    """For the caption of a table of the main datasets."""
    return " A sweep is shown at its last point." if view.sweeps else ""


def datasets(view: RunView) -> Table:
    caption = "The datasets: n symbols, d documents, r BWT runs." + last_points(view)
    return Table(caption, _dimensions(view, view.main_datasets))


def points(view: RunView) -> Table:
    swept = [name for sweep in view.sweeps for name in sweep.datasets]
    caption = "Every point of the sweeps: n symbols, d documents, r BWT runs."
    return Table(caption, _dimensions(view, swept))


def _dimensions(view: RunView, names: Sequence[str]) -> pd.DataFrame:
    facts = view.datasets.loc[list(names), ["n", "d", "r"]]
    alphabets = pd.array([view.about(name).get("alphabet") for name in names], "Int64")
    return facts.astype("Int64").assign(**{"n/r": facts["n"] / facts["r"]}, alphabet=alphabets)


def best(view: RunView) -> Table:
    cells = rows_of(view.cells, view.main_datasets).query("status != 'skipped'")
    unit = view.unit(cells=cells[cells["best"]])
    groups = [*_PLACE, "kind"]
    cells = cells.assign(
        size=unit.of(cells), tried=cells.groupby(groups)["codec"].transform("size")
    )
    rows = cells[cells["best"]].groupby(groups, sort=False)
    values = rows.agg(codec=("codec", ", ".join), size=("size", "first"), tried=("tried", "first"))
    values.loc[rows["is_yardstick"].any(), "codec"] = NO_WINNER
    values[["size"]] = unit.typed(values[["size"]])
    caption = (
        f"The smallest encoding of each array on disk, in {unit.label}, among the codecs tried."
    )
    if (cells["kind"] == "index").any():
        caption += " Index-aware codecs are a kind apart."
    else:
        values = values.droplevel("kind")
    return Table(caption + last_points(view), values)


def by_codec(view: RunView, cells: pd.DataFrame, keys: list[str], column: str) -> pd.DataFrame:
    """A row for each value of `keys`, in the order of the cells, and a column for each codec."""
    rows = pd.MultiIndex.from_frame(cells[keys].drop_duplicates())
    wide = cells.pivot(index=keys, columns="codec", values=column)
    return wide.reindex(index=rows, columns=view.in_order(cells["codec"]))


def _why_absent(cells: pd.DataFrame) -> "pd.Series[str]":
    return cells["status"].replace({"ok": "", "skipped": DASH})


def _sizes(view: RunView, cells: pd.DataFrame, keys: list[str], before: str, after: str) -> Table:
    unit = view.unit()
    cells = cells.assign(size=unit.of(cells), words=_why_absent(cells))
    has_no_unit = cells["bytes"].notna() & cells["size"].isna()
    cells.loc[has_no_unit, "words"] = [f"{size:,.0f} B" for size in cells["bytes"][has_no_unit]]
    caption = f"{before}Size on disk in {unit.label}, with the smallest in bold."
    caption += view.index_aware(cells)
    if (cells["status"] == "skipped").any():
        caption += " A dash: the codec is not for that array."
    if has_no_unit.any():
        caption += " B: bytes, where the unit is undefined."
    caption = " ".join([caption, *view.info.get("versions", ())]) + after
    values, bold, words = (by_codec(view, cells, keys, name) for name in ("size", "best", "words"))
    return Table(caption, unit.typed(values), bold, words)


def sizes(view: RunView) -> Table:
    return _sizes(view, rows_of(view.cells, view.main_datasets), _PLACE, "", last_points(view))


def sweep_sizes(view: RunView, name: str) -> Table:
    sweep = view.sweep_named(name)
    cells = view.cells.join(sweep.points["step"], on="dataset", how="inner")
    cells["first"] = cells.groupby("array")["order"].transform("min")
    cells = cells.sort_values(["first", "step"], kind="stable")
    seeds = " Each seed has its own row." if sweep.seeds > 1 else ""
    table = _sizes(view, cells, ["array", "dataset"], f"{sweep.title}. {sweep.describe()} ", seeds)
    rows = table.values.index.to_frame(index=False)
    rows = rows.join(
        sweep.points[["n" if sweep.axis == "n" else "d", "r"]].astype("Int64"), on="dataset"
    )
    table.values.index = pd.MultiIndex.from_frame(rows.drop(columns="dataset"))
    return table


def times(view: RunView, verb: str) -> Table:
    cells = rows_of(view.cells, view.main_datasets)
    ns = 1e9 * cells[f"{verb}_s"].where(cells["status"] == "ok") / cells["n"].where(cells["n"] > 0)
    cells = cells.assign(ns=ns, words=_why_absent(cells))
    keys = [*_PLACE, "run"] if cells["run"].nunique() > 1 else _PLACE
    values, words = (by_codec(view, cells, keys, column) for column in ("ns", "words"))
    caption = f"Time to {verb}, in nanoseconds per symbol.{last_points(view)}"
    return Table(
        caption + " Compare times only within a run." * ("run" in keys), values, words=words
    )


def exponents(view: RunView) -> Table:
    usual = "rdn" if any(sweep.axis == "n" for sweep in view.sweeps) else "rd"
    keys = ["sweep", "array", "codec"]
    caption = (
        "Fitted exponents of the size on disk in bytes: least-squares slopes on log axes, with the "
        "margins of their 95% intervals. There is none against a quantity that the sweep holds "
        "still, and a slope belongs to no one quantity where several are growing."
    )
    if not view.sweeps:
        return Table(caption, pd.DataFrame())
    steps = pd.concat(sweep.points[["step"]].assign(sweep=sweep.name) for sweep in view.sweeps)
    cells = view.verified.join(steps, on="dataset", how="inner")
    fits = {x: growth.exponents(cells, keys, x, "bytes") for x in view.options.axis or usual}
    values = pd.concat({f"against {x}": own for x, own in fits.items()}, axis=1)
    values = values.reindex(pd.MultiIndex.from_frame(cells[keys].drop_duplicates()))
    moving = {sweep.name: ", ".join(sweep.growth) for sweep in view.sweeps}
    values = values.dropna(how="all").dropna(how="all", axis=1)
    values["", "growing"] = values.index.get_level_values("sweep").map(moving)
    return Table(caption, values, decimals=2)


def measures(view: RunView) -> Table:
    titles = {"runs": "runs", "entropy": "H values", "delta_entropy": "H steps"}
    caption = "Runs, and the zero-order entropy H of values and of differences in bits per symbol."
    cells = rows_of(view.cells, view.main_datasets).astype({"runs": "Int64", "z": "Int64"})
    if cells["z"].notna().any():
        titles |= {"z": "z", "delta": "δ"}
        caption += " z counts LZ77 phrases; δ is the substring complexity."
    values = cells.groupby(_PLACE, sort=False)[list(titles)].first().rename(columns=titles)
    return Table(caption + last_points(view), values)


def failures(view: RunView) -> Table:
    values = view.failures.set_index([*_PLACE, "codec"])[["status", "reason"]]
    return Table("The cells that failed, and why.", values)
