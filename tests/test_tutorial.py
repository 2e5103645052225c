"""The tutorial's commands run as written, and do what it says."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tagbench import store

DOCS = Path(__file__).parents[1] / "docs"
PAGE = (DOCS / "tutorial.md").read_text("utf-8")


def test_the_tutorial(tmp_path, monkeypatch):
    codec, notebook = re.findall(r"```python\n(.*?)```", PAGE, re.S)
    (tmp_path / "steps.py").write_text(codec)
    shutil.copy(DOCS / "examples/runs.py", tmp_path)
    assert len(codec.splitlines()) <= 20
    commands = "".join(re.findall(r"```sh\n(.*?)```", PAGE, re.S)).splitlines()
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for command in commands:
        done = subprocess.run(
            command, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == (1 if command == commands[-1] else 0), done.stderr
    assert "grew" in done.stdout
    assert "codec changed" in done.stdout
    assert (tmp_path / "rabies/plots/families.png").is_file()
    assert "& steps &" in (tmp_path / "families.tex").read_text()

    monkeypatch.chdir(tmp_path)
    names = {}
    exec(notebook, names)
    curves = {line.get_label(): len(line.get_xdata()) for line in names["ax"].lines}
    assert {"runs, by b": 5, "repair, by form": 2, "zstd, by block": 3}.items() <= curves.items()
    assert (tmp_path / "retouched.pdf").read_bytes() != (tmp_path / "curves.pdf").read_bytes()

    whole = store.load(tmp_path / "rabies").table.query("d == 372").set_index(["array", "codec"])
    da, column = whole.loc["da"].bytes, whole.loc["column"].bytes
    assert 5 * max(da["repair"], da["zstd"]) < min(da["rle"], da["delta"])
    assert 5 * column[["rle", "delta", "delta+repair", "zstd"]].max() < column["packed"]
