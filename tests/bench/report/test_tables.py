import re
import shutil
import subprocess

import numpy as np
import pytest
from markdown_it import MarkdownIt
from scipy import stats

from tagbench.drawing.growth import Point, fit
from tagbench.drawing.latex import latex
from tagbench.drawing.table import Cell, Column, Table, markdown
from tagbench.drawing.text import number, printable, slugs
from tagbench.report import tables

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")


def row_of(table, *keys):
    (row,) = (row for row in table.rows if tuple(c.text for c in row[: len(keys)]) == keys)
    return {column.title: cell for column, cell in zip(table.columns, row, strict=True)}


def compile_latex(folder, source):
    (folder / "paper.tex").write_text(source, "ascii")
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "paper",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall(r"Overfull.*|Float too large.*|.*multiply.defined.*", done.stdout)


@pytest.mark.parametrize(
    ("unit", "text"), [("bytes", "3,000"), ("bits-per-symbol", "3.00"), ("bits-per-run", "240")]
)
def test_units(plain_run, view_of, unit, text):
    assert row_of(tables.sizes(view_of(plain_run, unit)), "virus", "da")["packed"].text == text


def test_ties_are_all_bold_and_classes_do_not_compete(plain_run, view_of):
    row = row_of(tables.sizes(view_of(plain_run)), "virus", "da")
    assert {codec for codec, cell in row.items() if cell.bold} == {"repair", "zstd", "lf"}


def test_best_is_by_bytes_and_not_by_rounded_size(builder, view_of):
    build = builder()
    build.cell("x", "da", "a", 100_001)
    build.cell("x", "da", "b", 100_000)
    row = row_of(tables.sizes(view_of(build.run())), "x", "da")
    assert (row["a"], row["b"]) == (Cell("100"), Cell("100", bold=True))


def test_a_winner_stands_beside_the_number_of_codecs_tried(plain_run, view_of):
    rows = [[cell.text for cell in row] for row in tables.best(view_of(plain_run, "bytes")).rows]
    assert [row[2:] for row in rows if row[:2] == ["virus", "da"]] == [
        ["repair, zstd", "250", "4"],
        ["lf", "20", "1"],
    ]


def test_a_split_keeps_a_slope_beside_its_interval():
    pairs = [Column(title, group=axis) for axis in "rdn" for title in ("slope", "margin")]
    row = [Cell("a dataset of a long name"), *[Cell("123,456,789")] * 6]
    text = latex(Table("fits", "", [Column("sweep", False), *pairs], [row]))
    heads = [line for line in text.splitlines() if line.startswith("sweep &")]
    assert len(heads) > 1
    assert all(head.count("slope") == head.count("margin") for head in heads)


def test_failed_skipped_and_absent_cells_differ(plain_run, view_of):
    table = tables.sizes(view_of(plain_run))
    sa, da = row_of(table, "virus", "sa"), row_of(table, "virus", "da")
    assert [sa["repair"].text, da["phi"].text, sa["rle"].text] == ["timeout", "\N{EN DASH}", ""]


def test_an_undefined_unit_falls_back_to_bytes(builder, view_of):
    build = builder()
    build.cell(build.dataset("own", d=None, r=None), "values", "rle", 1234)
    table = tables.sizes(view_of(build.run(), "bits-per-run"))
    assert row_of(table, "own")["rle"].text == "1,234 B"


def test_notes_and_unusual_conventions_reach_the_tables(plain_run, written):
    for name in ("datasets", "sizes", "best", "access"):
        for suffix in ("md", "tex"):
            text = (written(plain_run) / f"tables/{name}.{suffix}").read_text()
            assert "tree was inferred" in text
            assert "terminators: distinct" in text
            assert "order:" not in text


def test_exponents_are_those_the_sizes_were_made_with(plain_run, view_of):
    table = tables.exponents(view_of(plain_run))
    assert [[cell.text for cell in row[2:]] for row in table.rows] == [
        ["packed", "", "", "1.00", "±0.00"],
        ["repair", "", "", "0.50", "±0.00"],
    ]
    assert "d and n move together" in table.rows[0][0].notes[0]


def test_fit_agrees_with_scipy():
    x, y = [2, 5, 30, 90, 400], [11, 14, 90, 100, 700]
    found = fit([Point(a, b, b, b) for a, b in zip(x, y, strict=True)])
    expected = stats.linregress(np.log(x), np.log(y))
    assert found.exponent == pytest.approx(expected.slope)
    assert found.margin == pytest.approx(expected.stderr * stats.t.ppf(0.975, 3))


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.000012345, "0.0000123"), (9.996, "10.0"), (1234.5, "1,234"), (7, "7"), (0.0, "0")],
)
def test_numbers(value, text):
    assert number(value) == text


def test_file_names_are_safe_and_distinct(hostile_names):
    names = [*hostile_names, "a", "A", "a b", "a-b", "", "."]
    stems = set(slugs(names).values())
    assert len(stems) == len(names)
    assert all(re.fullmatch(r"[a-z0-9-]{1,64}", name) for name in stems)


def test_markdown_keeps_names_as_text(hostile_names):
    table = Table("t", "", [Column("name", False)], [[Cell(name)] for name in hostile_names])
    tokens = MarkdownIt().enable("table").parse(markdown(table))
    cells = [token.children for token in tokens if token.type == "inline"][1:]
    assert {child.type for children in cells for child in children} == {"text"}
    shown = ["".join(child.content for child in children) for children in cells]
    assert shown == [printable(name) for name in hostile_names]


@needs_latex
@pytest.mark.parametrize("run", ["plain_run", "hostile_run", "wide_run", "asked_run"])
def test_latex_fits_the_page_of_a_paper(run, request, view_of, tmp_path):
    source = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    for table in tables.tables(view_of(request.getfixturevalue(run))):
        (tmp_path / f"{table.name}.tex").write_text(latex(table), "ascii")
        source += f"\\input{{{table.name}}}\n"
    compile_latex(tmp_path, source + r"\typeout{reached the end}\end{document}")
    assert "reached the end" in (tmp_path / "paper.log").read_text(errors="replace")


@needs_latex
def test_a_latex_table_compiles_alone(plain_run, view_of, tmp_path):
    compile_latex(tmp_path, latex(tables.sizes(view_of(plain_run))))
    assert (tmp_path / "paper.pdf").is_file()


def test_splitting_loses_and_repeats_no_cell():
    values = [[str(100 + 30 * row + i) for i in range(30)] for row in range(29)]
    rows = [[Cell("x"), *map(Cell, row)] for row in values] + [[Cell("y")] * 31] * 40
    source = latex(Table("t", "", [Column("name", False), *[Column("codec")] * 30], rows))
    assert source.count(r"\toprule") >= 6
    assert sorted(re.findall(r"& (\d+)", source)) == [value for row in values for value in row]
