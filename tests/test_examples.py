"""The C++ example keeps the contract, and is measured like any other codec."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tagbench.store.results import load

EXAMPLES = Path(__file__).parents[1] / "docs/examples"

pytestmark = pytest.mark.skipif(
    not (shutil.which("g++") and Path("/usr/include/sdsl").is_dir()),
    reason="needs g++ and libsdsl-dev",
)


def test_a_cpp_structure_joins_the_race(tmp_path):
    def tagbench(words):
        command = [sys.executable, "-P", "-m", "tagbench", *words.split(), "--plugin=sd_runs.py"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    for name in "sd_runs.py", "sd_runs.cpp":
        shutil.copy(EXAMPLES / name, tmp_path)
    tagbench("check-codec sd_runs")
    tagbench("run toy --codec sd_runs --array column --patterns 4 --out out --no-report")
    run = load(tmp_path / "out")
    assert list(run.table["status"]) == ["ok"]
    assert list(run.table["added_bytes"]) == list(run.table["bytes"])
    answered = run.queries[run.queries["status"] == "ok"]
    assert set(answered["query"]) == {"values", "distinct", "extremes"}
