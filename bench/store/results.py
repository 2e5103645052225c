"""`results.csv` and `run.json`, from which every table, plot and comparison is made.

docs/results.md describes both files.
"""

import csv
import io
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tagbench.datasets import InputError
from tagbench.store.files import escape_cell, unescape_cell, write_text

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
COLUMNS: dict[str, type] = {
    "dataset": str,
    "array": str,
    "codec": str,
    "status": str,
    "n": int,
    "d": int,
    "r": int,
    "runs": int,
    "bytes": int,
    "bits_per_symbol": float,
    "bits_per_bwt_run": float,
    "encode_s": float,
    "decode_s": float,
    "access_ns": float,
    "access_bytes": int,
    "peak_bytes": int,
    "jobs": int,
    "kind": str,
    "reason": str,
    "rules": int,
    "start_length": int,
    "depth": int,
    "entropy": float,
    "delta_entropy": float,
    "z": int,
    "delta": float,
    "parts": dict,
    "counts": dict,
    "samples": dict,
    "array_sha256": str,
    "cell": str,
}
_DTYPES = {str: "str", int: "Int64", float: "float64", dict: "object"}
Row = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """A results folder in memory: `table` is results.csv and `info` is run.json."""

    table: "pd.DataFrame"
    info: dict[str, Any]

    def save(self, folder: Path) -> None:
        save_info(folder, self.info)
        save_rows(folder, self.table.to_dict("records"))


def table_of(rows: Iterable[Mapping[Any, Any]]) -> "pd.DataFrame":
    """Rows as a typed table. An absent number is NA; absent text and dicts are empty."""
    import pandas as pd  # workers import this package, and have no use for pandas

    rows = list(rows)
    columns = {}
    for name, kind in COLUMNS.items():
        cells = [row.get(name) for row in rows]
        if kind in (str, dict):
            cells = [cell or kind() for cell in cells]
        columns[name] = pd.Series(cells, dtype=_DTYPES[kind])
    return pd.DataFrame(columns)


def save_info(folder: Path, info: Mapping[str, Any]) -> None:
    write_text(folder / "run.json", json.dumps(info, indent=1) + "\n")


def save_rows(folder: Path, rows: Iterable[Mapping[Any, Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(row.get(name)) for name in COLUMNS] for row in rows)
    write_text(folder / "results.csv", text.getvalue())


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return json.dumps(value, separators=(",", ":")) if value else ""
    if isinstance(value, str):
        return escape_cell(value)
    if value is None or value != value:  # NaN
        return ""
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def load(folder: str | Path) -> Run:
    """Open the results folder of a finished or a partial run."""
    folder = Path(folder)
    for name in ("run.json", "results.csv"):
        if not (folder / name).is_file():
            raise InputError(f"{folder}: no {name} here; name the --out folder of a run")
    info = load_info(folder)
    return Run(table_of(load_rows(folder)), info)


def load_info(folder: Path) -> dict[str, Any]:
    path = folder / "run.json"
    try:
        info = json.loads(path.read_bytes())
    except ValueError as error:
        raise InputError(f"{path}: not JSON ({error}); restore it or run again") from None
    ours = isinstance(info, dict) and isinstance(info.get("format"), int) and "tagbench" in info
    if ours and info["format"] > FORMAT:
        raise InputError(f"{path}: format {info['format']} is newer than ours; upgrade tagbench")
    if not ours or not {"datasets", "codecs", "sweeps", "suite"} <= info.keys():
        raise InputError(f"{path}: tagbench did not write this file; name another folder")
    return dict(info)


def load_rows(folder: Path) -> list[Row]:
    path = folder / "results.csv"
    remedy = "restore the file, or repeat the run"
    try:
        reader = csv.DictReader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline=""))
        absent = [name for name in COLUMNS if name not in (reader.fieldnames or [])]
        if absent:
            raise InputError(f"{path}, line 1: no column {absent[0]!r}; {remedy}")
        rows: dict[tuple[str, ...], Row] = {}
        for record in reader:
            place = f"{path}, line {reader.line_num}"
            row = _parse(record, place, remedy)
            if rows.setdefault((row["dataset"], row["array"], row["codec"]), row) is not row:
                raise InputError(f"{place}: this cell is listed twice; {remedy}")
        return list(rows.values())
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: not CSV in UTF-8 ({error}); {remedy}") from None


def _parse(record: Mapping[str, str | None], place: str, remedy: str) -> Row:
    row: Row = {}
    for name, kind in COLUMNS.items():
        text = record[name]
        if text is None:
            raise InputError(f"{place}: the row ends before {name!r}; {remedy}")
        if kind is str:
            row[name] = unescape_cell(text)
        elif text:
            try:
                row[name] = dict(json.loads(text)) if kind is dict else kind(text)
            except (ValueError, TypeError):
                raise InputError(f"{place}: {name} cannot be {text[:40]!r}; {remedy}") from None
    if not row["status"]:
        raise InputError(f"{place}: the row has no status, so it is no cell; {remedy}")
    if row["status"] == "ok" and "bytes" not in row:
        raise InputError(f"{place}: an ok cell has no bytes; {remedy}")
    return row
