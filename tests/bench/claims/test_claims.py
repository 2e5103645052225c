"""Each rule meets made-up results that agree with its claim, that do not, and both."""

import csv
import math

import pytest

from tagbench import codecs, datasets, report
from tagbench.claims.findings import CLAIMS
from tagbench.claims.verdicts import Finding
from tagbench.grid.suites.suite import resolve

DS = (4, 16, 64, 256, 1024)


def sweep(build, name, generator=None, varied="docs", r=lambda d: 1000 + 10 * d, **parameters):
    """Yields the name, d, r and n of each point."""
    provenance = {"generator": generator, "parameters": parameters} if generator else {}
    build.sweep(name, {d: [f"{name}[{d}]"] for d in DS}, varied=varied)
    for d in DS:
        about = {"provenance": provenance, "options": {"order": "random"}}
        yield build.dataset(f"{name}[{d}]", 1000 * d, d, r(d), **about), d, r(d), 1000 * d


def periodic(build, name, fault):
    r = (lambda d: 100 + d) if fault == "r" else (lambda d: 102)
    for point, d, _, _ in sweep(build, name, "periodic", "copies", r, period=100):
        for array in ("column", "ilcp", "lcp_end"):
            build.cell(point, array, "rle", 99, runs=200 + d * (fault == array))


def lcp(build, name, fault):
    for point, d, _, n in sweep(build, name):
        end = 4000 * int(d**0.5) if fault == "lcp_end scales" else n // 2
        ilcp = {"ilcp as many": end - n // 10, "ilcp catches up": d * d // 8}
        build.cell(point, "lcp_end", "rle", 99, runs=end)
        build.cell(point, "ilcp", "rle", 99, runs=ilcp.get(fault, 500))


def document_array(build, name, fault):
    for point, d, r, _ in sweep(build, name):
        size = {key: (r + d) * (d if fault == key else 3) for key in ("z", "delta", "rules")}
        build.cell(point, "da", "repair", 99, start_length=1, **size)


def differential(build, name, fault):
    for point, d, r, n in sweep(build, name):
        factor = {"too many": 2, "growing": d / 2000}.get(fault, 0.2)
        rules = int(factor * r * math.log2(n))
        build.cell(point, "sa", "delta+repair:mode=fast", 99, rules=rules, start_length=1)
        build.cell(point, "sa", "repair", 999, rules=0, start_length=n)


def tags(build, name, fault):
    for point, d, r, _ in sweep(build, name):
        factor = {"too many": 9, "growing": d / 512}.get(fault, 1.2)
        build.cell(point, "column", "rle", 99, runs=int(r * factor))


def species(build, name, fault):
    for point, d, _, n in sweep(build, name, "pangenome", "genomes", species=4):
        share = {"too many": (4 / d) ** 0.2, "no decay": 0.01}.get(fault, 4 / d)
        build.cell(point, "species", "rle", 99, runs=int(n * share), entropy=2.0)
        build.cell(point, "da", "rle", 99, runs=n)


def conjecture(build, name, fault):
    for point, *_ in sweep(build, name):
        sizes = {"grammar": 2000, "shuffled": 3000, "packed": 3000} | {fault: 900}
        build.cell(point, "phylo", "delta", 5000)
        build.cell(point, "phylo", "delta:model=context", 1000)
        build.cell(point, "phylo", "delta+repair", 10)  # a grammar, on the wrong side
        build.cell(point, "phylo", "packed", sizes["packed"])
        build.cell(point, "da", "repair", 9000)
        build.cell(point, "da", "repair:mode=fast", sizes["grammar"])
        build.cell(point, "da", "lf", 10)
        build.cell(point, "da", "delta", sizes["shuffled"])


EXPERIMENTS = {
    1: (periodic, ["r", "column", "ilcp", "lcp_end"]),
    2: (lcp, ["lcp_end scales", "ilcp as many", "ilcp catches up"]),
    3: (document_array, ["z", "delta", "rules"]),
    4: (differential, ["too many", "growing"]),
    5: (tags, ["too many", "growing"]),
    6: (species, ["too many", "no decay"]),
    7: (conjecture, ["grammar", "shuffled", "packed"]),
}


@pytest.fixture
def judge(builder, view_of):
    def verdict(number, *faults, edit=lambda rows: None):
        build, claim = builder(), CLAIMS[number - 1]
        for i, fault in enumerate(faults):
            EXPERIMENTS[number][0](build, f"case{i}", fault)
        edit(build.rows)
        return Finding(claim, list(claim.cases(view_of(build.run())))).verdict

    return verdict


@pytest.mark.parametrize(
    ("number", "fault"), [(n, fault) for n, (_, faults) in EXPERIMENTS.items() for fault in faults]
)
def test_each_rule_can_give_each_verdict(judge, number, fault):
    assert judge(number, None) == "supported"
    assert judge(number, fault) == "refuted"
    assert judge(number, None, fault) == "mixed"
    assert judge(number) == "untested"


def test_growth_that_stays_under_r_plus_d_is_no_counterexample(judge):
    def like_a_periodic_text(rows):
        for row in rows:
            row.update(z=row["d"], delta=row["d"], rules=row["d"], r=10_000)

    assert judge(3, None, edit=like_a_periodic_text) == "supported"


@pytest.mark.parametrize("number", EXPERIMENTS)
def test_a_case_that_lacks_its_last_cells_is_not_judged(judge, number):
    def lose(rows):
        for row in rows:
            if row["d"] == DS[-1]:
                row.update(status="crash", bytes=None, runs=None, rules=None, z=None)

    assert judge(number, None, edit=lose) == "untested"


def test_a_side_whose_codec_failed_does_not_lose_by_default(judge):
    def fail(rows):
        for row in rows:
            if row["codec"] == "repair:mode=fast":
                row.update(status="timeout", bytes=None)

    assert judge(7, "grammar", edit=fail) == "untested"


@pytest.mark.filterwarnings("error")
def test_the_files_give_verdicts_figures_and_plots(builder, tmp_path, monkeypatch):
    monkeypatch.setattr("tagbench.report.plots.MOST", 0)
    build = builder()
    build.info["suite"]["claims"] = True
    for number, (experiment, _) in list(EXPERIMENTS.items())[1:]:
        experiment(build, f"={number}", "too many" if number == 5 else None)
    parameters = {"genomes": 1, "between": 0.1}
    for row in [row for row in build.rows if row["dataset"] == "=7[4]"]:
        name = build.dataset("map", provenance={"generator": "pangenome", "parameters": parameters})
        build.rows.append(row | {"dataset": name})
    report.write(build.run(), tmp_path)

    with (tmp_path / "claims.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    verdicts = dict.fromkeys("23467", "supported") | {"1": "untested", "5": "refuted"}
    assert {row["claim"]: row["verdict"] for row in rows} == verdicts
    (row,) = (row for row in rows if row["measure"] == "runs / r")
    assert (row["value"], row["limit"], row["met"]) == ("9", "at most 4", "no")
    assert not any(row["case"].startswith("=") for row in rows)
    page = (tmp_path / "claims.md").read_text("utf-8")
    assert "lacks the experiment" in page
    assert "flatters column" in page
    assert {path.stem[-1] for path in tmp_path.glob("plots/claim-*.png")} == set("234567")


def test_the_paper_suite_names_only_what_exists():
    suite = resolve("paper", [], {})
    known = {entry.name for entry in datasets.catalogue()}
    assert suite.claims
    assert {entry.settings["source"].partition(":")[0] for entry in suite.entries} <= known
    specs = {spec for entry in suite.entries for specs in entry.codecs().values() for spec in specs}
    assert all(isinstance(codecs.get(spec), codecs.Codec) for spec in specs)
