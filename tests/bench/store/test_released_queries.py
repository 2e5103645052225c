"""A results folder of the second release, which had queries.csv but no search times."""

import csv
from pathlib import Path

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


def test_its_choices_say_that_they_lack_the_search(tmp_path):
    caption = report.write(store.load(FOLDER), tmp_path / "t.md", only="choices-population")
    assert "These results leave out the search" in caption
    assert "| smallest | sampled |" in (tmp_path / "t.md").read_text()
