"""Each rule meets made-up results that agree with its claim, that do not, and that cannot tell."""

import csv
import math
from dataclasses import replace

import pytest

from tagbench import codecs, datasets, report
from tagbench.claims.findings import CLAIMS
from tagbench.claims.verdicts import Finding
from tagbench.grid.suites.suite import resolve
from tagbench.store.results import queries_of

DS = (2, 32, 512, 8192, 131072)
NARROW, CONTROL = "range too narrow", "control passes"


def sweep(build, name, generator=None, varied="docs", r=lambda d: 20, length=100, ds=DS, **about):
    """Yields the name, d, r and n of each point."""
    provenance = {"generator": generator, "parameters": about} if generator else {}
    build.sweep(name, {d: [f"{name}[{d}]"] for d in ds}, varied=varied)
    for d in ds:
        point = build.dataset(f"{name}[{d}]", length * d, d, r(d), provenance=provenance)
        yield point, d, r(d), length * d


def grammar(build, point, array, codec, rules, **columns):
    build.cell(point, array, codec, 99, rules=round(rules), start_length=1, **columns)


def periodic(build, name, fault):
    r = (lambda d: 100 + d) if fault == "r" else (lambda d: 103)
    for point, d, _, n in sweep(build, name, "periodic", "copies", r, period=100):
        for array in ("column", "ilcp_max", "lcp_end"):
            build.cell(point, array, "rle", 99, runs=200 + d * (fault == array))
        build.cell(point, "da", "rle", 99, runs=200 if fault == CONTROL else n)


def lcp(build, name, fault):
    ds = (*DS, DS[-1] + 9000) if fault == NARROW else DS
    for point, _, _, n in sweep(build, name, r=lambda d: d if fault == CONTROL else 20, ds=ds):
        bent = min(n, 1_000_000)  # one line through all its points would have a slope over 0.8
        build.cell(point, "lcp_end", "rle", 99, runs=bent if fault == "bends" else n // 2)


def document_array(build, name, fault):
    for point, d, r, n in sweep(build, name, length=10**6 if fault == NARROW else 100):
        z, rules = ((r + d) * (math.log2(n) if fault == key else 3) for key in "zg")
        grammar(build, point, "da", "repair", rules, z=round(z), delta=r + d)
        grammar(build, point, "sa", "repair", r + d if fault == CONTROL else n)


def differential(build, name, fault):
    for point, _, r, n in sweep(build, name, length=10**6 if fault == NARROW else 100):
        for array in ("sa", "lcp"):
            rules = r * math.log2(n) ** (2 if fault == array else 1)
            grammar(build, point, array, "delta+repair:mode=stream", rules)
            grammar(build, point, array, "repair", rules if fault == CONTROL else n)


def tags(build, name, fault, array="column", entropy=0.0):
    for point, d, _, n in sweep(build, name, r=lambda d: 20 * d if fault == NARROW else d):
        runs = n // (5 if fault == "short" else 20)
        build.cell(point, array, "rle", 99, runs=runs, entropy=entropy)
        control = n // 20 if fault == CONTROL else n
        build.cell(point, "da", "rle", 99, runs=control, entropy=math.log2(d))


def species(build, name, fault):
    tags(build, name, fault, "species", 12.0 if fault == "few genomes" else 0.5)


EXPERIMENTS = {
    1: (periodic, ["r", "column", "ilcp_max", "lcp_end"], [CONTROL]),
    2: (lcp, ["bends"], [CONTROL, NARROW]),
    3: (document_array, ["z", "g"], [CONTROL, NARROW]),
    4: (differential, ["sa", "lcp"], [CONTROL, NARROW]),
    5: (tags, ["short"], [CONTROL, NARROW]),
    6: (species, ["short"], [CONTROL, NARROW, "few genomes"]),
}


def conjecture(build, name, order="random", source="fish-mito-52"):
    build.dataset(name, source=source, options={"order": order})
    for array, codec, size, memory in [
        ("phylo", "delta", 5000, None),
        ("phylo", "delta:model=context", 3000, None),
        ("phylo", "delta:block=64", 3500, 4000),
        ("phylo", "delta+repair", 10, 10),  # a grammar, on the wrong side
        ("phylo", "packed", 4900, 5000),
        ("da", "repair", 1000, 9000),
        ("da", "repair:form=compact", 1000, 8000),
        ("da", "lf", 10, None),
        ("da", "delta", 6000, None),
    ]:
        build.cell(name, array, codec, size, added_bytes=memory)


def lookup(build, name):
    for codec, added in {"rle": 500, "sampled": 50, "sampled:rate=64": 20, "locate": 400}.items():
        build.cell(name, "column", codec, 99, access_bytes=added + 77, added_bytes=added, runs=99)


def with_queries(build):
    """A cell's time is its memory, times the pattern's length; `extremes` takes its square."""
    asked = [
        {key: row[key] for key in ("dataset", "array", "codec", "status")}
        | {"pattern_length": length, "query": query, "mean_rows": 60.0, "mean_answers": 1.0}
        | {"ns": length * row["added_bytes"] ** power}
        for row in build.rows
        if row.get("added_bytes")
        for length in (32, 12)
        for query, power in {"distinct": 1.0, "extremes": 2.0}.items()
    ]
    return replace(build.run(), queries=queries_of(asked))


@pytest.fixture
def find(view_of):
    def finding(number, build):
        return Finding(CLAIMS[number - 1], view_of(with_queries(build)))

    return finding


@pytest.fixture
def judge(builder, find):
    def finding(number, *faults, edit=lambda rows: None):
        build = builder()
        for i, fault in enumerate(faults):
            EXPERIMENTS[number][0](build, f"case{i}", fault)
        edit(build.rows)
        return find(number, build)

    return finding


def figures(case):
    return {measure.name: found and found.median for measure, found in case.figures.items()}


@pytest.mark.parametrize(
    ("number", "fault"), [(n, fault) for n, (_, own, _) in EXPERIMENTS.items() for fault in own]
)
def test_each_rule_can_give_each_verdict(judge, number, fault):
    assert judge(number, None).verdict == "supported"
    assert judge(number, fault).verdict == "refuted"
    assert judge(number, None, fault).verdict == "mixed"
    assert judge(number).verdict == "untested"


@pytest.mark.parametrize(
    ("number", "doubt"), [(n, doubt) for n, (_, _, own) in EXPERIMENTS.items() for doubt in own]
)
def test_a_control_that_passes_or_a_narrow_range_decides_nothing(judge, number, doubt):
    finding = judge(number, doubt)
    assert finding.verdict == "cannot decide"
    assert (CONTROL if doubt == CONTROL else NARROW) in finding.case_counts()
    assert finding.effects()


def test_nothing_is_decided_without_its_control(judge):
    def lose(rows):
        rows[:] = [row for row in rows if row["array"] != "da"]

    assert judge(5, None, edit=lose).case_counts() == "Not decided: 1 (no control)."


def test_a_logarithm_scores_one(judge):
    assert figures(judge(3, "g").cases[0])["g power"] == pytest.approx(1, abs=0.01)


def test_growth_that_stays_under_r_plus_d_is_no_counterexample(judge):
    def like_a_periodic_text(rows):
        for row in rows:
            row["r"] = 10_000
            if row["array"] == "da":
                row.update(z=row["d"], rules=row["d"])

    assert judge(3, None, edit=like_a_periodic_text).verdict == "supported"


@pytest.mark.parametrize("number", EXPERIMENTS)
def test_a_case_that_lacks_its_last_cells_is_not_decided(judge, number):
    def lose(rows):
        for row in rows:
            if row["d"] == DS[-1]:
                row.update(status="crash", bytes=None, runs=None, rules=None, z=None)

    assert judge(number, None, edit=lose).verdict in ("cannot decide", "untested")


def test_a_graph_induced_by_an_alignment_is_no_further_case(builder, find):
    build = builder()
    for name, array in [("aln", "column"), ("aln", "vertex"), ("gfa", "vertex")]:
        build.cell(build.dataset(name, digest=name), array, "rle", 99, runs=99)
    assert [case.name for case in find(5, build).cases] == ["column of aln", "vertex of gfa"]


def test_a_collection_that_a_run_holds_twice_is_one_case(builder, find):
    build = builder()
    for name, checksum in [("flu", "1"), ("flu-reads", "1"), ("fish", "2")]:
        build.cell(name, "column", "rle", 99, runs=99, array_sha256=checksum)
    assert [case.name for case in find(5, build).cases] == ["column of flu", "column of fish"]


def test_each_side_of_the_conjecture_has_its_best_codec_under_each_metric(builder, find):
    build = builder()
    conjecture(build, "virus", source="ebola-362")
    conjecture(build, "sorted", order="tree")
    conjecture(build, "fish")
    finding = find(7, build)
    fish, in_tree_order, _ = map(figures, finding.cases)
    assert [fish[name] for name in ("on disk", "in memory", "in time")] == [3, 0.5, 0.25]
    assert (fish["tree / shuffled"], fish["tree / packed"]) == (0.5, 0.8)
    assert in_tree_order["tree / shuffled"] is None
    assert finding.verdict == "no verdict"
    assert finding.effects()[2].startswith("Real, outside the conjecture (1 case): on disk is 3.00")


def test_the_conjecture_compares_no_times_across_runs(builder, view_of):
    build = builder()
    conjecture(build, "fish")
    run = with_queries(build)
    halves = [report.select(run, arrays=[array]) for array in ("phylo", "da")]
    (fish,) = map(figures, Finding(CLAIMS[6], view_of(report.merge(halves))).cases)
    assert (fish["in memory"], fish["in time"]) == (0.5, None)


def test_a_side_whose_codec_failed_does_not_lose_by_default(builder, find):
    build = builder()
    conjecture(build, "fish")
    build.cell("fish", "da", "repair:mode=fast", "timeout")
    assert find(7, build).verdict == "untested"


def test_older_designs_are_charged_what_they_add(builder, find):
    build = builder()
    lookup(build, "genomes")
    found = {case.name.split()[-1]: figures(case) for case in find(8, build).cases}
    assert [found[codec]["added bits"] for codec in ("rle", "sampled", "locate")] == [40, 4, 32]
    assert (found["rle"]["array µs"], found["rle"]["rows"]) == (16, 60)


def test_designs_are_charged_the_bwt_and_the_search(whole_run, view_of):
    found = {case.name: figures(case) for case in CLAIMS[7].cases(view_of(whole_run))}
    compact, move = (found[f"column of virus, under rle{end}"] for end in ("", " on a move table"))
    assert (compact["index bits"], compact["query µs"]) == (240, 10.32)
    assert (move["index bits"], move["query µs"], move["added bits"]) == (480, 1.32, 160)


@pytest.mark.filterwarnings("error")
def test_the_files_give_effects_verdicts_and_plots(builder, tmp_path, monkeypatch):
    monkeypatch.setattr("tagbench.report.subjects.MOST", 0)
    build = builder()
    build.info["suite"]["claims"] = True
    for number, (experiment, *_) in list(EXPERIMENTS.items())[1:]:
        experiment(build, f"={number}", "short" if number == 5 else None)
    conjecture(build, "=7")
    lookup(build, "=8")
    report.write(with_queries(build), tmp_path)

    with (tmp_path / "claims.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    released = "claim,title,verdict,case,holds,measure,value,low,high,limit,met,"
    assert ",".join(rows[0]).startswith(released)
    verdicts = dict.fromkeys("2346", "supported") | dict.fromkeys("78", "no verdict")
    verdicts |= {"1": "untested", "5": "refuted"}
    assert {row["claim"]: row["verdict"] for row in rows} == verdicts
    found = {r["role"]: (r["value"], r["limit"], r["met"]) for r in rows if "of =5" in r["case"]}
    assert found["rule"] == ("5", "at least 10", "no")
    assert found["control"] == ("1", "under 10", "yes")
    assert not any(row["case"].startswith("=") for row in rows)
    page = (tmp_path / "claims.md").read_text("utf-8")
    assert "lacks the experiment" in page
    assert "with results in view" in page
    assert {path.stem[-1] for path in tmp_path.glob("plots/claim-*.png")} == set("2345678")


def test_the_paper_suite_names_only_what_exists():
    suite = resolve("paper", [], {})
    known = {entry.name for entry in datasets.catalogue()}
    assert suite.claims
    assert {name.partition(":")[0] for entry in suite.entries for name in entry.sources()} <= known
    specs = {spec for entry in suite.entries for specs in entry.codecs().values() for spec in specs}
    assert all(isinstance(codecs.get(spec), codecs.Codec) for spec in specs)
