"""Tables of time against memory: which structure to build, each query, and random access."""

from itertools import compress

import numpy as np
import pandas as pd

from tagbench.drawing import costs
from tagbench.drawing.table import Table
from tagbench.drawing.text import listing
from tagbench.drawing.units import BYTES
from tagbench.drawing.view import RunView, on
from tagbench.report.tables import last_points
from tagbench.store.rows import CELL

_TIED = "A time is tied if its rounds overlap those of a smaller structure on the front."


def queried_datasets(view: RunView) -> list[str]:
    """The datasets whose queries are shown, with the ends of generators' sweeps last."""
    answered = set(view.queries.query("status == 'ok'")["dataset"])
    found = [name for name in view.main_datasets if name in answered]
    return sorted(found, key=lambda name: name not in view.standalone)


def recommended(view: RunView, dataset: str) -> pd.DataFrame:
    """The ranked costs of each array's usual query that are its smallest or its fastest choices."""
    shares = costs.at_usual_length(costs.of_queries(view, dataset))
    wholes = costs.with_search(view, shares[shares["query"] == shares["usual_query"]])
    rivals = costs.ranked(costs.choices(view, wholes), ["array"])
    groups = rivals.groupby(["array", "run"])
    rivals = rivals.assign(
        rivals=groups["ns"].transform("size"), ties=groups["fastest"].transform("sum")
    )
    return _by_array(view, rivals[rivals["smallest"] | rivals["fastest"]])


def choices(view: RunView, dataset: str) -> Table:
    rows = recommended(view, dataset)
    if rows.empty:
        return Table("", rows)
    fastest = np.where(rows["ties"] > 1, "joint fastest", "fastest").astype(object)
    cases = [rows["rivals"] == 1, rows["smallest"] & rows["fastest"], rows["smallest"]]
    rows["choice"] = np.select(
        cases, ["the only one", "smallest and " + fastest, "smallest"], fastest
    )
    rows = rows.set_index(_with_run(rows, ["array", "query", "choice"]), drop=False)
    values = pd.concat(
        [rows[["codec"]], _memory(view, rows), _times(rows, ["ns", "array_ns"])], axis=1
    )
    caption = (
        f"{dataset}: the smallest and the fastest choice for each array, on "
        f"{costs.patterns(view, rows)}. Plain packing is a yardstick, and no choice, and neither "
        "is a time on too few patterns. Structures whose rounds overlap are joint fastest."
    )
    bold = pd.DataFrame({"codec": True}, rows.index)
    return Table(caption + _explanation(view, rows), values, bold)


def queries(view: RunView, dataset: str, query: str) -> Table:
    shares = costs.of_queries(view, dataset).query("query == @query")
    rows = costs.ranked(costs.with_search(view, shares), ["array", "pattern_length"])
    if rows.empty:
        return Table("", rows)
    asked = on(view.queries, [dataset]).query("query == @query")
    rows = _by_array(view, rows).assign(letters=lambda own: own["pattern_length"].astype(int))
    rows = rows.sort_values(
        ["array", "run", "letters"],
        key=lambda own: pd.Series(pd.factorize(own, sort=own.name == "letters")[0]),
    )
    rows = rows.set_index(_with_run(rows, ["array", "letters", "codec"]), drop=False)
    times = _times(rows, ["ns", "low", "high", "array_ns"])
    values = pd.concat([_memory(view, rows), times, _remarks(rows)], axis=1)
    caption = f"{dataset}: the query {query}. The Pareto front is in bold. {_TIED}"
    if silent := set(on(view.verified, [dataset])["codec"]) - set(rows["codec"]):
        caption += f" No times for {listing(view.in_order(silent))}."
    failed = asked[~asked["status"].isin(["ok", "skipped"])][[*CELL, "pattern_length", "status"]]
    if words := [f"{c} on {a} at {n:.0f} letters ({why})" for _, a, c, n, why in failed.to_numpy()]:
        caption += f" Failed: {listing(words)}."
    bold = rows[["front"]].set_axis([times.columns[0]], axis=1)
    return Table(caption + _explanation(view, rows), values, bold)


def access(view: RunView) -> Table:
    rows = costs.ranked(costs.of_access(view, view.main_datasets), ["dataset", "array", "kind"])
    rows = _by_array(view, rows).sort_values(
        "dataset", key=lambda names: names.map(view.main_datasets.index), kind="stable"
    )
    rows = rows.set_index(_with_run(rows, list(CELL)), drop=False)
    unit, has_spread = view.unit(cells=rows), (rows["low"] < rows["high"]).any()
    memory = unit.typed(unit.of(rows).to_frame("memory"))
    times = rows[["ns", "low", "high"] if has_spread else ["ns"]]
    values = pd.concat([memory, _cache(rows), times, _remarks(rows)], axis=1)
    caption = (
        f"Random access: all that stays in memory, in {unit.label}, and the nanoseconds to read one "
        "position. The Pareto front is in bold. "
    )
    caption += (
        _TIED if has_spread else "These results hold no spread, so close times decide nothing."
    )
    if aware := view.in_order(rows["codec"][rows["kind"] == "index"]):
        caption += f" Index-aware, with a front of their own: {listing(aware)}."
    bold = pd.DataFrame({"memory": rows["front"], "ns": rows["front"]})
    return Table(caption + last_points(view) + costs.warnings(view, rows), values, bold)


def _by_array(view: RunView, rows: pd.DataFrame) -> pd.DataFrame:
    orders = {
        "array": list(on(view.cells, rows["dataset"])["array"].unique()),
        "run": sorted(set(rows["run"])),
    }
    return rows.sort_values(list(orders), key=lambda own: own.map(orders[str(own.name)].index))


def _with_run(rows: pd.DataFrame, keys: list[str]) -> list[str]:
    return [*keys[:-1], "run", keys[-1]] if rows["run"].nunique() > 1 else keys


def _memory(view: RunView, rows: pd.DataFrame) -> pd.DataFrame:
    """The BWT's form and the whole index, if the costs have them, and the array's share."""
    unit = view.unit(BYTES, rows)
    sizes = unit.typed(
        pd.DataFrame({"index": unit.of(rows), "added": unit.of(rows, "added_bytes")})
    )
    if not costs.is_whole(rows):
        return pd.concat([sizes[["added"]], _cache(rows)], axis=1)
    return pd.concat([rows["bwt"].rename("BWT"), sizes, _cache(rows)], axis=1)


def _cache(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[["cache"] if (rows["cache"] != "").any() else []]


def _times(rows: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    if not costs.is_whole(rows):
        return rows[[name for name in columns if name != "array_ns"]]
    return rows[columns].rename(columns={"ns": "query ns", "array_ns": "array's ns"})


def _remarks(rows: pd.DataFrame) -> pd.DataFrame:
    """A column of remarks, if there are any."""
    cases = {
        "few patterns": rows["few_patterns"],
        "per interval": rows["per_interval"],
        "tied": rows["unbeaten"] & ~rows["front"],
    }
    flags = pd.DataFrame(cases).to_numpy()
    words = [", ".join(compress(cases, own)) for own in flags]
    return pd.DataFrame({"remark": words} if flags.any() else {}, rows.index)


def _explanation(view: RunView, rows: pd.DataFrame) -> str:
    text = f" Sizes are in memory, in {view.unit(BYTES, rows).label}. "
    if costs.is_whole(rows):
        text += "The index is the BWT and what the array adds; a query is the search and the array's time."
    else:
        text += "These results leave out the search, and the run-length BWT that it needs."
    text += " Times are for one pattern, in the median round."
    return text + costs.warnings(view, rows)
