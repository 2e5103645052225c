import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tagbench import report, store
from tagbench.drawing.latex import latex
from tagbench.drawing.table import Column, Table, TableCell
from tagbench.grid.suites.suite import DEFAULT_CODECS
from tagbench.report import tables
from tagbench.report.family_table import family_table

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")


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


def test_a_split_keeps_a_slope_beside_its_interval():
    pairs = [Column(title, group=axis) for axis in "rdn" for title in ("slope", "margin")]
    row = [TableCell("a dataset of a long name"), *[TableCell("123,456,789,012,345")] * 6]
    text = latex(Table("fits", "", [Column("sweep", False), *pairs], [row]))
    heads = [line for line in text.splitlines() if line.startswith("sweep &")]
    assert len(heads) > 1
    assert all(head.count("slope") == head.count("margin") for head in heads)


@needs_latex
@pytest.mark.parametrize(
    "run", ["plain_run", "hostile_run", "wide_run", "asked_run", "whole_run", "family_run"]
)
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
    rows = [[TableCell("x"), *map(TableCell, row)] for row in values] + [[TableCell("y")] * 31] * 40
    source = latex(Table("t", "", [Column("name", False), *[Column("codec")] * 30], rows))
    assert source.count(r"\toprule") >= 6
    assert sorted(re.findall(r"& (\d+)", source)) == [value for row in values for value in row]


@needs_latex
@pytest.mark.parametrize("unit", ["bits-per-symbol", "bits-per-run"])
def test_four_arrays_and_the_default_codecs_are_one_float(builder, view_of, tmp_path, unit):
    build = builder()
    name = build.dataset("fish-mito-multispecies", 6_830_000, 362, 37_000, notes=["a", "b"])
    for i, array in enumerate(("da", "sa", "lcp", "graph_pos")):
        for j, codec in enumerate(DEFAULT_CODECS):
            build.cell(name, array, codec, 20_000_000 // 7 ** ((i + j) % 4))
    source = latex(tables.sizes(view_of(build.run(), unit)))
    assert source.count(r"\begin{table}") == 1
    compile_latex(tmp_path, source)


@needs_latex
@pytest.mark.parametrize("datasets", [[], ["human-chr20-600"], ["dengue-2000"]])
def test_the_families_fit_one_of_two_columns(view_of, tmp_path, datasets):
    run = report.select(store.load(Path(__file__).parents[3] / "results/matrix"), datasets)
    table = latex(family_table(view_of(run, displayed=True)))
    assert table.count(r"\begin{table}") == 1
    (tmp_path / "families.tex").write_text(table, "ascii")
    preamble = r"\documentclass[twocolumn]{article}\usepackage{booktabs}"
    compile_latex(tmp_path, preamble + r"\begin{document}\input{families}\end{document}")
