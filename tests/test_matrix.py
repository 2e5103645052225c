"""The committed results of the matrix suite have no hole, and are those of today's suite."""

from pathlib import Path

import pytest

from tagbench import datasets, report, store
from tagbench.grid.suites.suite import resolve

FOLDER = Path(__file__).parents[1] / "results/matrix"
MEMBERS = {"packed", "rle", "delta", "repair", "delta+repair", "zstd", "delta+zstd"}
OF_ANY_TEXT = {"bwt", "sa", "lcp", "ilcp", "ilcp_max", "lcp_end"}
HUMAN = "human-chr20-600"
LEFT_OUT = {"chwiki-7952", "sarscov2-2844", "mpox-500", "mpox-2000", "tb-150", HUMAN}


@pytest.fixture(scope="module")
def run():
    return store.load(FOLDER)


def test_every_array_of_every_dataset_has_every_member(run):
    tags = {entry.name: set(entry.tags) for entry in datasets.catalogue()}
    assert set(run.table["status"]) == {"ok"}
    assert len(run.table) == run.info["cells"]
    for name, cells in run.table.groupby("dataset"):
        source = run.info["datasets"][name]["source"].partition(":")[0]
        found = set(
            zip(cells["array"], cells["codec"].str.replace(r":.*", "", regex=True), strict=True)
        )
        arrays = {"da", "sa", "lcp", "column"} if source == HUMAN else OF_ANY_TEXT | tags[source]
        absent = {("sa", "repair"), ("lcp", "repair")} if source == HUMAN else set()
        assert found == {(array, codec) for array in arrays for codec in MEMBERS} - absent, name
        assert source == HUMAN or set(cells["codec"]) == MEMBERS


def test_it_has_every_small_real_dataset_and_its_sweeps(run):
    real = {entry.name for entry in datasets.catalogue() if entry.kind != "generator"}
    sources = {about["source"] for about in run.info["datasets"].values()}
    assert real - sources == LEFT_OUT - {HUMAN}
    assert sources >= {entry.settings["source"] for entry in resolve("matrix", [], {}).entries}
    sweeps = {(sweep["source"].partition(":")[0], sweep["axis"]) for sweep in run.info["sweeps"]}
    assert sweeps >= {(kind, axis) for kind in ("periodic", "pangenome") for axis in "rd"}
    assert len(sweeps & {(name, "d") for name in real - {HUMAN}}) >= 4
    assert ("gfa-chr6-C4", "d") in sweeps


@pytest.mark.parametrize("name", ["families.md", "families.tex", "sweep-human-chr20-600.md"])
def test_the_committed_tables_are_current(run, name, tmp_path):
    report.write(run, tmp_path / name, only=Path(name).stem)
    assert (tmp_path / name).read_bytes() == (FOLDER / "tables" / name).read_bytes()
