import csv
import io

import pandas as pd
import pytest
from markdown_it import MarkdownIt

from tagbench.drawing.table import Table, markdown, to_csv, to_html
from tagbench.drawing.text import printable


@pytest.fixture
def table(hostile_names):
    index = pd.Index(hostile_names, name="name")
    return Table("", pd.DataFrame({"=x": 1 / 3}, index))


def test_markdown_keeps_names_as_text(table, hostile_names):
    tokens = MarkdownIt().enable("table").parse(markdown(table))
    cells = [token.children for token in tokens if token.type == "inline"][2::2]
    assert {child.type for children in cells for child in children} == {"text"}
    shown = ["".join(child.content for child in children) for children in cells]
    assert shown == [printable(name) for name in hostile_names]


def test_html_keeps_names_whole_and_as_text(table):
    assert "<script>" not in to_html(table)
    assert "W" * 150 in to_html(table)


def test_csv_has_full_precision_and_no_formula(table):
    rows = list(csv.reader(io.StringIO(to_csv(table.values))))
    assert float(rows[1][1]) == 1 / 3
    assert len(rows) == 11
    assert not any(field.startswith("=") for row in rows for field in row)
