"""Readers in a run: their times, their answers, and their faults."""

import textwrap

import numpy as np
import pytest

from tagbench.codecs import Reader
from tagbench.grid.measuring import reader_timing, rounds
from tagbench.grid.runner import Resources
from tagbench.queries.answers import AnswerCollector
from tagbench.queries.patterns import Intervals
from tagbench.store import load

READER = """
import numpy as np
from tagbench import codecs

class Plain(codecs.Reader):
    def __init__(self, data):
        self.values = self.ranges = np.frombuffer(data, "<i8")  # as released plugins may
    nbytes = property(lambda self: self.values.nbytes)
    def at(self, positions): return self.values[positions]
    def range(self, start, stop): return self.values[start:stop]

class Unsorted(Plain):
    def distinct(self, starts, stops):
        values, offsets = super().distinct(starts, stops)
        return values[::-1], offsets

class Shifted(Plain):
    def __init__(self, data):
        self.values = np.frombuffer(data, "<i8")
    def ranges(self, starts, stops):
        return np.roll(super().ranges(starts, stops), 1)

class Stuck(Plain):
    def at(self, positions): __import__("time").sleep(600)

class Modest(Plain):
    bwt_bytes = 10**6

def codec(reader, base):
    class Made(base):
        name = reader.__name__.lower()
        def encode(self, values, index=None): return values.astype("<i8").tobytes()
        def decode(self, data): return np.frombuffer(data, "<i8")
        def open(self, data): return reader(data)
    return Made

A, B = codec(Plain, codecs.Codec), codec(Unsorted, codecs.Codec)
C = codec(Modest, codecs.IndexCodec)
D, E = codec(Shifted, codecs.Codec), codec(Stuck, codecs.Codec)
"""


def test_each_cell_has_a_verified_row_for_each_length_and_query(measured, tmp_path):
    (tmp_path / "readers.py").write_text(textwrap.dedent(READER))
    specs = ["plain", "unsorted", "modest", "zstd", "locate", "shifted"]
    grid = {"arrays": ["da"], "codecs": specs, "plugins": [str(tmp_path / "readers.py")]}
    run = measured(tmp_path / "out", "toy", patterns=[8, 10], resources=Resources(jobs=2), **grid)
    cells = run.table.set_index("codec")
    assert list(cells["status"]) == ["ok", "mismatch", "error", "ok", "ok", "mismatch"]
    assert cells["bytes"]["unsorted"] == cells["bytes"]["modest"] == 8 * 45
    assert "ranges, on patterns of 8, gave a wrong answer" in cells["reason"]["shifted"]
    assert "distinct, on patterns of 8" in cells["reason"]["unsorted"]
    assert "bwt_bytes" in cells["reason"]["modest"]
    assert cells["added_bytes"]["plain"] == cells["access_bytes"]["plain"] == 8 * 45
    assert len(run.queries) == len(specs) * 2 * 3
    timed = run.queries[run.queries["status"] == "ok"]
    assert set(zip(timed["codec"], timed["pattern_length"], strict=True)) == {
        ("plain", 8),
        ("locate", 8),
    }
    assert ((timed["ns_low"] <= timed["ns"]) & (timed["ns"] <= timed["ns_high"])).all()
    # Of the five windows of 8 letters, two are GATTAGAT, and the others occur once.
    assert list(timed["mean_rows"]) == [pytest.approx(7 / 5, abs=0.03)] * 6


def test_reads_are_the_patterns_and_other_reads_are_measured_again(measured, tmp_path):
    reads = tmp_path / "reads.fq"
    grid = {"arrays": ["da"], "codecs": ["rle"], "reads": str(reads), "patterns": [4]}
    found = []
    for read in "CCGATTCC", "TACATNGATA":
        reads.write_text(f"@read\n{read}\n+\n{'I' * len(read)}\n")
        queries = measured(tmp_path / "out", "toy", **grid).queries
        found.append((queries["patterns"][0], queries["mean_rows"][0]))
    assert found == [(1, 3), (2, 3)]
    assert (tmp_path / "out/earlier/1/queries.csv").exists()


def test_a_reader_that_times_out_keeps_its_size_and_is_tried_again(cli, caplog, tmp_path):
    (tmp_path / "readers.py").write_text(READER)
    flags = ["--array=da", "--codec=stuck", "--plugin", tmp_path / "readers.py", "--patterns=3"]
    for _ in range(2):
        status = cli("run", "toy", *flags, "--timeout=1", "--no-report", "--out", tmp_path / "out")[
            0
        ]
        run = load(tmp_path / "out")
        assert (status, *run.table.loc[0, ["status", "bytes"]]) == (1, "ok", 8 * 45)
        assert set(run.queries["status"]) == {"timeout"}
    assert caplog.text.count("has a size but no query times; access: no answer within") == 2
    assert "already measured" not in caplog.text


@pytest.mark.parametrize(("seconds_each", "patterns"), [(1e-6, 4096), (1e-3, 1024), (0.07, 64)])
def test_a_slow_reader_gets_less_work(seconds_each, patterns, monkeypatch):
    values, now = np.arange(5000), [0.0]

    class Slow(Reader):
        nbytes = 0

        def at(self, positions):
            now[0] += seconds_each * len(positions)
            return values[positions]

        def range(self, start, stop):
            now[0] += seconds_each
            return values[start:stop]

    def simulated(call):
        before = now[0]
        return call(), now[0] - before

    monkeypatch.setattr(reader_timing.CLOCK, "time", simulated)
    starts = np.arange(4096)
    collector = AnswerCollector(len(values), {9: Intervals(starts, starts + 1, starts)})
    list(collector.watch([values]))
    queried = reader_timing.time_reader(collector.answers(), {}, None, 1, Slow())
    assert [timing.patterns for timing in queried.queries] == [patterns] * 3
    times = [queried.access_ns.median, *(timing.ns.median for timing in queried.queries)]
    assert times == pytest.approx([seconds_each * 1e9] * 4)
    assert now[0] < 30  # on all patterns, the slowest would take half an hour


def simulated_access_ns(monkeypatch, call_ns, position_ns, slow_call=None, repeats=None, n=5000):
    """The measured time of a reader with these costs. One call may stall for 0.1 s."""
    values, calls = np.arange(n), []

    class Plain(Reader):
        nbytes = 0

        def at(self, positions):
            calls.append(len(positions))
            return values[positions]

        def range(self, start, stop):
            return values[start:stop]

    def simulated(call):
        answer, stall = call(), 0.1 if len(calls) - 1 == slow_call else 0
        return answer, (call_ns + position_ns * calls[-1]) / 1e9 + stall

    monkeypatch.setattr(reader_timing.CLOCK, "time", simulated)
    monkeypatch.setattr(rounds, "reference_seconds", lambda: 1.0)
    collector = AnswerCollector(len(values), {})
    list(collector.watch([values]))
    queried = reader_timing.time_reader(collector.answers(), {}, None, repeats, Plain())
    return queried.access_ns.median


@pytest.mark.parametrize("repeats", [None, 3])
@pytest.mark.parametrize("position_ns", [5, 40, 300, 1600])
@pytest.mark.parametrize("call_ns", [10_000, 35_000, 90_000])
def test_the_cost_of_a_call_is_at_most_a_tenth_of_access(
    call_ns, position_ns, repeats, monkeypatch
):
    measured = simulated_access_ns(monkeypatch, call_ns, position_ns, repeats=repeats)
    assert 0.9 * measured <= position_ns < measured


def test_a_slow_reader_of_a_larger_array_gets_thousands_of_positions(monkeypatch):
    """On a few hundred, its structure would still be on its way into the processor's cache."""
    measured = simulated_access_ns(monkeypatch, 20_000, 1600, n=300_000)
    assert measured == pytest.approx(1600 + 20_000 / 2048)


def test_a_reader_that_decodes_everything_in_each_call_gets_no_large_batch(monkeypatch):
    assert simulated_access_ns(monkeypatch, 2_000_000, 0) == pytest.approx(2_000_000 / 16)


@pytest.mark.parametrize("slow_call", range(1, 13))
def test_one_slow_moment_does_not_pass_the_cost_of_a_call_for_access(slow_call, monkeypatch):
    assert 5 < simulated_access_ns(monkeypatch, 10_000, 5, slow_call) < 5.5


TWO = ">a\n{0}\n>b\n{0}\n".format("GATTACAGGCTTAACCGTAGCTAGGATCCATGCATTCGAC")


def test_several_files_of_reads_and_reads_that_match_nothing(cli, caplog, tmp_path):
    reads = {"1": "GATTACAGGCTTAACCGTAGCTAG", "2": "AACCGTAGCTAGGATCCATGCATTCGAC", "x": "AC" * 15}
    for name, read in reads.items():
        (tmp_path / name).write_text(f">r\n{read}\n")
    (tmp_path / "two.fa").write_text(TWO)
    flags = [
        "--array=da",
        "--codec=packed",
        "--patterns=15",
        "--no-report",
        "--out",
        tmp_path / "o",
    ]
    cli("run", tmp_path / "two.fa", *flags, "--reads", tmp_path / "1", "--reads", tmp_path / "2")
    run = load(tmp_path / "o")
    assert run.queries[["patterns", "few_patterns"]].values.tolist() == [[2, 1]] * 3
    assert run.info["datasets"]["two"]["reads_from"] == ["1", "2"]
    assert "no query was timed" not in caplog.text
    assert cli("run", tmp_path / "two.fa", *flags, "--reads", tmp_path / "x")[0] == 0
    assert caplog.text.count("two: no read matched the text over 15 letters or more, so no") == 1
