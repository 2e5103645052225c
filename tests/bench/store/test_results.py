"""results.csv and queries.csv, as we write them and as spreadsheets do."""

import csv
import io
import re
import resource
import shutil
from pathlib import Path

import pytest

from tagbench import report
from tagbench.datasets import InputError
from tagbench.store import Run, load
from tagbench.store.results import (
    append_queries,
    append_rows,
    queries_of,
    records,
    save_queries,
)

FORMAT_1 = Path(__file__).parents[1] / "results-format-1"


def asking(*queries, **about):
    """The released run, with queries on toy's sa: (codec, pattern length, ns)."""
    run = load(FORMAT_1)
    run.info["datasets"]["toy"] |= {"patterns": sorted({q[1] for q in queries}), **about}
    common = {"dataset": "toy", "array": "sa", "query": "values", "status": "ok"}
    rows = [
        common | {"codec": codec, "pattern_length": length, "ns": ns, "samples": {"rounds": [ns]}}
        for codec, length, ns in queries
    ]
    return Run(run.table, run.info, queries_of(rows))


def asked(run):
    return run.queries[["dataset", "codec", "pattern_length", "ns"]].values.tolist()


def test_a_released_folder_gets_added_bytes_where_they_are_known():
    run = load(FORMAT_1)
    general, index = (run.table[run.table["kind"] == kind] for kind in ("general", "index"))
    assert general["added_bytes"].equals(general["access_bytes"])
    assert (index["access_bytes"].count() > 0, index["added_bytes"].count()) == (True, 0)
    assert (run.queries.empty, set(run.table["in_cache"])) == (True, {""})


def test_queries_are_saved_and_stale_ones_removed(tmp_path):
    run = asking(("rle", 4, 1.5), ("rle", 8, 2.5))
    run.save(tmp_path)
    assert load(tmp_path).queries.equals(run.queries)
    save_queries(tmp_path, [])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["results.csv", "run.json"]


@pytest.mark.parametrize("start", ["nothing", "released"])
def test_appended_rows_read_like_saved_ones(start, tmp_path):
    run = asking(("rle", 4, 1.5), ("rle", 8, 2.5))
    shutil.copy(FORMAT_1 / "run.json", tmp_path)
    rows = records(run.table)
    if start == "released":
        lines = (FORMAT_1 / "results.csv").read_text().splitlines(keepends=True)
        (tmp_path / "results.csv").write_text("".join(lines[:3]))
    else:
        append_rows(tmp_path, rows[:2])
    for part in rows[2:5], [], rows[5:]:
        append_rows(tmp_path, part)
    append_queries(tmp_path, [])
    assert not (tmp_path / "queries.csv").exists()
    for query in records(run.queries):
        append_queries(tmp_path, [query])
    assert load(tmp_path).table.equals(run.table)
    assert load(tmp_path).queries.equals(run.queries)


def test_an_append_that_does_not_fit_leaves_no_part_of_a_row(tmp_path):
    rows = records(load(FORMAT_1).table)
    append_rows(tmp_path, rows[:1])
    before = (tmp_path / "results.csv").read_bytes()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 20, limits[1]))
    try:
        with pytest.raises(OSError, match=r"results\.csv"):
            append_rows(tmp_path, rows[1:])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (tmp_path / "results.csv").read_bytes() == before


def test_a_users_own_queries_csv_is_neither_read_nor_lost(tmp_path):
    (tmp_path / "queries.csv").write_text("ACGT\n")
    load(FORMAT_1).save(tmp_path)
    assert load(tmp_path).queries.empty
    asking(("rle", 4, 1.5)).save(tmp_path)
    assert (tmp_path / "earlier/files-1/queries.csv").read_text() == "ACGT\n"
    (tmp_path / "queries.csv").write_text("")
    with pytest.raises(InputError, match=r"queries\.csv, line 1: no column"):
        load(tmp_path)


def test_select_and_merge_carry_queries():
    first = asking(("rle", 4, 1.0), ("rle", 8, 2.0), ("packed", 4, 3.0))
    assert asked(report.select(first, codecs=["packed"])) == [["toy", "packed", 4, 3.0]]
    assert report.select(load(FORMAT_1), codecs=["packed"]).queries.empty
    merged = report.merge([load(FORMAT_1), first, asking(("rle", 8, 9.0)), load(FORMAT_1)])
    assert sorted(asked(merged)) == [
        ["toy", "packed", 4, 3.0],
        ["toy", "rle", 4, 1.0],
        ["toy", "rle", 8, 9.0],
    ]
    assert merged.info["datasets"]["toy"]["patterns"] == [4, 8]


def test_merge_keeps_other_patterns_and_other_structures_apart():
    first, second = asking(("rle", 4, 1.0)), asking(("rle", 4, 2.0), reads="other")
    assert asked(report.merge([first, second])) == [
        ["toy", "rle", 4, 1.0],
        ["toy [2]", "rle", 4, 2.0],
    ]
    changed = asking(("rle", 8, 2.0))
    changed.table["added_bytes"] += 1
    assert asked(report.merge([first, changed])) == [["toy", "rle", 8, 2.0]]


def save_again(path, separator=",", encoding="utf-8", mark=".", before="", change=None):
    rows = list(csv.reader(io.StringIO(path.read_text())))
    for name, text in (change or {}).items():
        rows[-1 if name == "entropy" else 1][rows[0].index(name)] = text
    text = io.StringIO(before)
    text.seek(len(before))
    writer = csv.writer(text, delimiter=separator)
    for row in rows:
        numbers = [re.fullmatch(r"\d+\.\d+(e-\d+)?", field) for field in row]
        fields = [
            f.replace(".", mark).upper() if n else f for f, n in zip(row, numbers, strict=True)
        ]
        writer.writerow([*reversed(fields), ""])
    writer.writerows([[""] * len(rows[0]), []])
    path.write_bytes(text.getvalue().encode(encoding))


@pytest.mark.parametrize(
    "style",
    [
        (",", "utf-8-sig", "."),
        (",", "utf-8", ","),
        (";", "utf-8", ","),
        (";", "utf-8", ".", "sep=;\n"),
        (";", "utf-8", ",", "Sizes, by codec, in May\n"),
        ("\t", "utf-16", ","),
        ("\t", "utf-16-be", "."),
    ],
)
def test_what_a_spreadsheet_saved_reads_the_same(style, tmp_path):
    run = asking(("rle", 4, 1.125))
    run.save(tmp_path)
    for name in ("results.csv", "queries.csv"):
        save_again(tmp_path / name, *style)
    assert load(tmp_path).table.equals(run.table)
    assert load(tmp_path).queries.equals(run.queries)


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("bytes", "1,23457E+11", "rounded"),
        ("bytes", "1E+05", "rounded"),
        ("encode_s", "0,00", "rounded"),
        ("access_ns", "0,010", "rounded"),
        ("bytes", "1.000", "grouped"),
        ("bytes", "12\xa0345", "grouped"),
        ("decode_s", "1.234.567", "grouped"),
        ("entropy", " 1.234", "another decimal mark"),
        ("bytes", "-5", "no count"),
        ("bytes", "9" * 30, "no count"),
        ("encode_s", "###", "no number"),
        ("encode_s", "nan", "no number"),
    ],
)
def test_what_a_spreadsheet_spoiled_is_refused(column, text, cause, tmp_path):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    save_again(tmp_path / "results.csv", ";", mark=",", change={column: text})
    with pytest.raises(InputError, match=rf"results\.csv, line \d+: {column} cannot be .*{cause}"):
        load(tmp_path)


def test_a_code_page_is_not_guessed(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    save_again(tmp_path / "results.csv", encoding="cp1252", change={"reason": "é"})
    with pytest.raises(InputError, match=r"line 2: neither UTF-8 nor UTF-16; save it as"):
        load(tmp_path)
