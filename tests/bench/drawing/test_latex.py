import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tagbench import report, store
from tagbench.drawing.latex import latex
from tagbench.drawing.options import ReportOptions
from tagbench.drawing.table import Table
from tagbench.grid.suites.suite import DEFAULT_CODECS
from tagbench.report.items import Report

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
    columns = pd.MultiIndex.from_product([list("rdn"), ["slope", "margin"]])
    values = pd.DataFrame(123_456_789_012_345, pd.Index([7], name="sweep"), columns)
    text = latex(Table("", values), "fits")
    heads = [line for line in text.splitlines() if line.startswith("sweep &")]
    assert len(heads) > 1
    assert all(head.count("slope") == head.count("margin") for head in heads)


def test_a_folded_heading_spans_its_words_and_its_numbers():
    columns = pd.MultiIndex.from_product([["on disk, n/r below 15"], ["family", "median"]])
    values = pd.DataFrame([["grammar", 1.5]], pd.Index(["da"], name="array"), columns)
    text = latex(Table("", values), "t")
    assert (text.count("on disk"), text.count(r"\multicolumn{2}")) == (1, 1)


@needs_latex
@pytest.mark.parametrize(
    "run", ["plain_run", "hostile_run", "wide_run", "asked_run", "whole_run", "family_run"]
)
def test_latex_fits_the_page_of_a_paper(run, request, tmp_path):
    source = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    for item in Report(request.getfixturevalue(run), ReportOptions()).present():
        if item.kind == "table":
            (tmp_path / f"{item.name}.tex").write_text(item.typeset("tex"), "ascii")
            source += f"\\input{{{item.name}}}\n"
    compile_latex(tmp_path, source + r"\typeout{reached the end}\end{document}")
    assert "reached the end" in (tmp_path / "paper.log").read_text(errors="replace")


@needs_latex
def test_a_table_compiles_alone_with_plain_numbers_and_foreign_letters(
    plain_run, text_of, tmp_path, caplog
):
    source = text_of(plain_run, "sizes", ".tex", names={"virus": "β-Łæé"})
    assert r"$\beta$-\L{}\ae{}\'{e} & da & 3.00 & \textbf{0.250} &" in source
    assert not caplog.messages
    compile_latex(tmp_path, source)
    text_of(plain_run, "sizes", ".tex", names={"virus": "日本"})
    assert re.search("日本.*--rename", *caplog.messages)


def test_a_wide_table_is_turned_if_that_fits():
    values = pd.DataFrame([range(100, 130)], pd.Index(["da"], name="array")).add_prefix("codec")
    source = latex(Table("", values, values == 101), "t")
    assert source.count(r"\toprule") == 1
    assert "codec0 & 100 \\\\\ncodec1 & \\textbf{101}" in source


def test_splitting_loses_and_repeats_no_cell():
    numbers = np.arange(100, 1000).reshape(50, 18)
    values = pd.DataFrame(numbers, pd.Index(["x"] * 50, name="name")).add_prefix("codec")
    wide, narrow = (latex(Table("", values), "t", inches=inches) for inches in (None, 2))
    assert 4 <= wide.count(r"\toprule") < narrow.count(r"\toprule")
    for source in wide, narrow:
        assert sorted(map(int, re.findall(r"& (\d+)", source))) == list(numbers.ravel())


@needs_latex
@pytest.mark.parametrize("unit", ["bits-per-symbol", "bits-per-run"])
def test_four_arrays_and_the_default_codecs_are_one_float(builder, text_of, tmp_path, unit):
    build = builder()
    name = build.dataset("fish-mito-multispecies", 6_830_000, 362, 37_000, notes=["a", "b"])
    for i, array in enumerate(("da", "sa", "lcp", "graph_pos")):
        for j, codec in enumerate(DEFAULT_CODECS):
            build.cell(name, array, codec, 20_000_000 // 7 ** ((i + j) % 4))
    source = text_of(build.run(), "sizes", ".tex", unit=unit)
    assert source.count(r"\begin{table}") == 1
    compile_latex(tmp_path, source)


@needs_latex
@pytest.mark.parametrize("datasets", [[], ["gfa-chr6-C4"], ["ebola-362"]])
def test_the_families_fit_one_of_two_columns(text_of, tmp_path, datasets):
    arrays = ["bwt", "ilcp_max", "lcp_end", "graph_pos"]  # they meet only the four families
    run = report.select(store.load(Path(__file__).parents[3] / "results/matrix"), datasets, arrays)
    # Several datasets also have a column for n / r, with which the table has to be split.
    table = text_of(run, "families", ".tex", width=None if datasets else "229pt")
    assert table.count(r"\begin{table}") == (1 if datasets else 2)
    (tmp_path / "families.tex").write_text(table, "ascii")
    preamble = r"\documentclass[twocolumn]{article}\usepackage{booktabs}"
    compile_latex(tmp_path, preamble + r"\begin{document}\input{families}\end{document}")
