"""Rewrites the tables of docs/findings.md from the committed results.

A table stands between `<!-- NAME -->` and `<!-- end -->`, and the function of that name makes it.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from committed import FAMILIES, QUERY_RUNS, family_sizes, figure, read_cells, read_designs, span

PAGE = Path(__file__).parents[1] / "findings.md"
MAIN_ARRAYS = ["da", "sa", "lcp", "column"]
ARRAYS = [
    *MAIN_ARRAYS,
    *("graph_pos", "vertex", "species", "page", "bwt", "lcp_end", "ilcp", "ilcp_max"),
]
MAIN = list(FAMILIES.values())
GENERAL = [*MAIN, "xz", "rlz", "packed"]
REPETITIVE = 15  # the least n / r
ONE_FOR_EACH_SPECIES = [
    "fish-mito-52",
    "mammal-brca1",
    "carnivore-mito-62",
    "16s-genera",
    "ferns-5869",
]
WORKLOADS = {
    ("human-exact", "column"): "`column`, human",
    ("large-exact", "column"): "`column`, large",
    ("c4-exact", "graph_pos"): "`graph_pos`, C4",
    ("dengue-exact", "graph_pos"): "`graph_pos`, dengue",
    ("dengue-exact", "da"): "`da`, dengue",
    ("enterovirus-exact", "species"): "`species`, enterovirus",
}
Rows = Iterator[list[str]]  # the headings come first


def periodic_bytes(varied: str, array: str) -> pd.DataFrame:
    """A row for each step of a periodic sweep, with the medians of its seeds."""
    cells = read_cells("matrix")
    own = cells[(cells.name == f"periodic-{varied}") & (cells.array == array)]
    sizes = family_sizes(own)
    sizes[[*MAIN, "packed"]] = sizes[[*MAIN, "packed"]].mul(sizes.r / 8, axis=0)
    steps = sizes.dataset.str.extract(r"=([\d.]+),")[0].astype(float)
    return sizes.groupby(steps).median(numeric_only=True)


def periodic() -> Rows:
    yield ["what grows", "array", *MAIN]
    for varied, quantity in ("mutations", "r"), ("documents", "d"):
        for array in MAIN_ARRAYS:
            steps = periodic_bytes(varied, array)
            factors = steps.max() / steps.min()
            label = f"{quantity}, {factors[quantity]:.0f}-fold" if array == "da" else ""
            yield [label, f"`{array}`", *(figure(factors[family]) for family in MAIN)]


@cache
def real_cells() -> pd.DataFrame:
    """The real datasets of results/matrix, without the tags that only rename their documents."""
    cells = read_cells("matrix").query("is_real and is_whole")
    da = cells[cells.array == "da"].groupby("name")[["runs", "entropy"]].first().loc[cells.name]
    is_alike = np.isclose(cells[["runs", "entropy"]], da, 1e-12, 0).all(axis=1)
    return cells[~is_alike | (cells.array == "da")]


def real_sizes(array: str, ranking: str, is_repetitive: bool | None = None) -> pd.DataFrame:
    """By dataset, with the general family that is `smallest` there."""
    sizes = family_sizes(real_cells()[real_cells().array == array], ranking).set_index("name")
    sizes = sizes.assign(smallest=sizes.filter(GENERAL).idxmin(axis=1))
    if is_repetitive is None:
        return sizes
    return sizes[(sizes.n / sizes.r >= REPETITIVE) == is_repetitive]


def winner(sizes: pd.DataFrame) -> str:
    """The family that is smallest most often. A tie goes to the lower median."""
    wins = sizes.smallest.value_counts()
    return str(sizes[wins.index[wins == wins.max()]].median().idxmin())


def winners() -> Rows:
    places = {"disk": "on disk", "memory": "in memory"}
    classes = {False: f"n / r < {REPETITIVE}", True: f"n / r ≥ {REPETITIVE}"}
    yield ["array", *(f"{place}, {own}" for place in places.values() for own in classes.values())]
    for array in ARRAYS:
        row = [f"`{array}`"]
        for ranking, is_repetitive in product(places, classes):
            if len(sizes := real_sizes(array, ranking, is_repetitive)):
                best = winner(sizes)
                wins = f"{(sizes.smallest == best).sum()}/{len(sizes)}"
                row.append(f"{best} {figure(sizes[best].median())} ({wins})")
            else:
                row.append("")
        yield row


def workload(name: str, array: str, folder: str = "paper") -> pd.DataFrame:
    """By structure, the costs on a whole dataset for patterns of 32 letters, smallest first."""
    rows = read_designs(folder).query("name == @name and array == @array and pattern_length == 32")
    return rows[rows.is_whole].sort_values(["bits", "us"]).set_index("structure")


def times(name: str, array: str, column: str = "us") -> pd.DataFrame:
    """A row for each run, and a column for each structure."""
    return pd.DataFrame([workload(name, array, folder)[column] for folder in QUERY_RUNS])


def front(rows: pd.DataFrame) -> list[str]:
    """From the smallest up, each that no smaller one beats, and that outruns the front so far."""
    found: list[str] = []
    for name, own in rows.iterrows():
        is_beaten = (rows.high[rows.bits < own.bits] <= own.low).any()
        if not is_beaten and (own.high < rows.low[found]).all():
            found.append(str(name))
    return found


def human_designs() -> Rows:
    yield ["structure", "index, bits", "array's bits", "query, µs", "array's µs"]
    rows = workload("human-exact", "column")
    whole, share = (times("human-exact", "column", column) for column in ("us", "array_us"))
    for name, own in rows.iterrows():
        label = f"**{name}**" if name in front(rows) else str(name)
        yield [
            label,
            figure(own.bits),
            figure(own.added_bits),
            span(whole[name]),
            span(share[name]),
        ]


def fronts() -> Rows:
    yield ["tag", "smallest", "fastest", "memory, times", "speed, times"]
    for (dataset, array), label in WORKLOADS.items():
        rows, us = workload(dataset, array), times(dataset, array)
        small, *_, fast = front(rows)
        memory = rows.bits[fast] / rows.bits[small]
        yield [label, small, fast, figure(memory), span(us[small] / us[fast])]


def contest(name: str, by: str) -> "tuple[pd.Series, pd.Series]":
    """The smallest differential coding of `phylo`, and the smallest grammar of `da`."""
    cells = read_cells("paper").query("name == @name")
    tree = cells.query("array == 'phylo' and family == 'differential'")
    grammar = cells.query("array == 'da' and family == 'grammar'")
    return tree.loc[tree[by].idxmin()], grammar.loc[grammar[by].idxmin()]


def conjecture() -> Rows:
    yield ["collection", "d", "disk", "memory", "whole query's time"]
    for source in ONE_FOR_EACH_SPECIES:
        name = f"{source}-shuffled"
        sizes = [np.divide(*(side[by] for side in contest(name, by))) for by in ("disk", "memory")]
        tree, grammar = contest(name, "memory")
        ratios = []
        for folder in QUERY_RUNS:
            timed = read_designs(folder, "extremes").query(
                "name == @name and bwt_form == 'compact'"
            )
            us = timed.set_index(["array", "codec"]).us
            ratios.append(us["phylo", tree.codec] / us["da", grammar.codec])
        yield [f"`{source}`", f"{tree.d:,}", *(figure(size, 3) for size in sizes), span(ratios)]


def verdicts() -> Rows:
    yield ["claim", "verdict"]
    claims = pd.read_csv(PAGE.parents[1] / "results/paper/claims.csv").drop_duplicates("claim")
    yield from claims[["title", "verdict"]][:7].to_numpy().tolist()


TABLES: dict[str, Callable[[], Rows]] = {
    make.__name__: make for make in (periodic, winners, human_designs, fronts, verdicts, conjecture)
}


def markdown(name: str) -> str:
    headings, *rows = TABLES[name]()
    rules = ["---:" if cell[:1].isdigit() else "---" for cell in rows[0]]
    return "".join(f"| {' | '.join(row)} |\n" for row in (headings, rules, *rows))


def filled(page: str) -> str:
    return re.sub(
        r"<!-- (\w+) -->\n.*?<!-- end -->",
        lambda block: f"<!-- {block[1]} -->\n{markdown(block[1])}<!-- end -->",
        page,
        flags=re.S,
    )


if __name__ == "__main__":
    PAGE.write_text(filled(PAGE.read_text("utf-8")), "utf-8")
