"""Results folders of the second release, with no search times, and of the third, with them."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd

from tagbench import report, store

FOLDER = Path(__file__).parents[1] / "results-format-1-queries"


def test_it_opens_whole():
    run = store.load(FOLDER)
    for name, table, column in ("results", run.table, "bytes"), ("queries", run.queries, "ns"):
        with (FOLDER / f"{name}.csv").open(newline="") as file:
            rows = list(csv.DictReader(file))
        assert rows[0].keys() <= set(table.columns)
        assert list(table[column].dropna()) == [float(row[column]) for row in rows if row[column]]
    assert run.queries["search_ns"].isna().all()


def test_the_third_release_opens_whole_and_counts_the_search(tmp_path):
    folder = FOLDER.with_name("results-format-1-search")
    run = store.load(folder)
    for name, table in ("results", run.table), ("queries", run.queries):
        written = pd.read_csv(folder / f"{name}.csv").select_dtypes("number").dropna(axis=1)
        assert np.allclose(table[written.columns].astype(float), written)
    assert run.queries["search_ns"].notna().all()
    caption = report.write(run, tmp_path / "t.md", only=f"choices-{run.table.dataset[0]}")
    assert "Both count the BWT and its search" in caption


def test_the_second_releases_choices_say_that_they_lack_the_search(tmp_path):
    caption = report.write(store.load(FOLDER), tmp_path / "t.md", only="choices-population")
    assert "These results leave out the search" in caption
    assert "| smallest | sampled |" in (tmp_path / "t.md").read_text()
