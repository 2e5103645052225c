"""Whole runs, from input to results."""

import asyncio
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import tagbench
from tagbench import codecs, datasets
from tagbench.arrays import Arrays
from tagbench.grid.measuring import environment
from tagbench.grid.runner import Resources
from tagbench.grid.scheduling import estimates

DOCS = Path(__file__).parents[3] / "docs"


def test_sizes_are_those_of_the_codecs_whatever_the_jobs(measured, tmp_path):
    source = "pangenome:length=60,species=2,genomes=3"
    specs = ["rle", "delta+repair", "lf"]
    table = tagbench.run(source, codecs=specs, out=tmp_path / "two", jobs=2)
    arrays = Arrays(datasets.load(source))
    index = codecs.Index(arrays["bwt"], arrays["sa"])
    assert list(table["array"].unique()) == list(arrays.names())
    for row in table.itertuples():
        data = codecs.get(row.codec).encode(arrays[row.array], *[index] * (row.codec == "lf"))
        assert (row.status, row.bytes, sum(row.parts.values())) == ("ok", len(data), len(data))
        assert row.bits_per_symbol == pytest.approx(8 * len(data) / len(index.sa))
    assert (table["access_ns"][table["codec"] == "rle"] > 0).all()
    assert (table["start_length"][table["codec"] == "delta+repair"] > 0).all()
    alone = measured(tmp_path / "one", source, codecs=specs, resources=Resources(jobs=1))
    assert alone.table["bytes"].equals(table["bytes"])
    assert {"tables", "plots", "report.html"} < {path.name for path in (tmp_path / "two").iterdir()}


def test_conventions_change_r_and_are_recorded(measured, tmp_path):
    grid = {"arrays": ["bwt"], "codecs": ["packed"], "repetitiveness": True}
    shared = measured(tmp_path, "unary:length=4,copies=3", **grid)
    distinct = measured(tmp_path, "unary:length=4,copies=3", terminators="distinct", **grid)
    assert (shared.table["r"][0], distinct.table["r"][0]) == (3, 4)  # A^12 $$#, and A^12 $2 $0 $1
    assert distinct.table["z"][0] == 5
    (dataset,) = distinct.info["datasets"].values()
    assert dataset["conventions"] == {"terminators": "distinct", "tag_position": "suffix"}


def test_users_own_arrays(measured, tmp_path):
    values = np.array([7, 7, 7, -2, 300], ">i2")
    np.save(tmp_path / "saved.npy", values)
    values.astype("<i8").tofile(tmp_path / "raw.i64")
    sources = tmp_path / "saved.npy", tmp_path / "raw.i64"
    table = measured(tmp_path / "out", *sources, codecs=["rle", "lf"]).table
    assert table["status"].tolist() == ["ok", "skipped"] * 2
    assert set(table["bytes"].dropna()) == {len(codecs.get("rle").encode(values))}
    assert (set(table["runs"]), table["r"].isna().all()) == ({3}, True)


def test_the_examples_of_write_a_codec(cli, tmp_path, monkeypatch):
    page = (DOCS / "write-a-codec.md").read_text()
    for name, content in re.findall(r"```\w+\n# (\S+\.\w+)\n(.*?)```", page, re.S):
        (tmp_path / name).write_text(content)
    shutil.copy(DOCS / "examples/runs.py", tmp_path)
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^tagbench (.*)", page, re.M)
    assert len(commands) == 8
    seen = set()
    for command in commands:
        status, output, error = cli(*command.split())
        assert status == 0, output + error
        if command.startswith("run"):
            table = tagbench.store.load("results/latest").table
            seen |= set(table["codec"]) | set(table["array"])
    assert {"steps", "runs", "gc_ahead", "gzip"} <= seen


def test_entry_points(measured, plugin, tmp_path, monkeypatch):
    plugin("installed")
    (tmp_path / "extra.py").write_text(
        "from tagbench.arrays import Tag\n"
        "class Zero(Tag):\n    name = 'zero'\n    def values(self, c): return [0] * c.n\n"
    )
    (tmp_path / "extra-1.dist-info").mkdir()
    (tmp_path / "extra-1.dist-info/METADATA").write_text("Name: extra\nVersion: 1\n")
    (tmp_path / "extra-1.dist-info/entry_points.txt").write_text(
        "[tagbench.codecs]\ninstalled = codec_installed:Plugin\n"
        "[tagbench.tags]\nzero = extra:Zero\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    table = measured(tmp_path / "out", "toy", arrays=["zero"], codecs=["installed"]).table
    assert table[["status", "runs", "bytes"]].values.tolist() == [["ok", 1, 8 * 45]]


def test_a_broken_tag_fails_only_its_own_cells(measured, tmp_path):
    file = tmp_path / "tag.py"
    file.write_text(
        "from tagbench.arrays import Tag\n"
        "class Short(Tag):\n    name = 'short'\n    def values(self, c): return c.letters\n"
    )
    grid = {"arrays": ["short", "sa"], "codecs": ["packed"], "plugins": [str(file)]}
    table = measured(tmp_path / "out", "toy", **grid).table
    assert table["status"].tolist() == ["error", "ok"]
    assert "n = 45 integers" in table["reason"][0]


def test_check_codec_fails_hidden_state_and_crashes(cli, plugin):
    lines = "Plugin.kept = getattr(Plugin, 'kept', {}); key = repr(values.tolist()).encode()[:99]"
    hides = plugin(
        "hides",
        lines + "\nPlugin.kept[key] = np.array(values, np.int64)\nreturn key",
        "return Plugin.kept[data]",
    )
    status, output, _ = cli("check-codec", "hides", "--plugin", hides)
    assert status == 1
    assert re.search(r"FAIL .*fresh", output)
    status, output, _ = cli("check-codec", "dies", "--plugin", plugin("dies", "os.abort()"))
    assert (status, "SIGABRT" in output) == (1, True)


def test_trees_and_labels_pair_with_sources(measured, refusal, tmp_path):
    for name, tree in ("a", "(x,y);"), ("b", "(y,x);"):
        (tmp_path / f"{name}.fa").write_text(">x\nAAAA\n>y\nC\n")
        (tmp_path / f"{name}.nwk").write_text(tree)
    sources, trees = ([str(tmp_path / f"{n}.{end}") for n in "ab"] for end in ("fa", "nwk"))
    run = measured(tmp_path / "out", *sources, tree=trees, arrays=["phylo"], codecs=["packed"])
    assert [about["options"]["tree"] for about in run.info["datasets"].values()] == trees
    assert run.table["array_sha256"].nunique() == 2
    for flag in "--tree", "--labels":
        twice = [flag, trees[0], flag, trees[1]]
        assert f"{flag} is given 2 times" in refusal("run", *sources, "toy", *twice)


def test_one_tree_through_a_pipe_serves_every_source(measured, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.fa").write_text(">x\nAAAA\n>y\nC\n")
    reading, writing = os.pipe()
    os.write(writing, b"(y,x);")
    os.close(writing)
    grid = {"tree": f"/dev/fd/{reading}", "arrays": ["phylo"], "codecs": ["packed"]}
    table = measured(tmp_path / "out", tmp_path / "a.fa", tmp_path / "b.fa", **grid).table
    assert list(table["status"]) == ["ok", "ok"]


def test_no_cell_of_the_committed_runs_passed_its_estimate():
    for folder in "baseline", "paper":
        table = tagbench.store.load(DOCS.parent / "results" / folder).table.dropna(subset="bytes")
        assert (table["peak_bytes"] <= table["n"].map(estimates.for_cell)).all()


def test_the_processor_and_msprime_are_recorded(measured, tmp_path):
    msprime = pytest.importorskip("msprime")
    source = "population:length=200,haplotypes=4"
    run = measured(tmp_path, source, arrays=["da"], codecs=["packed"])
    assert run.info["libraries"]["msprime"] == msprime.__version__
    assert list(run.table["cpu"]) == [run.info["hardware"]["cpu"]]


def test_a_cell_names_each_processor_that_timed_it(measured, tmp_path, monkeypatch):
    names = iter(["A", "B", "B", "C", "C"])  # a job's thread asks once for each stage
    monkeypatch.setattr(environment, "processor_name", lambda: next(names))
    for array, spec, cpu in ("da", "packed", "A + B"), ("sa", "xz", "C"):
        assert list(measured(tmp_path, "toy", arrays=[array], codecs=[spec]).table["cpu"]) == [cpu]


def test_a_run_may_start_inside_an_event_loop_as_in_a_notebook(measured, tmp_path):
    async def notebook_cell():
        return measured(tmp_path, "toy", arrays=["da"], codecs=["packed"])

    assert list(asyncio.run(notebook_cell()).table["status"]) == ["ok"]
