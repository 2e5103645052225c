"""Streamed datasets in the grid."""

import pytest

from tagbench.grid.measuring import progress
from tagbench.grid.measuring.timing import CLOCK
from tagbench.grid.runner import Resources
from tagbench.grid.scheduling import estimates
from tagbench.store import load

SOURCE = "pangenome:length=300,species=2,genomes=3"
TIMES = ["encode_s", "decode_s", "access_ns", "access_ns_low", "access_ns_high", "peak_bytes"]


def test_both_builders_give_the_same_cells(measured, plugin, tmp_path):
    grid = {"arrays": ["sa", "column"], "plugins": [plugin("whole")], "patterns": [8]}
    grid["codecs"] = ["rle", "delta+whole", "lf", "locate"]
    runs = [measured(tmp_path / build, SOURCE, build=build, **grid) for build in ("sort", "parse")]
    assert [run.info["datasets"][SOURCE]["build"] for run in runs] == ["sort", "parse"]
    assert set(runs[0].table["status"]) == {"ok"}
    assert runs[0].table.drop(columns=TIMES).equals(runs[1].table.drop(columns=TIMES))
    assert runs[0].queries["mean_answers"].equals(runs[1].queries["mean_answers"])
    assert not (tmp_path / "parse/.tagbench/kept").exists()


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
        raise KeyboardInterrupt

    grid = {"arrays": ["da"], "codecs": ["rle"], "build": "parse"}
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("tagbench.grid.scheduling.jobs.read_cell", stop)
        measured(tmp_path, SOURCE, **{**grid, "arrays": ["da", "sa"]})
    kept = {file.suffix: file for file in (tmp_path / ".tagbench/kept").iterdir()}
    assert (kept.keys(), len(load(tmp_path).table)) == ({".parse", ".exam", ".bytes"}, 0)
    for job in "describe_array", "code_cell":
        monkeypatch.setattr(f"tagbench.grid.scheduling.jobs.{job}", stop)
    assert measured(tmp_path, SOURCE, **grid).table["access_ns"][0] > 0


def test_making_a_stream_is_not_the_codecs_time(monkeypatch):
    now = [0.0]

    def stopwatch():
        began = now[0]
        return lambda: now[0] - began

    def source():
        for chunk in range(1, 4):
            now[0] += 100
            yield chunk

    def codec():
        for chunk in CLOCK.aside(source):
            now[0] += chunk

    monkeypatch.setattr("tagbench.grid.measuring.timing.stopwatch", stopwatch)
    assert CLOCK.time(codec)[1] == pytest.approx(6)


def test_progress_moves_inside_a_cell(tmp_path, monkeypatch):
    ticks = iter(range(0, 100, 2))
    monkeypatch.setattr(progress, "monotonic", lambda: next(ticks))
    file = tmp_path / "progress"
    stage = progress.Progress(file, "decoding", 10, 0.5, 1)
    seen = [progress.read(file) for _ in stage.counting([range(4)] * 3)]
    assert seen == [(0.7, "decoding 40%"), (0.9, "decoding 80%"), (1, "decoding 20% of pass 2")]


def test_equal_datasets_may_build_their_parse_at_once(measured, tmp_path):
    grid = {"arrays": ["da"], "codecs": ["packed"], "seeds": [0, 1], "build": "parse"}
    table = measured(tmp_path, "toy", resources=Resources(jobs=2), **grid).table
    assert list(table["status"]) == ["ok", "ok"]
