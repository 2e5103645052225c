from dataclasses import replace

import pandas as pd

from tagbench import report


def test_several_datasets_give_the_median_of_bits_a_run(family_run, text_of):
    row = report.table(family_run, "families").loc["da", 3]
    assert list(row.items()) == [
        *[
            ("run-length", 608),
            ("differential", 512),
            ("grammar", 24),
            ("zstd", 40),
            ("packed", 576),
        ]
    ]
    text = text_of(family_run, "families")
    assert "| da | 3 | 608 | 512 | **24.0** | 40.0 | 576 |" in text
    assert "human ran other codecs, and is left out." in text
    members = report.table(family_run, "members")
    assert members.loc["on disk", "da", 3, "grammar", "repair, delta+repair"].tolist() == [
        24,
        16,
        24,
    ]
    assert report.table(family_run, "families", "bytes").loc[("da", 3), "grammar"] == 3000


def test_one_dataset_is_in_bits_per_symbol(family_run):
    table = report.table(report.select(family_run, ["human"], ["sa"]), "families")
    assert list(table.index) == ["sa"]
    assert table.loc["sa", "packed"] == 7.2


def test_a_codec_that_ran_on_fewer_datasets_is_compared_on_those(family_run, builder):
    more = builder()
    more.cell(more.dataset("fish", 80_000, 8, 1000), "da", "xz", 125)
    rows = replace(family_run, table=pd.concat([family_run.table, more.run().table]))
    table = report.table(rows, "families").loc[["da"], ["grammar", "xz"]]
    assert table.fillna(0).reset_index().to_numpy().tolist() == [["da", 3, 24, 0], ["da", 1, 24, 1]]


def test_nothing_is_bold_where_plain_packing_is_smallest(builder, text_of):
    build = builder()
    build.cell("x", "da", "packed", 10)
    build.cell("x", "da", "rle", 20)
    assert "**" not in text_of(build.run(), "families")
    assert report.table(build.run(), "best")["codec"].item() == "none beats packed"


def test_the_winner_is_the_family_with_the_most_wins_in_each_ranking_and_class(ranked_run):
    row = report.table(ranked_run, "winners").loc["da"]
    assert {group: row[group].tolist() for group in row.index.unique(0)} == {
        "on disk, n/r below 15": ["zstd", 8, "2 of 3"],
        "on disk, n/r 15 or more": ["grammar", 12, "3 of 3"],
        "in memory, n/r below 15": ["run-length", 24, "3 of 3"],
        "in memory, n/r 15 or more": ["grammar", 58, "3 of 3"],
    }


def test_the_families_table_marks_the_same_winners(ranked_run, text_of):
    table = report.table(ranked_run, "families")
    assert table.loc["da", "below 15", 3].tolist() == [24, 9, 8]
    in_memory = report.table(ranked_run, "families-in-memory")
    assert in_memory.loc["da", "below 15", 3]["run-length"] == 24
    assert "zstd" not in in_memory
    assert "| 24.0 | 9.00 | **8.00** |" in text_of(ranked_run, "families")


def test_a_tag_that_renames_the_documents_is_no_separate_result(ranked_run):
    row = report.table(ranked_run, "winners").loc["species"].dropna()
    assert row["on disk, n/r 15 or more"].tolist() == ["grammar", 12.5, "2 of 2"]
    assert not any("below" in group for group, _ in row.index)
    only_renamed = report.select(ranked_run, ["set3", "set6", "set14"])
    assert list(report.table(only_renamed, "winners").index) == ["da"]
