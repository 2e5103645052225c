"""Every number in the findings, and in the README's headlines, comes from the committed results.

The tables are generated. For the prose, each function below computes phrases from the CSV files,
with none of tagbench's code. Every phrase must stand in the text, in any order, and no other
number may. Names that hold digits go in backticks, and are no figures.
"""

import importlib
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tagbench import report, store
from tagbench.drawing.options import ReportOptions
from tagbench.report.items import Report

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "docs/scripts"))
tables = importlib.import_module("fill_findings")
figure, span, read_cells, real_sizes = (
    getattr(tables, name) for name in ("figure", "span", "read_cells", "real_sizes")
)


def factors(varied, array):
    steps = tables.periodic_bytes(varied, array)
    return steps.max() / steps.min()


def grammar_growth(folder):
    """By real sweep, the factor by which the grammar of `da` grows, over that of r."""
    sizes = tables.family_sizes(read_cells(folder).query("is_real and array == 'da'"))
    sweeps = sizes.sort_values("d").groupby("name").grammar
    return (sweeps.last() / sweeps.first())[sweeps.size() > 1]


def sizes():
    real = real_sizes("da", "disk")
    assert not {"dengue-2000", "mpox-2000"} & set(real.index)  # they overlap others
    for array in tables.MAIN_ARRAYS:
        along_r, along_d = factors("mutations", array), factors("documents", array)
        assert max(along_r.n, along_r.d, along_d.n, along_d.r) < 1.1
        assert along_r[["grammar", "zstd"]].min() > 20
        assert ((along_r[["run-length", "differential"]] > 5) == (array == "column")).all()
        assert ((along_d[tables.MAIN] > 1.15) == (array == "da")).all()
    n, paper = tables.periodic_bytes("mutations", "da").n.iloc[0], grammar_growth("paper")
    assert paper.idxmin() == "human-chr20-600"
    return {
        "cells": f"{len(read_cells('matrix')):,} verified cells",
        "datasets": f"{len(real)} real datasets",
        "longest": f"{np.ceil(real.n.max() / 1e6):.0f} million symbols",
        "periodic_n": f"about {figure(n, 3)} symbols",
        "growth": f"{span(grammar_growth('matrix'))} times as much as r",
        "human_growth": f"{figure(paper.min(), 3)}, on the human haplotypes, to "
        f"{figure(paper.max())}",
    }


def of_codecs(array, column, is_repetitive=True):
    """A row for each real dataset of that class, and a column for each general codec."""
    cells = tables.real_cells().query("array == @array and kind == 'general'")
    cells = cells[(cells.n / cells.r >= tables.REPETITIVE) == is_repetitive]
    return cells.pivot(index="name", columns="codec", values=column)


def recommendations():
    for array in "da", "page", "sa", "lcp", "lcp_end", "ilcp", "ilcp_max":
        codec = "repair" if array in ("da", "page") else "delta+repair"
        for ranking, spec in ("disk", codec), ("memory", f"{codec}:form=compact"):
            own = of_codecs(array, ranking)
            assert (own[spec] == own.min(axis=1)).mean() >= 0.5, (array, ranking)
    for array in "column", "graph_pos", "vertex":
        assert (real_sizes(array, "memory", False).smallest == "zstd").mean() > 0.5
    for array in "da", "lcp":
        assert tables.winner(real_sizes(array, "disk", False)) == "xz"
    da, species = real_sizes("da", "disk", True), real_sizes("species", "memory", True)
    positions = [of_codecs(array, "disk") for array in ("column", "graph_pos")]
    excess = max((own["rle:model=context"] / own.min(axis=1)).max() for own in positions)
    memory, ns = (of_codecs("column", column) for column in ("memory", "access_ns"))
    compact, diverse = "delta+repair:form=compact", of_codecs("column", "access_ns", False)
    assert set(memory.idxmin(axis=1)) == {"rle", compact}
    every = pd.concat(real_sizes(array, "disk") for array in tables.MAIN_ARRAYS)
    lf_wins = every.lf < every[tables.GENERAL].min(axis=1)
    return {
        "classes": "n / r of 15 or more",
        "diverse": "n / r below 15",
        "da_bits": f"{span(da.grammar)} bits",
        "da_zstd": f"{span(da.zstd / da.grammar)} times as much",
        "da_rle": f"{span(da['run-length'] / da.grammar)} times",
        "position_disk": f"{np.ceil(100 * (excess - 1)):.0f}%",
        "column_memory": f"{span(memory.rle / memory[compact])} times that grammar's size",
        "column_speed": f"{span(ns[compact] / ns.rle)} times as fast to access",
        "species_memory": f"{span(species.zstd / species.grammar)} times as much",
        "zstd_speed": f"{span(diverse['zstd:block=4096'] / diverse.rle)} times as long",
        "lf_wins": f"{lf_wins.sum()} of the {len(every)} real arrays that it ran on",
        "lf_bits": f"{span(real_sizes('da', 'disk').lf)} bits",
    }


def designs():
    whole, share = (tables.times("human-exact", "column", own) for own in ("us", "array_us"))
    large = tables.workload("large-exact", "column")
    megabytes = (large.added_bytes + large.bwt_bytes) / 1e6
    runs = [tables.read_designs(folder) for folder in tables.QUERY_RUNS]
    few = [own.query("name == 'human-exact' and pattern_length == 32 and d == 10") for own in runs]
    few = pd.DataFrame([own.set_index("structure").us for own in few])
    return {
        "paper_cells": f"{len(read_cells('paper')):,} verified cells",
        "letters": "a pattern of 32 letters",
        "turns": "answers 32 patterns in turns",
        "human": "600 human haplotypes of 1 Mb",
        "share": f"{span(share['`sampled`'] / share['`rle`'])} times as fast as `sampled`",
        "whole": f"query only {span(whole['`sampled`'] / whole['`rle`'])} times",
        "locate_few": f"{span(few['`locate`'] / few['`sampled`'])} times as long as `sampled` on "
        "10 haplotypes",
        "locate_many": f"{span(whole['`locate`'] / whole['`sampled`'])} times on all",
        "simulated": "10 haplotypes of 20 Mb",
        "large": f"indexes of {span(megabytes)} MB, against 32 MiB of cache",
    }


def matrix_rules():
    cells = tables.real_cells().query("codec == 'delta+repair'")
    sa, lcp = (cells[cells.array == array] for array in ("sa", "lcp"))
    return f"{span(sa.g / sa.r)} for the SA, and {span(lcp.g / lcp.r)} for the LCP array"


def best(name, array):
    cells = read_cells("paper").query("name == @name and array == @array and is_whole")
    return cells.loc[cells.disk.idxmin()]


def over_r(name, array):
    return (cell := best(name, array)).runs / cell.r


def having(array):
    return list(dict.fromkeys(read_cells("paper").query("is_real and array == @array").name))


def slope(name, array, column="runs"):
    cells = read_cells("paper").query("name == @name and array == @array")
    points = cells.groupby("d")[["n", column]].median()
    across, up = np.log(points.iloc[-1] / points.iloc[-2])
    return up / across


def lcp_runs():
    cells = read_cells("paper")
    periodic = cells[cells.name.str.startswith("periodic")]
    periodic = periodic[periodic.array.isin(["column", "ilcp_max", "lcp_end"])]
    sweeps = having("lcp_end")
    return [
        f"at most {figure((periodic.runs * periodic.d / periodic.n).max())} runs",
        f"n to the power {span([slope(name, 'lcp_end') for name in sweeps])}",
        f"the power for r is {span([slope(name, 'lcp_end', 'r') for name in sweeps])}",
        f"its power is {span([slope(name, 'ilcp_max') for name in sweeps])}",
    ]


def grammars():
    def rules(array):
        own = read_cells("paper").query("is_real and family == 'grammar' and array == @array")
        return own.loc[own.groupby("dataset").g.idxmin()]

    da, sa, lcp = map(rules, ("da", "sa", "lcp"))
    unary = read_cells("paper").query("name == 'unary' and array == 'da'").sort_values("n")
    scale = read_cells("scale-10g").query("family == 'grammar' and array == 'da'")
    return [
        f"{span(sa.g / sa.r)} times r rules",
        f"LCP array takes {span(lcp.g / lcp.r)} times r",
        f"`da` {span(da.g / (da.r + da.d))} times r + d",
        f"`da` takes {span(scale.g / scale.r, 3)} times r",
        f"from {unary.g.iloc[0]:.0f} to {unary.g.iloc[-1]:.0f} rules",
        matrix_rules(),
    ]


def tags():
    def species(name):
        cell = best(name, "species")
        return (
            f"{figure(cell.n / cell.runs)} rows long, and there are {figure(cell.runs / cell.r)} r"
        )

    close = read_cells("paper").query("name == 'species-0.01' and array == 'species' and is_whole")
    graphs = [name for name in having("graph_pos") if name != "dengue-exact"]
    return [
        f"Columns have {span([over_r(name, 'column') for name in having('column')])} times r",
        f"real graphs {span([over_r(name, 'graph_pos') for name in graphs])} times",
        f"`mpox-500` has {figure(over_r('mpox-500', 'column'))} r",
        f"but {figure(over_r('mpox-no-n', 'column'))} r under",
        *(species(name) for name in ("viruses", "polio-2028", "enterovirus-1744")),
        f"closest simulated species have {figure((close.runs / close.r).median())} r",
    ]


def conjecture():
    def ratio(name, by):
        tree, grammar = tables.contest(name, by)
        return tree[by] / grammar[by]

    names, cells = tables.ONE_FOR_EACH_SPECIES, read_cells("paper")
    changes = [
        abs(ratio(f"{name}-tree-order", by) / ratio(f"{name}-shuffled", by) - 1)
        for name in names
        for by in ("disk", "memory")
    ]
    shuffled = cells.query("array == 'da' and family == 'differential'").groupby("name").disk.min()
    gains = [
        tables.contest(f"{name}-shuffled", "disk")[0].disk / shuffled[f"{name}-shuffled"]
        for name in names
    ]
    return [f"at most {np.ceil(100 * max(changes)):.0f}%", f"to {span(gains)} of their size"]


def headlines():
    disk, memory = (real_sizes("da", ranking, True) for ranking in ("disk", "memory"))
    column, ours = real_sizes("column", "disk", True), recommendations()
    assert set(column.smallest) == {"run-length"}
    along_r, along_d = (
        pd.DataFrame(factors(varied, array) for array in tables.MAIN_ARRAYS)
        for varied in ("mutations", "documents")
    )
    return {
        "h_r": f"multiplying r by {figure(along_r.r.max())} makes the grammars "
        f"{span(along_r.grammar)} times as large",
        "h_d": f"Multiplying d by {along_d.d.max():.0f} makes them at most "
        f"{figure(along_d.grammar.max())} times as large",
        "h_datasets": f"{len(disk)} real datasets with n / r of 15 or more",
        "h_da": f"{figure(disk.grammar.median())} bits on disk and "
        f"{figure(memory.grammar.median())} in memory",
        "h_da_rle": f"{figure(disk['run-length'].median())} on disk and "
        f"{figure(memory['run-length'].median())} in memory",
        "h_column": f"the {len(column)} such datasets that are alignments, its entropy-coded form "
        f"is smallest on disk, with {span(column['run-length'])} bits",
        **{key: ours[key] for key in ("column_memory", "column_speed", "diverse")},
    }


def check(text, phrases):
    text = " ".join(
        re.sub(r"<!-- \w+ -->.*?<!-- end -->|\]\([^)]*\)", "", text, flags=re.S).split()
    )
    for phrase in sorted(phrases, key=len, reverse=True):  # one may be part of another
        text, count = re.subn(rf"(?<![\d.,]){re.escape(phrase)}(?![.,]?\d)", " ", text)
        assert count, phrase
    assert re.findall(r"\S*\b\d\S*", re.sub(r"`[^`]*`", "", text)) == []


def page():
    return tables.PAGE.read_text("utf-8")


def test_the_tables_are_current():
    assert sorted(re.findall(r"<!-- (?!end)(\w+) -->", page())) == sorted(tables.TABLES)
    assert tables.filled(page()) == page()


def test_the_figures_of_the_findings():
    phrases = [*sizes().values(), *recommendations().values(), *designs().values()]
    phrases += [*lcp_runs(), *grammars(), *tags(), *conjecture()]
    check(page().partition("## Related work")[0], phrases)


def test_the_figures_of_the_readme():
    readme = (ROOT / "README.md").read_text("utf-8")
    check(re.search(r"## Headline results(.*?)\n## ", readme, re.S)[1], headlines().values())


def test_the_findings_and_the_report_name_the_same_winners():
    theirs = report.table(store.load(ROOT / "results/matrix"), "winners")
    assert set(theirs.index) == set(tables.ARRAYS)
    for array, *ours in list(tables.winners())[1:]:
        named = theirs.loc[array.strip("`")].xs("family", level=1).fillna("")
        assert [cell.partition(" ")[0] for cell in ours] == list(named)


def test_the_findings_and_the_figure_have_the_same_fronts():
    drawn = Report(store.load(ROOT / "results/paper"), ReportOptions()).find("claim-8", "figure")
    for name, array in tables.WORKLOADS:
        theirs = drawn.frame[drawn.frame.contest == f"{array} of {name}"].query("front")
        rows = tables.workload(name, array)
        assert sorted(theirs["size"]) == pytest.approx(list(rows.bits[tables.front(rows)]))


@pytest.mark.parametrize(
    "text",
    [
        "2.5 r, 1,200-fold, 7",
        "2.5 r, 1,201-fold",
        "1,200 r, 2.5-fold",
        "2.5 r",
        "12.5 r, 1,200-fold",
    ],
)
def test_a_number_that_is_added_changed_swapped_or_lost_is_caught(text):
    check("1,200-fold on [`tb-150`](claim-7.png), log2 n and 2.5 r", ["2.5 r", "1,200-fold"])
    with pytest.raises(AssertionError):
        check(text, ["2.5 r", "1,200-fold"])
