"""Made-up runs, for which what a report should say is known beforehand."""

from itertools import product

import pytest

from tagbench import report
from tagbench.drawing.options import ReportOptions
from tagbench.drawing.view import RunView
from tagbench.report import naming
from tagbench.store.results import Run, queries_of, records, table_of


class Builder:
    def __init__(self):
        self.rows = []
        self.queries = []
        self.info = {
            "format": 1,
            "tagbench": "0.1.0",
            "started": "2025-01-01T00:00:00Z",
            "suite": {"name": "made-up", "claims": False},
            "datasets": {},
            "sweeps": [],
            "codecs": {},
            "libraries": {"numpy": "2.0"},
            "hardware": {"cpu": "Some CPU", "cores": 2},
            "settings": {"jobs": 1},
        }
        self.facts = {}

    def dataset(self, name, n=8000, d=8, r=100, **about):
        self.facts[name] = {"n": n, "d": d, "r": r}
        self.info["datasets"][name] = {
            "source": name,
            "alphabet": 4,
            "digest": "0" * 64,
            "options": {"order": "input", "strands": "forward", "seed": 0},
            "provenance": {},
            "notes": [],
            **about,
        }
        return name

    def cell(self, dataset, array, codec, size, **columns):
        """`size` is bytes, or the status of a cell that has none."""
        if dataset not in self.facts:
            self.dataset(dataset)
        kind = "index" if codec.startswith(("lf", "phi", "locate", "sampled")) else "general"
        self.info["codecs"].setdefault(codec, {"source": "a", "parameters": [{}], "kind": kind})
        row = {"dataset": dataset, "array": array, "codec": codec, "kind": kind}
        if isinstance(size, str):
            row |= {"status": size}
        else:
            row |= {"status": "ok", "bytes": size, "encode_s": 0.002, "decode_s": 0.001}
            row |= {"parts": {"header": min(size, 7), "payload": max(0, size - 7)}}
        self.rows.append(row | self.facts[dataset] | columns)

    def sweep(self, name, points, axis="d", varied="copies", source="periodic", fixed=None):
        """`points` maps each value to its datasets, one for each seed."""
        self.info["sweeps"].append(
            {
                "name": name,
                "axis": axis,
                "varied": varied,
                "source": source,
                "fixed": fixed or {},
                "points": [
                    {"dataset": dataset, "value": value, "seed": seed}
                    for value, datasets in points.items()
                    for seed, dataset in enumerate(datasets)
                ],
            }
        )

    def run(self):
        return Run(
            table_of(self.rows), {"cells": len(self.rows), **self.info}, queries_of(self.queries)
        )


@pytest.fixture(scope="session")
def builder():
    return Builder


@pytest.fixture(scope="session")
def hostile_names():
    return [
        "a_b%c&d#e$f|g",
        "<script>document.title='run'</script>",
        "../../up",
        "two\nlines",
        "Ωμέγα-日本語-é",
        r"$\nosuch{x$ ^~\\",
        "[bold red]x[/nope]",
        "_hidden *star* `tick`",
        "=1+1",
        "W" * 150,
    ]


@pytest.fixture(scope="session")
def hostile_run(hostile_names):
    """Each name as a dataset, an array, a codec, a note, a reason and a component; and a sweep."""
    build = Builder()
    first, second = hostile_names[:2]
    for i, name in enumerate(hostile_names):
        build.dataset(name, d=2**i, notes=[name])
        build.cell(name, first, second, 500 + i, parts={name: 500 + i})
    for i, name in enumerate(hostile_names):
        build.cell(hostile_names[-1], first, name + "!", 900 + i, access_ns=9.0, access_bytes=i + 1)
        build.cell(first, name + "!", second, "error", reason=name)
    points = {i: [name] for i, name in enumerate(hostile_names[:-1])}
    build.sweep("".join(hostile_names[:-1]), points, fixed={second: first})
    build.info["suite"]["name"] = second
    return build.run()


@pytest.fixture(scope="session")
def plain_run():
    """A sweep whose sizes are exact powers of d, and a dataset with every kind of cell."""
    build = Builder()
    points = {}
    for d in (4, 16, 64, 256):
        points[d] = [f"copies[{d},{seed}]" for seed in (0, 1, 2)]
        for seed, name in enumerate(points[d]):
            build.dataset(name, n=1000 * d, d=d, r=700)
            build.cell(name, "da", "packed", 100 * d)
            build.cell(name, "da", "repair", int(d**0.5) * (90 + 10 * seed))
    build.sweep("copies", points, fixed={"period": 999})
    build.dataset("virus", provenance={"tree": "inferred"}, conventions={"terminators": "distinct"})
    build.cell("virus", "da", "packed", 3000, access_ns=2.0, access_bytes=3000)
    build.cell("virus", "da", "rle", 4000, access_ns=50.0, access_bytes=4100)
    build.cell("virus", "da", "repair", 250, access_ns=300.0, access_bytes=600)
    build.cell("virus", "da", "zstd", 250)
    build.cell("virus", "da", "lf", 20)
    build.cell("virus", "da", "phi", "skipped", reason="not a suffix array")
    build.cell("virus", "sa", "packed", 13000)
    build.cell("virus", "sa", "repair", "timeout", reason="no answer in 5 s")
    build.cell("virus", "sa", "phi", 400, access_ns=900.0, access_bytes=450)
    return build.run()


@pytest.fixture(scope="session")
def asked_run():
    """The three designs. Rounds lie within a tenth of the median, so packed and rle are level."""
    build = Builder()
    build.dataset("virus", patterns=[20, 32, 150])
    build.cell("virus", "column", "zstd", 50)
    for array, codec, added, ns, cache in [
        ("column", "packed", 90_000, 9.7, ""),
        ("column", "rle", 2000, 10, "L2"),
        ("column", "sampled", 100, 100, "L1"),
        ("column", "locate", 5000, 200, "L2"),
        ("sa", "locate", 5000, 200, "L2"),
    ]:
        build.cell("virus", array, codec, added // 2, added_bytes=added, in_cache=cache)
        for length, query in product((20, 32, 150), ("values", "distinct", "extremes")):
            row = {"dataset": "virus", "array": array, "codec": codec, "query": query}
            row |= {"pattern_length": length, "status": "timeout"}
            if (codec, length) != ("locate", 150):
                time = float(ns * length)
                row |= {"status": "ok", "ns": time, "ns_low": 0.9 * time, "ns_high": 1.1 * time}
            build.queries.append(row)
    return build.run()


@pytest.fixture(scope="session")
def whole_run(asked_run):
    """The same with the search: 10 µs in a compact BWT of 1,000 bytes, 1 µs in a move table."""
    stored = asked_run.queries["codec"].isin(["packed", "rle"])
    compact = {"bwt_bytes": 1000, "search_ns": 10_000.0, "bwt_form": "compact", "few_patterns": 0}
    move = {"move_bwt_bytes": 4000, "move_search_ns": 1000.0}
    rows = [
        row | compact | (move if is_stored else {})
        for row, is_stored in zip(records(asked_run.queries), stored, strict=True)
    ]
    return Run(asked_run.table, asked_run.info, queries_of(rows))


@pytest.fixture(scope="session")
def family_run():
    """Every family on a sweep of d and on three datasets, with sizes that follow n or r.

    `human` met other members. Of the grammars, differences win on `sa`, and on `da` from d = 64.
    """
    build = Builder()
    points = {d: [f"flu[docs={d}]"] for d in (4, 16, 64)}
    facts = {name: (d, 100 * int(d**0.5)) for d, (name,) in points.items()}
    facts |= {"fish": (8, 1000), "ferns": (32, 4000), "human": (600, 5000)}
    for name, (d, r) in facts.items():
        build.dataset(name, 10_000 * d, d, r, source=name.split("[")[0], whole=d == 64)
        for array in ("da", "sa", "lcp", "column"):
            wins = array == "sa" or d == 64
            sizes = {"packed": 9000 * d, "rle": 9500 * d, "delta": 8000 * d}
            sizes |= {"repair": 3 * r, "delta+repair": 2 * r if wins else 4 * r}
            sizes |= {"zstd": 5 * r, "delta+zstd": 6 * r}
            for codec, size in sizes.items():
                streams = name == "human" and codec.endswith(("repair", "zstd"))
                build.cell(name, array, f"{codec}:fast=1" if streams else codec, size)
    build.sweep("flu", points, varied="docs", source="flu")
    return build.run()


@pytest.fixture(scope="session")
def ranked_run():
    """Six datasets with r = 1000, three on each side of n / r = 15.

    On disk, zstd wins on two of the diverse ones and the grammar on the rest. In memory, `rle` wins
    on the diverse ones, and zstd has no reader. `species` renames `da` on all but the last two.
    """
    build = Builder()
    for place, ratio in enumerate([3, 6, 14, 15, 60, 600]):
        name = build.dataset(f"set{ratio}", 1000 * ratio, 8, 1000)
        sizes = {
            "rle": (500 * ratio, 500 * ratio),
            "repair": (1000 + 125 * place, 7250),
            "zstd": ([875, 1000, 9000, 9000, 9000, 9000][place], None),
        }
        for array, entropy in ("da", 3.0), ("species", 3.0 if place < 4 else 1.0):
            for codec, (disk, memory) in sizes.items():
                build.cell(name, array, codec, disk, access_bytes=memory, runs=900, entropy=entropy)
    return build.run()


@pytest.fixture(scope="session")
def wide_run():
    """40 codecs, and more rows than a page holds."""
    build = Builder()
    points = {d: [build.dataset(f"wide{d}", d=d)] for d in range(1, 61)}
    for d, (name,) in points.items():
        for level in range(40):
            build.cell(name, "da", f"delta+zstd:level={level}", d * 7 ** (level % 9))
    build.sweep("wide", points)
    return build.run()


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """The folder of a run's report, which is drawn once."""
    folders = {}

    def folder_of(run):
        if id(run) not in folders:
            folders[id(run)] = tmp_path_factory.mktemp("report") / "a" / "b"
            report.write(run, folders[id(run)])
        return folders[id(run)]

    return folder_of


@pytest.fixture(scope="session")
def view_of():
    def view(run, displayed=False):
        return RunView(naming.displayed(run) if displayed else run, ReportOptions())

    return view


@pytest.fixture(scope="session")
def lines_of():
    """The points of each labelled line of an Axes, and of those whose label starts with _."""

    def lines(ax):
        found = {}
        for line in ax.lines:
            found.setdefault(line.get_label(), []).extend(line.get_xydata().round(6).tolist())
        return found

    return lines


@pytest.fixture(scope="session")
def legend_of():
    return lambda figure: [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.fixture
def text_of(tmp_path):
    """What `--only` writes for a table."""

    def text(run, name, suffix=".md", **options):
        report.write(run, tmp_path / f"only{suffix}", only=name, overwrite=True, **options)
        return (tmp_path / f"only{suffix}").read_text("utf-8")

    return text


@pytest.fixture(scope="session")
def curve_run():
    """A plugin at five settings, out of order; zstd under two parameters; and a plain grammar."""
    build = Builder()
    build.dataset("virus")
    for b in (16, 1, 256, 4, 64):
        size = 1000 + 4096 // b
        build.cell("virus", "da", f"mine:b={b}", size, access_bytes=size, access_ns=10.0 * b)
    for level, block, size, ns in [
        (1, 8, 900, 500),
        (9, 8, 800, 400),
        (1, 64, 700, 900),
        (9, 64, 600, 800),
    ]:
        spec = f"zstd:level={level},block={block}"
        build.cell("virus", "da", spec, size, access_bytes=size, access_ns=float(ns))
    build.cell("virus", "da", "repair", 300, access_bytes=2000, access_ns=300.0)
    return build.run()


@pytest.fixture
def swept(builder):
    """A released run's sweep over a virus's documents, which ends with all nine."""
    build = builder()
    entry = {"source": "Flu", "docs": [2, 4, "all"]}
    build.info["suite"]["dataset"] = [entry]
    points = {d: [build.dataset(f"Flu[docs={d}]", d=d, source="Flu")] for d in (2, 4, 9)}
    for d, (name,) in points.items():
        build.cell(name, "da", "rle", 100 * d)
        build.cell(name, "sa", "rle", 300 * d)
    build.sweep("Flu", points, varied="docs", source="Flu")
    build.cell(build.dataset("fish", r=400), "da", "rle", 50)
    return build.run()
