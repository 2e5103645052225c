"""Memory against time, and what the spread of the rounds allows one to conclude from them.

A frame of costs has a row for each structure. It gives its `bytes` in memory, the smallest `cache`
that holds them, and its time in the median, fastest and slowest round as `ns`, `low` and `high`.
"""

import numpy as np
import pandas as pd

from tagbench.drawing.specs import Spec
from tagbench.drawing.view import UNKNOWN_RUN, RunView, rows_of
from tagbench.store.rows import CELL

QUERIES = ("distinct", "values", "extremes")
PER_INTERVAL = "one Python call for each interval"
# The columns that a panel of costs draws, once they are ranked and have their curves.
DRAWN = [
    *("codec", "kind", "curve", "setting", "on_line", "ns", "low", "high", "bwt", "cache"),
    *("front", "few_patterns", "per_interval", "is_users"),
]
_DESIGN_OF = {"sampled": "sample", "phi": "sample", "locate": "locate"}
_OF_CELL = [*CELL, "kind", "family", "is_users", "is_yardstick", "order", "n", "r"]


def _rounds(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Older results hold no spread."""
    ends = {end: rows[f"{column}_{end}"].fillna(rows[column]) for end in ("low", "high")}
    return pd.DataFrame({"ns": rows[column], **ends})


def of_access(view: RunView, datasets: list[str]) -> pd.DataFrame:
    """Random access, against all that a codec keeps in memory."""
    cells = rows_of(view.verified, datasets).query("access_ns > 0 and access_bytes > 0")
    costs = cells[[*_OF_CELL, "run", "merged_run"]].join(_rounds(cells, "access_ns"))
    costs = costs.assign(bytes=cells["access_bytes"], cache=cells["in_cache"])
    return costs.assign(bwt="", few_patterns=False, per_interval=False)


def of_queries(view: RunView, dataset: str) -> pd.DataFrame:
    """The array's share of the index and of each query, with the columns of queries.csv."""
    answered = rows_of(view.queries, [dataset]).query("status == 'ok' and ns > 0")
    cells = view.verified[[*_OF_CELL, "usual_query", "added_bytes", "in_cache"]]
    rows = answered.merge(cells.dropna(subset="added_bytes"), on=list(CELL))
    last_stages = view.codecs["spec"].map(lambda spec: Spec.parse(spec).stages[-1])
    designs = rows["codec"].map(last_stages).map(lambda stage: _DESIGN_OF.get(stage, "other"))
    return rows.assign(
        **_rounds(rows, "ns"),
        bytes=rows["added_bytes"],
        array_ns=rows["ns"],
        cache=rows["in_cache"],
        bwt="",
        design=designs.where(rows["kind"] == "index", "store"),
        few_patterns=rows["few_patterns"] == 1,
        per_interval=rows["per_interval"] == 1,
    )


def with_search(view: RunView, shares: pd.DataFrame) -> pd.DataFrame:
    """The whole index and the whole query. A general codec has a row for each form of the `bwt`.

    A whole is never compared with a share, so the costs stay shares if any lacks the search, as in
    older results.
    """
    if shares["search_ns"].isna().any():
        return shares
    wholes = []
    for prefix in "", "move_":
        own = shares.dropna(subset=f"{prefix}search_ns")
        times = _rounds(own, f"{prefix}search_ns") + own[["ns", "low", "high"]]
        size = own["bytes"] + own[f"{prefix}bwt_bytes"]
        form = "move" if prefix else own["bwt_form"]
        wholes.append(own.assign(**times, bytes=size, bwt=form, cache=""))
    costs = pd.concat(wholes, ignore_index=True)
    for number, machine in enumerate(view.info.get("merged") or [view.info], 1):
        caches = (machine.get("hardware") or {}).get("caches") or {}
        ran_there = costs["merged_run"].fillna(1) == number
        for name in sorted(caches, reverse=True):
            costs.loc[ran_there & (costs["bytes"] <= caches[name]), "cache"] = name
    return costs


def is_whole(costs: pd.DataFrame) -> bool:
    """Whether they count the BWT and the search."""
    return bool((costs["bwt"] != "").any())


def queried_datasets(view: RunView) -> list[str]:
    """The main datasets that have timed queries, with the ends of generators' sweeps last."""
    answered = set(view.queries.query("status == 'ok'")["dataset"])
    found = [name for name in view.main_datasets if name in answered]
    return sorted(found, key=lambda name: name not in view.standalone)


def at_usual_length(costs: pd.DataFrame) -> pd.DataFrame:
    """Those of the middle pattern length, which is shown where there is room for only one."""
    lengths = sorted(costs["pattern_length"].unique())
    return costs[costs["pattern_length"] == lengths[len(lengths) // 2]] if lengths else costs


def patterns(view: RunView, costs: pd.DataFrame) -> str:
    """Says what the costs of one dataset and length were timed on."""
    dataset, length = costs.iloc[0][["dataset", "pattern_length"]]
    kind = "reads' matches of at least" if view.about(dataset).get("reads") else "patterns of"
    return f"{kind} {length:,.0f} letters"


def choices(costs: pd.DataFrame) -> pd.DataFrame:
    """Those that may be recommended: not the yardstick, and with a time that can be ranked."""
    return costs[~costs["is_yardstick"] & _can_be_ranked(costs)]


def ranked(costs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Each array's costs, smallest first, and how each stands in its group within one run.

    Columns are added for whether it is the `smallest`; whether it is among the `fastest`, which no
    other outruns in every round; whether it is `unbeaten`, as nothing is shown to be better in one
    respect and as good in the other; and whether it is on the Pareto `front`, where more memory
    counts only if it buys time in every round.
    """
    firsts = [key for key in ("order", "pattern_length", "run") if key in costs]
    costs = costs.sort_values([*firsts, "bytes", "ns"], kind="stable").reset_index(drop=True)
    trusted = costs[_can_be_ranked(costs)]
    standings = np.zeros((len(costs), 4), bool)
    figures = trusted[["bytes", "low", "high"]].to_numpy()
    for places in trusted.groupby([*by, "run"]).indices.values():
        standings[trusted.index[places]] = _standings(*figures[places].T)
    return costs.join(pd.DataFrame(standings, columns=["smallest", "fastest", "unbeaten", "front"]))


def _can_be_ranked(costs: pd.DataFrame) -> "pd.Series[bool]":
    return ~costs["few_patterns"] & (costs["run"] != UNKNOWN_RUN)


def _standings(size: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    smaller, outruns = np.less.outer(size, size), np.less.outer(high, low)
    beats = smaller & np.less_equal.outer(high, low) | np.equal.outer(size, size) & outruns
    unbeaten = ~beats.any(axis=0)
    front = np.zeros_like(unbeaten)
    for i in np.flatnonzero(unbeaten):
        front[i] = outruns[i, front & smaller[:, i]].all()
    return np.column_stack([size == size.min(), ~outruns.any(axis=0), unbeaten, front])


def warnings(view: RunView, costs: pd.DataFrame) -> str:
    """What makes these times unlike each other, to end a caption with."""
    text = ""
    if slow := view.in_order(costs.loc[costs["per_interval"], "codec"]):
        names = dict.fromkeys("+".join(Spec.parse(codec).stages) for codec in slow)
        text += f" The times of {', '.join(names)} include {PER_INTERVAL}."
    if costs["run"].nunique() > 1:
        text += " Each run's times stand apart. To compare them, name all the codecs in one run."
    if (costs["run"] == UNKNOWN_RUN).any():
        text += " These times come from several runs, so they are not ranked; merge the runs again."
    return text
