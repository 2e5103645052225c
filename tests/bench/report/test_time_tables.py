from dataclasses import replace

from tagbench import report, store


def rows(table, *columns):
    return table.reset_index()[list(columns)].to_numpy().tolist()


def test_the_smallest_and_the_fastest_choices(asked_run):
    table = report.table(asked_run, "choices-virus")
    assert rows(table, "array", "query", "choice", "codec", "memory", "cache", "ns") == [
        ["column", "distinct", "smallest", "sampled", 100, "L1", 3200],
        ["column", "distinct", "fastest", "rle", 2000, "L2", 320],
        ["sa", "values", "the only one", "locate", 5000, "L2", 6400],
    ]


def test_a_time_within_the_spread_is_not_on_the_front(asked_run, text_of):
    text = text_of(asked_run, "queries-distinct-virus")
    assert [line for line in text.splitlines() if line.startswith("| column | 32 ")] == [
        "| column | 32 | sampled | **100** | L1 | **3,200** | 2,880 | 3,520 |  |",
        "| column | 32 | rle | **2,000** | L2 | **320** | 288 | 352 |  |",
        "| column | 32 | locate | 5,000 | L2 | 6,400 | 5,760 | 7,040 |  |",
        "| column | 32 | packed | 90,000 |  | 310 | 279 | 341 | tied |",
    ]
    assert "locate on column at 150 letters (timeout)" in text
    assert "No times for zstd" in text


def test_choices_count_the_bwt_and_the_search(whole_run):
    table = report.table(whole_run, "choices-virus")
    assert rows(table, "codec", "BWT", "memory", "array's memory", "ns", "array's ns")[:2] == [
        ["sampled", "compact", 1100, 100, 13_200, 3200],
        ["rle", "move", 6000, 2000, 1320, 320],
    ]


def test_a_time_on_few_patterns_is_marked_and_never_chosen(whole_run, text_of):
    few = (whole_run.queries["codec"] == "sampled").astype("Int64")
    run = replace(whole_run, queries=whole_run.queries.assign(few_patterns=few))
    assert "sampled" not in text_of(run, "choices-virus")
    lines = [own for own in text_of(run, "queries-distinct-virus").split("\n") if "sampled" in own]
    assert len(lines) == 3
    assert all("few patterns" in line and "**" not in line for line in lines)


def test_a_whole_cost_is_never_compared_with_a_share(whole_run):
    search = whole_run.queries["search_ns"].where(whole_run.queries["codec"] != "locate")
    run = replace(whole_run, queries=whole_run.queries.assign(search_ns=search))
    table = report.table(run, "queries-distinct-virus").query("array == 'column' and letters == 32")
    assert table["memory"].tolist() == [100, 2000, 5000, 90_000]


def test_times_of_different_runs_are_never_ranked_together(asked_run, tmp_path):
    halves = [report.select(asked_run, [], ["column"], [own]) for own in ("[sp]*", "[rl]*")]
    report.merge(halves, ["a", "b"]).save(tmp_path)
    again = report.merge([store.load(tmp_path), report.select(asked_run, [], ["sa"])], ["ab", "c"])
    assert rows(report.table(again, "choices-virus"), "run", "choice", "codec") == [
        ["run a", "the only one", "sampled"],
        ["run b", "smallest and fastest", "rle"],
        ["run c", "the only one", "locate"],
    ]
    assert report.table(again, "encode").index.names == ["dataset", "array", "run"]


def test_a_merge_that_did_not_record_its_runs_ranks_no_times(asked_run, text_of):
    older = replace(asked_run, info=asked_run.info | {"merged": [{}, {}]})
    text = text_of(older, "queries-distinct-virus")
    assert "**" not in text
    assert "merge the runs again" in text
    assert "choices-virus" not in report.names(older)
