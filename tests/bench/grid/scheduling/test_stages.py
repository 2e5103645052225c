"""Which stages are skipped, shared, or taken from a stopped run."""

import pytest

from tagbench.grid.runner import Resources
from tagbench.grid.scheduling import estimates, jobs
from tagbench.store import load

SOURCE = "pangenome:length=300,species=2,genomes=3"


def test_a_codec_that_cannot_stream_is_skipped_if_the_array_does_not_fit(
    measured, plugin, tmp_path, monkeypatch
):
    grid = {"arrays": ["da"], "codecs": ["rle", "whole"], "plugins": [plugin("whole")]}
    with monkeypatch.context() as patch:
        patch.setattr(estimates, "_LEAST_WORDS", 1 << 20)
        table = measured(tmp_path, SOURCE, resources=Resources(1, None, 1 << 30), **grid).table
    assert list(table["status"]) == ["ok", "skipped"]
    assert "cannot stream" in table["reason"][1]
    assert list(measured(tmp_path, SOURCE, **grid).table["status"]) == ["ok", "ok"]


def test_a_stopped_run_keeps_its_parse_and_its_encodings(measured, tmp_path, monkeypatch):
    def stop(*_):
        raise OSError("the disk is full")

    grid = {"arrays": ["da"], "codecs": ["rle"], "build": "parse"}
    with monkeypatch.context() as patch, pytest.raises(OSError, match="full"):
        patch.setattr("tagbench.grid.scheduling.jobs.query", stop)
        measured(tmp_path, SOURCE, **{**grid, "arrays": ["da", "sa"]})
    kept = {file.suffix: file for file in tmp_path.glob(".tagbench/unfinished/*.*")}
    assert (kept.keys(), len(load(tmp_path).table)) == ({".parse", ".answers", ".bytes"}, 0)
    for job in "describe", "encode", "verify":
        monkeypatch.setattr(f"tagbench.grid.scheduling.jobs.{job}", stop)
    assert measured(tmp_path, SOURCE, **grid).table["access_ns"][0] > 0


def test_equal_datasets_may_build_their_parse_at_once(measured, tmp_path):
    grid = {"arrays": ["da"], "codecs": ["packed"], "seeds": [0, 1], "build": "parse"}
    table = measured(tmp_path, "toy", resources=Resources(jobs=2), **grid).table
    assert list(table["status"]) == ["ok", "ok"]


def test_equal_arrays_share_one_measurement(measured, tmp_path):
    grid = {"arrays": ["da", "species"], "codecs": ["rle"], "resources": Resources(jobs=2)}
    table = measured(tmp_path, "pangenome:length=50,species=3,genomes=1", **grid).table
    assert table[["cell", "encode_s", "decode_s", "access_ns"]].nunique().tolist() == [1] * 4
    assert list(table["array"]) == ["da", "species"]


def test_a_codec_with_no_reader_does_not_wait_for_the_machine(measured, tmp_path, monkeypatch):
    asked, query = [], jobs.query

    def noting(setup, job, verified):
        asked.append(job.spec)
        return query(setup, job, verified)

    monkeypatch.setattr(jobs, "query", noting)
    run = measured(tmp_path, "toy", arrays=["da"], codecs=["xz", "packed"], patterns=[3])
    assert (asked, set(run.table["status"])) == (["packed"], {"ok"})
    assert list(run.queries["reason"]) == ["it offers no random access"] * 3 + [""] * 3
