"""Every number in the findings, and in the README's account of them, comes from the results.

A function for each section gives its figures in the order of the page. They are computed from the
CSV files, with none of tagbench's code. Names that hold digits go in backticks, and are no figures.
"""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
HUMAN, TB, EBOLA, C4 = "human-chr20-600", "tb-150", "ebola-362", "gfa-chr6-C4"
SPECIES = ["fish-mito-52", "mammal-brca1", "carnivore-mito-62"]
GRAMMAR, DIFFERENCES = "repair.*", "delta(:.*)?"


class Results:
    """`name` is a dataset, or a sweep and then its last point."""

    def __init__(self, folder):
        self.info = json.loads((folder / "run.json").read_text("utf-8"))
        cells, queries = (pd.read_csv(folder / f"{name}.csv") for name in ("results", "queries"))
        assert len(cells) == self.info["cells"]
        assert set(cells.status) <= {"ok", "skipped"}
        self.queries = queries[queries.status == "ok"]
        key = ["dataset", "array", "codec"]
        times = self.queries.pivot(index=key, columns="query", values="ns") / 1000
        cells = cells[cells.status == "ok"].join(times, on=key)
        self.cells = cells.assign(
            name=cells.dataset.str.replace(r"\[.*", "", regex=True),
            disk=8 * cells.bytes / cells.r,
            memory=8 * cells.added_bytes / cells.r,
            g=cells.rules + cells.start_length - 1,
        )
        about = self.info["datasets"]
        self.real = self.cells[[not about[d]["provenance"].get("generator") for d in cells.dataset]]

    def of(self, name, array, codec=".*"):
        cells = self.cells[(self.cells.name == name) & (self.cells.array == array)]
        return cells[cells.codec.str.fullmatch(codec)]

    def best(self, name, array, codec=".*", by="disk"):
        cells = self.of(name, array, codec)
        return cells.loc[cells[cells.d == cells.d.max()][by].idxmin()]

    def having(self, array):
        return list(dict.fromkeys(self.real[self.real.array == array].name))

    def over_r(self, name, array):
        return (cell := self.best(name, array)).runs / cell.r

    def slope(self, name, array, column="runs"):
        points = self.of(name, array).groupby("d")[["n", column]].median()
        across, up = np.log(points.iloc[-1] / points.iloc[-2])
        return up / across

    def contest(self, name, by, column=None):
        tree = self.best(name, "phylo", DIFFERENCES, by)
        return tree[column or by] / self.best(name, "da", GRAMMAR, by)[column or by]


def figure(value, digits=2):
    """To that many significant digits, with no exponent."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(0, digits - 1 - int(np.floor(np.log10(rounded))))}f}"


def span(values, digits=2):
    values = list(values)
    assert values
    assert not np.isnan(values).any()
    return " to ".join(dict.fromkeys(figure(value, digits) for value in (min(values), max(values))))


def table(rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def preamble(paper, _):
    (length,) = set(paper.queries.pattern_length)
    return {"cells": f"{len(paper.cells):,}", "length": str(length)}


def ways(paper, name, array):
    """Added bits a run, and microseconds, for each way that was measured."""
    for codec in ("rle", f"(delta\\+)?{GRAMMAR}", "sampled", "locate"):
        if len(paper.of(name, array, codec)):
            cell = paper.best(name, array, codec, "memory")
            yield f"{figure(cell.memory)} / {figure(cell.distinct)}"
        else:
            yield ""


def lookups(paper, _):
    cases = [(name, "column") for name in (HUMAN, TB, EBOLA, "ebola-no-n")]
    cases += [(C4, "graph_pos"), ("chr6-C4-oriented", "graph_pos"), ("viruses", "species")]
    cases += [(name, "da") for name in (HUMAN, TB, EBOLA)]
    rows = paper.queries.groupby("dataset").mean_rows.first()
    return {
        "lookup_table": table(
            [f"`{a}` of `{n}`", figure(rows[paper.best(n, a).dataset]), *ways(paper, n, a)]
            for n, a in cases
        )
    }


def growth(_, scale):
    (name,) = set(scale.cells.name)
    locate = scale.of(name, "column", "locate")
    grammars = {"da": GRAMMAR, "sa": f"delta\\+{GRAMMAR}", "lcp": f"delta\\+{GRAMMAR}"}
    rows = []
    for point in locate.sort_values("d").itertuples():
        own = {a: scale.of(name, a, codec).set_index("d") for a, codec in grammars.items()}
        column = scale.of(name, "column").set_index(["d", "codec"]).loc[point.d]
        rows.append(
            [f"{point.d:,}", figure(point.n / 1e9), figure(point.r / 1e6, 3)]
            + [figure(cells.g[point.d] / point.r, 3) for cells in own.values()]
            + [figure(column.distinct[codec]) for codec in ("rle", "sampled", "locate")]
        )
    return {"growth_table": table(rows)}


def codecs(paper, _):
    general = paper.cells[paper.cells.kind == "general"].codec.unique()
    any_general = "|".join(map(re.escape, general))
    rows = []
    for array in ("da", "sa", "lcp", "lcp_end", "ilcp", "column"):
        disk, memory = (paper.best(EBOLA, array, any_general, by) for by in ("disk", "memory"))
        fast = paper.best(EBOLA, array, f"(?!packed|rle$)(?:{any_general})|rle", "access_ns")
        rows.append([f"`{array}`", f"`{disk.codec}`", figure(disk.disk)])
        for cell in memory, fast:
            rows[-1] += [f"`{cell.codec}`", f"{figure(cell.memory)} / {figure(cell.access_ns)}"]
    cell = paper.best(EBOLA, "da")
    return {"ebola_n_over_r": figure(cell.n / cell.r, 3), "codec_table": table(rows)}


def runs(paper, _):
    periodic = paper.cells[paper.cells.name.str.startswith("periodic")]
    periodic = periodic[periodic.array.isin(["column", "ilcp_max", "lcp_end"])]
    sweeps = paper.having("lcp_end")
    return {
        "periodic_runs": figure((periodic.runs * periodic.d / periodic.n).max()),
        "lcp_end_slopes": span(paper.slope(name, "lcp_end") for name in sweeps),
        "r_slopes": span(paper.slope(name, "lcp_end", "r") for name in sweeps),
        "ilcp_max_slopes": span(paper.slope(name, "ilcp_max") for name in sweeps),
        "ilcp_max_over_r": span(paper.over_r(name, "ilcp_max") for name in sweeps),
    }


def grammars(paper, _):
    def rules(cells, array, codec):
        own = cells[(cells.array == array) & cells.codec.str.fullmatch(codec)]
        return own.loc[own.groupby("dataset").g.idxmin()]

    da, unary = rules(paper.real, "da", GRAMMAR), paper.of("unary", "da").sort_values("n")
    sa, lcp = (rules(paper.real, array, f"delta\\+{GRAMMAR}") for array in ("sa", "lcp"))
    return {
        "sa_rules": span(sa.g / sa.r),
        "sa_points": str(len(sa)),
        "lcp_rules": span(lcp.g / lcp.r),
        "da_rules": span(da.g / (da.r + da.d)),
        "unary_rules": f"{unary.g.iloc[0]:.0f} to {unary.g.iloc[-1]:.0f}",
    }


def tags(paper, _):
    def change(before, after, array, column):
        return " to ".join(f"{paper.best(name, array)[column]:,.0f}" for name in (before, after))

    close, long, in_order = (
        paper.of(f"species-0.01{variant}", "species")
        .eval("over_r = runs / r")
        .groupby("d")[["runs", "over_r"]]
        .median()
        for variant in ("", "-long", "-tree-order")
    )
    viruses = paper.best("viruses", "species")
    return {
        "column_over_r": span(paper.over_r(name, "column") for name in paper.having("column")),
        "graph_over_r": span(paper.over_r(n, "graph_pos") for n in paper.having("graph_pos")),
        "mpox_with_n": figure(paper.over_r("mpox-500", "column")),
        "mpox_without_n": figure(paper.over_r("mpox-no-n", "column")),
        "c4_turned": change(C4, "chr6-C4-oriented", "graph_pos", "runs"),
        "viruses_length": figure(viruses.n / viruses.runs),
        "viruses_over_r": figure(viruses.runs / viruses.r),
        "viruses_without_n": figure(paper.over_r("viruses-no-n", "species")),
        "close_over_r": figure(close.over_r.iloc[-1]),
        "close_rise": figure(close.runs.iloc[-1] / close.runs.iloc[0]),
        "close_long": figure(long.over_r.iloc[-1]),
        "close_in_order": figure(in_order.over_r.iloc[-1]),
    }


def conjecture(paper, _):
    metrics = [("disk",), ("memory",), ("memory", "extremes")]
    rows = [
        [f"`{name}`", f"{paper.best(name, 'da').d:,}"]
        + [figure(paper.contest(name + way, *m), 3) for way in ("", "-tree-order") for m in metrics]
        for name in [*SPECIES, "16s-genera"]
    ]

    def over(name, array, codec, by):
        return paper.best(name, "phylo", DIFFERENCES, by)[by] / paper.best(name, array, codec)[by]

    return {
        "conjecture_table": table(rows),
        "over_packed": span(over(name, "phylo", "packed", "memory") for name in SPECIES),
        "over_shuffled": span(over(name, "da", DIFFERENCES, "disk") for name in SPECIES),
        "over_shuffled_16s": figure(over("16s-genera", "da", DIFFERENCES, "disk")),
    }


def readme(paper, _):
    cells = [paper.best(HUMAN, "column", codec) for codec in ("rle", "sampled", "locate")]
    return {
        "haplotypes": str(cells[0].d),
        "human_bits": ", ".join(figure(cell.memory) for cell in cells),
        "human_times": ", ".join(figure(cell.distinct) for cell in cells),
    }


SECTIONS = {
    "Findings": preamble,
    "Store the tags, sample them, or locate?": lookups,
    "Growth": growth,
    "Which codec for which array": codecs,
    "The paper's claims": lambda *_: {},
    "Runs of the LCP arrays": runs,
    "Grammars": grammars,
    "Column, graph and species tags": tags,
    "The closing conjecture": conjecture,
}


def numbers(text):
    text = re.sub(r"`[^`]*`|\]\([^)]*\)", "", text)
    return re.findall(r"(?<![^\W_])\d+(?:,\d{3})*(?:\.\d+)?", text)


def sections():
    _, *parts = re.split(r"^#+ (.*)", (ROOT / "docs/findings.md").read_text("utf-8"), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def check(text, figures):
    assert numbers(text) == numbers("\n".join(figures.values())), figures
    for rows in (value for name, value in figures.items() if name.endswith("table")):
        assert rows in text  # with its names


@pytest.fixture(scope="module")
def results():
    return Results(ROOT / "results/paper"), Results(ROOT / "results/scale-10g")


def test_every_section_is_checked():
    assert list(sections()) == list(SECTIONS)


@pytest.mark.parametrize("title", SECTIONS)
def test_the_findings(title, results):
    check(sections()[title], SECTIONS[title](*results))


def test_the_verdicts_are_those_of_the_rules():
    claims = pd.read_csv(ROOT / "results/paper/claims.csv").drop_duplicates("claim")
    rows = table([claim.title, claim.verdict] for claim in claims[:7].itertuples())
    assert rows in sections()["The paper's claims"]


def test_the_readme(results):
    blocks = (ROOT / "README.md").read_text("utf-8").split("\n\n")
    prose = [block for block in blocks if "docs/findings.md" in block and block[0] != "|"]
    check("\n".join(prose), readme(*results))


@pytest.mark.parametrize("text", ["2.5 and 1,200 of 7", "2.5 and 1,201", "1,200 and 2.5", "2.5"])
def test_a_number_that_is_added_changed_moved_or_lost_is_caught(text):
    check("2.5 r on [`tb-150`](claim-7.png), log2 n and 1,200-fold", {"a": "2.5", "b": "1,200"})
    with pytest.raises(AssertionError):
        check(text, {"a": "2.5", "b": "1,200"})
