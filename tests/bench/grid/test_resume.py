"""What a second run in the same folder reuses, redoes and keeps."""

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
