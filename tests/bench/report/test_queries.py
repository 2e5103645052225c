"""Time against added bytes: fronts, choices, tables and figures."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tagbench import report
from tagbench.datasets import InputError
from tagbench.drawing.style import theme
from tagbench.drawing.timings import Timing, fastest, front, unbeaten
from tagbench.report import plots, time_plots, time_tables

SMALL = st.integers(1, 6)


@given(st.lists(st.tuples(SMALL, SMALL)))
def test_with_no_spread_the_front_is_what_nothing_dominates(costs):
    race = [Timing(str(i), size, ns, ns, ns) for i, (size, ns) in enumerate(costs)]
    free = [p for p in costs if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in costs)]
    assert [(timing.bytes, timing.ns) for timing in front(race)] == sorted(free)


@given(st.lists(st.tuples(SMALL, st.lists(SMALL, min_size=3, max_size=3)), min_size=1))
def test_nothing_is_claimed_that_a_round_contradicts(entries):
    rounds = {
        Timing(str(i), size, sorted(times)[1], min(times), max(times)): times
        for i, (size, times) in enumerate(entries)
    }
    race = list(rounds)
    on_front = front(race)
    assert on_front[0].bytes == min(size for size, _ in entries)
    assert set(on_front) <= set(unbeaten(race))
    for small, large in ((a, b) for a in on_front for b in on_front if a.bytes < b.bytes):
        assert all(x < y for x in rounds[large] for y in rounds[small])
    for own in race:
        lost = any(all(x < y for x in rounds[other] for y in rounds[own]) for other in race)
        assert (own in fastest(race)) != lost


def test_the_smallest_and_the_fastest_choices(asked_run, view_of):
    table = time_tables.choices(view_of(asked_run), "virus")
    assert [[cell.text for cell in row] for row in table.rows] == [
        ["column: distinct", "smallest", "sampled", "sample", "100", "3,200"],
        ["column: distinct", "joint fastest", "packed", "store", "90,000", "310"],
        ["column: distinct", "joint fastest", "rle", "store", "2,000", "320"],
        ["sa: values", "the only one", "locate", "locate", "5,000", "6,400"],
    ]
    caches = [re.findall(r"(L\d) cache", " ".join(row[4].notes)) for row in table.rows]
    assert caches == [["L1"], [], ["L2"], ["L2"]]


def test_a_time_within_the_spread_is_not_on_the_front(asked_run, view_of):
    table = time_tables.queries(view_of(asked_run), "virus", "distinct")
    rows = {row[1].text: row for row in table.rows if row[0].text == "column"}
    assert [codec for codec, row in rows.items() if row[6].bold] == ["sampled", "rle"]
    assert [codec for codec, row in rows.items() if row[6].notes] == ["packed"]
    assert [cell.text for cell in rows["rle"][4:8]] == [
        "200",
        "180\N{EN DASH}220",
        "320",
        "288\N{EN DASH}352",
    ]
    assert rows["locate"][8].text == "timeout"
    assert "No times for zstd" in table.caption


def test_the_figure_has_the_front_the_spread_the_designs_and_the_cache(asked_run, view_of):
    with theme():
        sheet = time_plots.query_sheet(view_of(asked_run), "virus", "distinct")
    steps, *lines = sheet.panels[0].lines
    assert steps.get_xydata()[1:-1].tolist() == [[100, 3200], [2000, 320]]
    assert [[2000, 288], [2000, 352]] in [line.get_xydata().round().tolist() for line in lines]
    frames = [(line.get_marker(), *line.get_xdata()) for line in lines if line.get_ms() > 9]
    assert frames == [("o", 100), ("s", 5000)]
    filled = [line for line in lines if line.get_ls() == "None" and line.get_mfc() != "none"]
    assert [list(line.get_xdata()) for line in filled] == [[90_000]]
    legend = {text.get_text().strip() for text in sheet.figure.legends[0].get_texts()}
    assert {"store: rle", "sample: sampled", "locate: locate", "hollow: in cache"} <= legend


def test_each_query_has_a_table_and_a_figure_and_the_page_leads_with_choices(asked_run, written):
    folder = written(asked_run)
    for query in ("values", "distinct", "extremes"):
        assert (folder / f"plots/queries-{query}-virus.pdf").is_file()
        assert (folder / f"tables/queries-{query}-virus.tex").is_file()
    first = (folder / "report.html").read_text().split("<section")[1]
    assert "<td>smallest<td><b>sampled</b>" in first


def test_merged_times_carry_a_warning(asked_run, view_of):
    for run, warned in (asked_run, False), (report.merge([asked_run, asked_run]), True):
        assert ("between runs" in time_tables.choices(view_of(run), "virus").caption) == warned


def test_one_length_can_be_chosen(asked_run, view_of):
    run = replace(asked_run, info=asked_run.info | {"suite": {"claims": True}})
    view = view_of(report.select(run, length=150))
    with theme():
        assert "of 150 letters" in plots.figures(view)["queries-values-virus"].draw().caption
    assert not view.info["suite"]["claims"]
    with pytest.raises(InputError, match="20, 32, 150"):
        report.select(asked_run, length=33)


@pytest.mark.parametrize(
    ("about", "note"),
    [
        ({"options": {"ambiguous": "drop"}}, "ambiguous: drop"),
        ({"options": {"orient": True}}, "orient: yes"),
        ({"options": {"haplotype": 1}}, "haplotype: 1"),
        ({"options": {"aligned": False}}, "aligned: no"),
        ({"options": {"seed": 3}}, "seed: 3"),
        ({"options": {"label_column": ["host", "year"]}}, "label column: host, year"),
        ({"options": {"tree": "/home/me/a.nwk"}}, "tree: a.nwk"),
        ({"conventions": {"tag_position": "bwt"}}, "tag position: bwt"),
        ({"reads": "abcdef0123"}, "patterns: maximal matches of reads with the digest abcdef01"),
        ({"options": {"max_size": 5, "label_column": [], "orient": False}, "reads": None}, None),
    ],
)
def test_what_is_not_the_default_is_noted(builder, view_of, about, note):
    build = builder()
    build.cell(build.dataset("x", **about), "da", "rle", 9)
    assert view_of(build.run()).notes("x") == (note,) * bool(note)
