"""The committed results as DataFrames, read with none of tagbench's code."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

RESULTS = Path(__file__).parents[2] / "results"
CELL = ["dataset", "array", "codec"]
FAMILIES = {"rle": "run-length", "delta": "differential", "repair": "grammar", "zstd": "zstd"}
QUERY_RUNS = ("paper", "paper-queries-2", "paper-queries-3")


@cache
def read_cells(folder: str) -> pd.DataFrame:
    """The verified cells, with `name` (the sweep's, for its points) and sizes in bits a BWT run."""
    about = json.loads((RESULTS / folder / "run.json").read_text("utf-8"))["datasets"]
    cells = pd.read_csv(RESULTS / folder / "results.csv").query("status == 'ok'")
    name = cells.dataset.str.replace(r"\[.*", "", regex=True)
    last_stage = cells.codec.str.replace(r".*\+|:.*", "", regex=True)
    return cells.assign(
        name=name,
        is_real=[not about[own]["provenance"].get("generator") for own in cells.dataset],
        is_whole=cells.d == cells.groupby(name).d.transform("max"),
        family=last_stage.replace(FAMILIES),
        disk=8 * cells.bytes / cells.r,
        memory=8 * cells.access_bytes / cells.r,
        g=cells.rules + cells.start_length - 1,
    )


def family_sizes(cells: pd.DataFrame, ranking: str = "disk") -> pd.DataFrame:
    """A row for each dataset and array, and for each family a column of bits for each BWT run."""
    keys = ["array", "dataset", "name", "n", "d", "r"]
    sizes = cells.pivot_table(index=keys, columns="family", values=ranking, aggfunc="min")
    return sizes.reset_index()


@cache
def read_designs(folder: str, query: str = "distinct") -> pd.DataFrame:
    """A row for each structure and pattern length, with its costs.

    `bits` and `added_bits` are memory for each BWT run. `us` is the whole query in microseconds,
    `low` and `high` are its fastest and slowest round, and `array_us` is the array's share.
    """
    timed = pd.read_csv(RESULTS / folder / "queries.csv")
    timed = timed[(timed["query"] == query) & (timed.status == "ok") & (timed.few_patterns == 0)]
    timed = timed.merge(read_cells(folder), on=CELL)
    searches = ["bwt_bytes", "search_ns", "search_ns_low", "search_ns_high"]
    moved = timed[timed.move_search_ns.notna()]
    moved = moved.assign(bwt_form="move", **{own: moved[f"move_{own}"] for own in searches})
    rows = pd.concat([timed, moved], ignore_index=True)
    codec = rows.codec.str.replace(":form=move", "")
    return rows.assign(
        structure=np.where(rows.bwt_form == "move", "`" + codec + "` (move)", "`" + codec + "`"),
        bits=8 * (rows.added_bytes + rows.bwt_bytes) / rows.r,
        added_bits=8 * rows.added_bytes / rows.r,
        us=(rows.ns + rows.search_ns) / 1000,
        low=(rows.ns_low + rows.search_ns_low) / 1000,
        high=(rows.ns_high + rows.search_ns_high) / 1000,
        array_us=rows.ns / 1000,
    )


def figure(value: float, digits: int = 2) -> str:
    """A positive number to that many significant digits, with no exponent."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(0, digits - 1 - int(np.floor(np.log10(rounded))))}f}"


def span(values: "pd.Series[float] | list[float]", digits: int = 2) -> str:
    """The least and the greatest value, or one figure if they round alike."""
    ends = np.min(list(values)), np.max(list(values))
    return " to ".join(dict.fromkeys(figure(value, digits) for value in ends))
