from dataclasses import replace

import pytest

from tagbench import report, store
from tagbench.datasets import InputError
from tagbench.store import Run


def sizes(run):
    return {(row.dataset, row.codec): row.bytes for row in run.table.itertuples()}


def test_select_by_name_pattern_and_sweep(plain_run, view_of):
    chosen = report.select(plain_run, ["vir*"], ["da"], ["r*", "lf"])
    assert sizes(chosen) == {("virus", "rle"): 4000, ("virus", "repair"): 250, ("virus", "lf"): 20}
    assert (list(chosen.info["datasets"]), chosen.info["sweeps"]) == (["virus"], [])
    assert view_of(chosen).missing == 0
    assert len(report.select(plain_run, ["copies"]).table) == 24
    assert set(report.select(plain_run, ["copies[4,0]"]).table["dataset"]) == {"copies[4,0]"}


def test_no_match_names_the_nearest(plain_run):
    with pytest.raises(InputError, match=r"no codec .* 'repiar'.*'repair'"):
        report.select(plain_run, codecs=["rle", "repiar"])
    with pytest.raises(InputError, match="together"):
        report.select(plain_run, ["copies"], ["sa"])


def test_a_part_of_the_evidence_gets_no_verdicts(plain_run):
    run = store.Run(plain_run.table, plain_run.info | {"suite": {"claims": True}})
    assert report.select(run, codecs=["*"]).info["suite"]["claims"]
    assert not report.select(run, codecs=["rle"]).info["suite"]["claims"]


def test_one_length_can_be_chosen(asked_run):
    run = replace(asked_run, info=asked_run.info | {"suite": {"claims": True}})
    chosen = report.select(run, length=150)
    assert "of 150 letters" in report.figure(chosen, "queries-values-virus").caption
    assert not chosen.info["suite"]["claims"]
    with pytest.raises(InputError, match="20, 32, 150"):
        report.select(asked_run, length=33)


def test_a_list_of_values_chooses_those_settings(curve_run):
    assert list(report.select(curve_run, codecs=["mine:b=1,4"]).table["codec"]) == [
        "mine:b=1",
        "mine:b=4",
    ]


def test_a_users_own_column_survives_a_selection(swept):
    marked = Run(swept.table.assign(mine=range(len(swept.table))), swept.info)
    assert list(report.select(marked, arrays=["sa"]).table["mine"]) == [1, 3, 5]
