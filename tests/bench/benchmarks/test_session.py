"""`tagbench benchmark`. It starts pytest, so these tests give it a process of its own."""

import json
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import pytest

BRIEFLY = "--benchmark-max-time=0", "--benchmark-min-rounds=1"


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTEST_XDIST_WORKER", False)  # pytest-benchmark times nothing under xdist

    def run(*arguments):
        words = [sys.executable, "-P", "-m", "tagbench", "benchmark", *arguments]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)

    return run


def timed(file):
    return {each["fullname"]: each for each in json.loads(file.read_text())["benchmarks"]}


def test_times_are_saved_and_compared_inside_another_project(command, plugin, tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-option")
    (tmp_path / "conftest.py").write_text("raise RuntimeError")
    (tmp_path / "test_theirs.py").write_text("raise RuntimeError")
    words = "toy", "--array=sa", "--plugin", plugin("raw"), "--codec=raw"
    saving = "--benchmark-autosave", "--benchmark-json", "times.json"
    done = command(*words, "--codec=zstd:block=8,16", "--", *BRIEFLY, *saving)
    assert done.returncode == 0, done.stdout + done.stderr
    times = timed(tmp_path / "times.json")
    assert set(times) == {
        f"speed.py::test_{work}[toy-sa-{spec}]"
        for work in ("encode", "decode", "access")
        for spec in ("raw", "zstd:block=8", "zstd:block=16")
        if (work, spec) != ("access", "raw")
    }
    info = times["speed.py::test_decode[toy-sa-raw]"]["extra_info"]
    assert (info["n"], info["d"], info["bytes"]) == (45, 5, 45 * 8)

    plugin("raw", encode="time.sleep(0.2)")
    done = command(
        *words, "--", *BRIEFLY, "--benchmark-compare", "--benchmark-compare-fail=min:0.1"
    )
    assert done.returncode == 1
    assert "test_encode[toy-sa-raw] (0001_" in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


def test_a_wrong_answer_fails_and_is_not_timed(command, plugin, tmp_path):
    wrong = plugin("wrong", decode="data = bytes(len(data))")
    with Path(wrong).open("a") as file:
        file.write("    def open(self, data): return codecs.get('packed').open(OTHER)\n")
        file.write("OTHER = codecs.get('packed').encode(np.zeros(45, int))\n")
    words = "toy", "--array=sa", "--plugin", wrong, "--codec=wrong", "--codec=packed"
    done = command(*words, "--", *BRIEFLY, "--benchmark-json=times.json")
    assert done.returncode == 1
    assert "3 failed, 3 passed" in done.stdout
    assert "decode gave 0 for 44, at index 0" in done.stdout
    assert [name for name in timed(tmp_path / "times.json") if "wrong" in name] == []


def test_the_default_is_every_codec_and_the_building_of_arrays(command):
    done = command("pangenome:length=200,species=2,genomes=8", "--", "--benchmark-disable", "-v")
    assert done.returncode == 0, done.stdout + done.stderr
    passed = [line for line in done.stdout.splitlines() if "PASSED" in line]
    for name in "lf", "packed", "repair", "sampled", "xz", "delta+rlz":
        assert any("test_decode[" in line and f"-column-{name}]" in line for line in passed)
    assert any("test_build[" in line and "-lcp]" in line for line in passed)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["toy", "--codec=zstd:level=1,99"], "level must be from 1 to 22"),
        (["toy", "--array=colum"], "did you mean 'column'"),
        (["toy", "--plugin=absent.py"], "no such plugin file"),
    ],
)
def test_bad_input_is_refused_before_pytest_starts(arguments, message, refusal):
    assert message in refusal("benchmark", *arguments)


def test_without_the_extra_one_line_says_what_to_install(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pytest_benchmark", None)
    assert "pip install 'tagbench[bench]'" in refusal("benchmark", "toy")


def test_installing_adds_no_plugin_to_pytest():
    assert distribution("tagbench").entry_points.groups == {"console_scripts"}
