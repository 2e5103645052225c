"""The matrix suite has every member on every array, and its committed results have no hole."""

import re
from itertools import product
from pathlib import Path

import pytest

from tagbench import datasets, report, store
from tagbench.grid.suites.suite import resolve

FOLDER = Path(__file__).parents[1] / "results/matrix"
MEMBERS = {
    *("packed", "rle", "rle:model=context", "delta", "delta:model=context", "delta:block=256"),
    *("repair", "repair:form=compact", "delta+repair", "delta+repair:form=compact", "rle+repair"),
    *("zstd", "zstd:block=4096", "delta+zstd", "delta+zstd:block=4096", "rle+zstd"),
}
REFERENCES = {"xz", "delta+xz", "lf", "rlz", "delta+rlz"}
MAIN_ARRAYS = {"da", "sa", "lcp", "column"}
OF_ANY_TEXT = {"bwt", "sa", "lcp", "ilcp", "ilcp_max", "lcp_end"}
HUMAN = "human-chr20-600"
SUITE = {entry.settings["source"]: entry for entry in resolve("matrix", [], {}).entries}


@pytest.fixture(scope="module")
def run():
    return store.load(FOLDER)


def test_every_array_of_every_dataset_has_every_member(run):
    tags = {entry.name: set(entry.tags) for entry in datasets.catalogue()}
    assert set(run.table["status"]) == {"ok"}
    assert len(run.table) == run.info["cells"]
    for name, cells in run.table.groupby("dataset"):
        arrays = OF_ANY_TEXT | tags[run.info["datasets"][name]["source"].partition(":")[0]]
        wanted = {*product(arrays, MEMBERS), *product(arrays & MAIN_ARRAYS, REFERENCES)}
        assert set(zip(cells["array"], cells["codec"], strict=True)) == wanted, name


def test_the_human_haplotypes_meet_the_members_that_stream():
    by_array = SUITE[HUMAN].codecs()
    for array in MAIN_ARRAYS:
        specs = by_array.get(array, by_array["default"])
        plain = {re.sub("(mode=stream|level=3),?", "", spec).rstrip(":") for spec in specs}
        too_long = {"repair", "repair:form=compact", "rle+repair"} if array in ("sa", "lcp") else ()
        assert plain == MEMBERS.difference(too_long)


def test_the_findings_name_the_datasets_that_the_results_lack(run):
    real = {entry.name for entry in datasets.catalogue() if entry.kind != "generator"}
    assert real - SUITE.keys() == {"mpox-2000", "tb-150"}
    sources = {about["source"] for about in run.info["datasets"].values()}
    page = " ".join((FOLDER.parents[1] / "docs/findings.md").read_text("utf-8").split())
    lacking = re.search(r"The run lacks (.*?)\. ", page)[1]
    assert set(re.findall(r"`(.*?)`", lacking)) == SUITE.keys() - sources


def test_r_and_d_are_swept_on_simulated_and_real_texts(run):
    sweeps = {(sweep["source"].partition(":")[0], sweep["axis"]) for sweep in run.info["sweeps"]}
    assert sweeps >= {*product(("periodic", "pangenome"), "rd"), ("gfa-chr6-C4", "d")}
    assert sweeps >= {("ebola-362", "d"), ("lassa-L-500", "d"), ("h3n2-na-500", "d")}


@pytest.mark.parametrize("name", ["winners.md", "families.md", "families-in-memory.tex"])
def test_the_committed_tables_are_current(run, name, tmp_path):
    report.write(run, tmp_path / name, only=Path(name).stem)
    assert (tmp_path / name).read_bytes() == (FOLDER / "tables" / name).read_bytes()
