"""What a second run in the same folder reuses, redoes and keeps."""

import sys
from pathlib import Path

import pytest

from tagbench import report
from tagbench.store import load


def test_an_edit_reruns_only_the_codecs_that_it_touches(measured, plugin, tmp_path):
    helper = tmp_path / "padding.py"
    helper.write_text("SIZE = 1\n")
    padded = plugin(
        "padded",
        "from padding import SIZE\nreturn bytes(SIZE) + values.astype('<i8').tobytes()",
        "data = data[-8 * 45 :]",
    )
    wrapper = plugin(
        "wrapper",
        "return codecs.get('padded').encode(values)",
        "return codecs.get('padded').decode(data)",
    )
    grid = {
        "arrays": ["sa"],
        "codecs": ["packed", "plain", "padded", "wrapper"],
        "plugins": [padded, wrapper, plugin("plain")],
    }
    first = measured(tmp_path / "out", "toy", **grid)
    assert measured(tmp_path / "out", "toy", **grid).table.equals(first.table)
    assert not (tmp_path / "out/earlier").exists()
    helper.write_text("SIZE = 7\n")
    second = measured(tmp_path / "out", "toy", **grid)
    assert (first.table["bytes"][2:].tolist(), second.table["bytes"][2:].tolist()) == (
        [361, 361],
        [367, 367],
    )
    assert second.table[:2].equals(first.table[:2])
    assert load(tmp_path / "out/earlier/1").table.equals(first.table)


FAR = """
import sys
sys.path.insert(0, "../lib")
import numba, numpy as np, far
from tagbench import arrays

@numba.njit(cache=True)
def padding():
    return far.size()

class Far(arrays.Tag):
    name = "far"

    def values(self, collection):
        return np.arange(collection.n) % padding()
"""


def test_an_edit_to_anything_that_a_codec_used_reruns_it(measured, plugin, tmp_path, monkeypatch):
    for folder in "lib", "work":
        (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    (tmp_path / "tag.py").write_text(FAR)
    script = tmp_path / "script"
    script.write_text(f'#!/bin/sh\ncat "{tmp_path}/lib/padding" -\n')
    script.chmod(0o755)
    sizes = {
        "compiled": "__import__('sys').modules['far'].size.py_func()",
        "lazy": "__import__('importlib').import_module('la' + 'te').SIZE",
        "table": "len(open('../lib/padding').read())",
    }
    encode = "return bytes({}) + values.astype('<i8').tobytes()"
    plugins = [plugin(n, encode.format(size), "data = data[-360:]") for n, size in sizes.items()]
    external = [
        {"name": "script", "encode": [str(script)], "decode": ["tail", "-c180"]},
        {"name": "cat", "encode": ["cat"], "decode": ["cat"]},
    ]
    grid = {"plugins": [*plugins, str(tmp_path / "tag.py")], "external": external}
    grid |= {"arrays": ["far"], "codecs": [*sizes, "script", "cat"]}

    def run_with(size):
        far = f"import numba\nsize = numba.njit(lambda: {size})\n"
        for name, text in ("far.py", far), ("late.py", f"SIZE = {size}"), ("padding", "x" * size):
            (tmp_path / "lib" / name).write_text(text)
        return measured(tmp_path / "out", "toy", **grid).table

    for size in 1, 3:
        table = run_with(size)
        assert table["bytes"].tolist() == [360 + size] * 3 + [180 + size, 180], table["reason"]
        assert (table["runs"] == 1).all() == (size == 1)
    again = measured(tmp_path / "out", "toy", **grid).table
    reused = (again["encode_s"] == table["encode_s"]).tolist()
    assert reused == [True, True, True, False, sys.platform == "linux"]


def test_each_kind_of_dependency_is_enough_alone(measured, plugin, tmp_path):
    (tmp_path / "lib").mkdir()
    lines = """
        sys.path.append(str(HERE / "lib"))
        import late
        return bytes(late.SIZE + len((HERE / "table").read_text())) + values.astype("<i8").tobytes()
    """
    grid = {"arrays": ["sa"], "codecs": ["user"]}
    grid["plugins"] = [plugin("user", lines, "data = data[-360:]")]
    (tmp_path / "table").write_text("")
    for file, text, size in (
        ("lib/late.py", "SIZE=1", 1),
        ("lib/late.py", "SIZE=2", 2),
        ("table", "x", 3),
    ):
        (tmp_path / file).write_text(text)
        assert measured(tmp_path / "out", "toy", **grid).table["bytes"].tolist() == [360 + size]


def test_a_new_library_version_reruns_its_codec(measured, plugin, tmp_path, monkeypatch):
    site = tmp_path / "site"
    (site / "shrink-1.dist-info").mkdir(parents=True)
    (site / "shrink.py").touch()
    monkeypatch.setenv("PYTHONPATH", str(site))
    grid = {"arrays": ["sa"], "codecs": ["packed", "user"]}
    grid["plugins"] = [plugin("user", "import shrink")]
    cells = []
    for version in "1.0", "1.1":
        (site / "shrink-1.dist-info/METADATA").write_text(f"Name: shrink\nVersion: {version}\n")
        run = measured(tmp_path / "out", "toy", **grid)
        assert run.info["codecs"]["user"]["libraries"]["shrink"] == version
        cells.append(run.table["cell"])
    assert (cells[0] == cells[1]).tolist() == [True, False]


def test_a_changed_input_is_measured_again(measured, tmp_path):
    fasta = tmp_path / "docs.fa"
    for content, r in (">a\nAAAAAA\n", 2), (">a\nACGTAC\n", 6):
        fasta.write_text(content)
        run = measured(tmp_path / "out", fasta, arrays=["bwt"], codecs=["packed"])
        assert run.table["r"].tolist() == run.table["runs"].tolist() == [r]


def test_a_damaged_record_is_measured_again(measured, tmp_path):
    first = measured(tmp_path, "toy", arrays=["sa"], codecs=["packed"])
    for record in tmp_path.glob(".tagbench/finished/*"):
        record.write_bytes(record.read_bytes()[:20])
    second = measured(tmp_path, "toy", arrays=["sa"], codecs=["packed"])
    assert second.table["bytes"].equals(first.table["bytes"])


def test_a_report_goes_with_the_results_that_it_shows(measured, tmp_path):
    report.write(measured(tmp_path, "toy", arrays=["da"], codecs=["rle"]), tmp_path)
    (tmp_path / "tables/sizes.tex").write_text("edited for the paper")
    measured(tmp_path, "toy", arrays=["sa"], codecs=["rle"])
    assert [path.name for path in tmp_path.glob("[tp]*/*")] == ["sizes.tex"]
    assert not (tmp_path / "report.html").exists()


def test_another_runs_results_and_users_files_are_kept(cli, caplog, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    grid = ["--array=sa", "--codec=packed", "--out", tmp_path]
    assert cli("run", "toy", *grid)[0] == 0
    first = (tmp_path / "results.csv").read_text()
    assert cli("run", "periodic:period=5,copies=2", *grid)[0] == 0
    assert "are now in" in caplog.text
    assert (tmp_path / "earlier/1/results.csv").read_text() == first
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["results.csv", "run.json", "report.html"])
def test_a_folder_with_foreign_files_in_the_way_is_refused(name, refusal, tmp_path):
    (tmp_path / name).write_text("{}")
    assert name in refusal("run", "toy", "--out", tmp_path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(name, "{}")]


def test_a_folder_that_cannot_be_written_is_refused(refusal):
    assert "cannot write here" in refusal("run", "toy", "--out", Path(__file__) / "out")


def test_an_edited_sheet_is_set_aside_and_an_untouched_one_is_not(measured, tmp_path):
    grid = {"arrays": ["da"], "codecs": ["packed", "zstd"], "patterns": [3]}
    for _ in range(2):
        measured(tmp_path, "toy", **grid)
    assert not (tmp_path / "earlier").exists()
    for number, name in enumerate(["results.csv", "queries.csv"], 1):
        edited = (tmp_path / name).read_bytes().replace(b",ok,", b",ok,1", 1)
        (tmp_path / name).write_bytes(edited)
        measured(tmp_path, "toy", **grid)
        assert (tmp_path / f"earlier/{number}" / name).read_bytes() == edited


def test_a_tag_made_from_names_is_measured_again_when_they_change(measured, tmp_path):
    (tmp_path / "tag.py").write_text(
        "import numpy as np\n"
        "from tagbench.arrays import Tag\n"
        "class Long(Tag):\n"
        "    name = 'long'\n"
        "    def values(self, c): return np.repeat(list(map(len, c.names)), c.lengths + 1)\n"
    )
    grid = {"arrays": ["long"], "codecs": ["packed"], "plugins": [str(tmp_path / "tag.py")]}
    runs = []
    for name in "b", "bb":
        (tmp_path / "in.fa").write_text(f">a\nAC\n>{name}\nAC\n")
        runs.append(measured(tmp_path / "out", tmp_path / "in.fa", **grid).table["runs"][0])
    assert runs == [1, 6]


def test_a_skipped_cell_goes_stale_with_what_its_codec_read(measured, plugin, tmp_path):
    lines = "if (HERE / 'verdict').read_text() == 'no': raise codecs.NotApplicable('no')"
    grid = {"arrays": ["da"], "codecs": ["picky"], "plugins": [plugin("picky", lines)]}
    for verdict, status in ("no", "skipped"), ("yes", "ok"):
        (tmp_path / "verdict").write_text(verdict)
        assert measured(tmp_path / "out", "toy", **grid).table["status"][0] == status
