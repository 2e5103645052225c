"""`results.csv`, `queries.csv` and `run.json`, from which every report and comparison is made.

docs/results.md describes them.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tagbench.datasets import InputError
from tagbench.store.csv_files import REMEDY, CsvFile
from tagbench.store.csv_files import Row as Row
from tagbench.store.files import set_aside, write_text
from tagbench.store.rows import CELL as CELL
from tagbench.store.rows import QUERY, STATUSES, CellRow, QueryRow

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
RESULTS = CsvFile("results.csv", CellRow, CELL, "bytes")
QUERIES = CsvFile("queries.csv", QueryRow, QUERY, "ns")
table_of = RESULTS.table
save_rows = RESULTS.save
append_rows = RESULTS.append
queries_of = QUERIES.table


@dataclass(frozen=True)
class Run:
    """A results folder in memory, as `load` gives it.

    Attributes
    ----------
    table : pandas.DataFrame
        results.csv: a row for each dataset, array and codec. An absent number is NA.
    info : dict
        run.json: what was run, on which machine, and with which libraries.
    queries : pandas.DataFrame
        queries.csv: a row for each cell, pattern length and query. Empty if none was timed.
    """

    table: "pd.DataFrame"
    info: dict[str, Any]
    queries: "pd.DataFrame" = field(default_factory=lambda: queries_of([]))

    def save(self, folder: Path) -> None:
        """Write the three files, in place of any that are there.

        Parameters
        ----------
        folder : pathlib.Path
            A folder that exists.

        Raises
        ------
        OSError
            If a file cannot be written.
        """
        save_info(folder, self.info)
        save_rows(folder, records(self.table))
        save_queries(folder, records(self.queries))


def records(table: "pd.DataFrame") -> list[Row]:
    """A table's rows, with None for an absent number."""
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    return [{str(name): value for name, value in row.items()} for row in rows]


def workload(dataset: Mapping[str, Any]) -> tuple[Any, Any]:
    """What decides the patterns of a dataset in run.json, beside its text and their length."""
    return dataset.get("reads") or None, dataset.get("options", {}).get("seed")


def save_info(folder: Path, info: Mapping[str, Any]) -> None:
    """Write run.json."""
    write_text(folder / "run.json", json.dumps(info, indent=1) + "\n")


def save_queries(folder: Path, rows: Iterable[Mapping[Any, Any]]) -> None:
    """Write queries.csv, or remove it if there are no rows."""
    ours = QUERIES.is_ours(folder)
    if rows := list(rows):
        if not ours and (folder / QUERIES.name).exists():
            set_aside(folder, [QUERIES.name])
        QUERIES.save(folder, rows)
    elif ours:
        (folder / QUERIES.name).unlink()


def append_queries(folder: Path, rows: Iterable[Mapping[Any, Any]]) -> None:
    """Add rows to queries.csv."""
    if QUERIES.is_ours(folder):
        QUERIES.append(folder, rows)
    else:
        save_queries(folder, rows)


def load(folder: str | Path) -> Run:
    """Open the results folder of a finished or a partial run, of this release or an earlier one.

    Parameters
    ----------
    folder : str or pathlib.Path
        The `--out` folder of a run.

    Returns
    -------
    Run
        Its tables, in which the columns that an earlier release did not write are empty.

    Raises
    ------
    tagbench.datasets.InputError
        If a file is missing or damaged. The message names the file and the line.

    Examples
    --------
    >>> import tempfile, tagbench, tagbench.store
    >>> with tempfile.TemporaryDirectory() as out:
    ...     _ = tagbench.run("toy", arrays=["da"], codecs=["packed"], out=out, report=False)
    ...     run = tagbench.store.load(out)
    >>> run.info["datasets"]["toy"]["n"], list(run.table["status"])
    (45, ['ok'])
    """
    folder = Path(folder)
    for name in ("run.json", "results.csv"):
        if not (folder / name).is_file():
            raise InputError(f"{folder}: no {name} here; name the --out folder of a run")
    info = load_info(folder)
    rows = list(_checked(RESULTS, folder))
    planned = any(about.get("patterns") for about in info["datasets"].values())
    has_queries = QUERIES.is_ours(folder) or (planned and (folder / QUERIES.name).is_file())
    return Run(table_of(rows), info, queries_of(_checked(QUERIES, folder) if has_queries else []))


def load_info(folder: Path) -> dict[str, Any]:
    """Read run.json."""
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


def _checked(file: CsvFile, folder: Path) -> Iterator[Row]:
    seen = set()
    for place, row in file.read(folder):
        for name in ("status", *file.key):
            if not row[name]:
                raise InputError(f"{place}: the row has no {name}; {REMEDY}")
        if row["status"] not in STATUSES:
            known = ", ".join(STATUSES)
            raise InputError(f"{place}: status {row['status'][:40]!r} is none of {known}; {REMEDY}")
        if row["status"] == "ok" and row[file.figure] is None:
            raise InputError(f"{place}: an ok row has no {file.figure}; {REMEDY}")
        if (identity := tuple(row[name] for name in file.key)) in seen:
            raise InputError(f"{place}: this row is listed twice; {REMEDY}")
        seen.add(identity)
        yield file.completed(row)
