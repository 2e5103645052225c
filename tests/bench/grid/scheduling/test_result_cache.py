"""What a second run in the same folder reuses, redoes and keeps."""

import pytest

from tagbench.grid.scheduling import jobs
from tagbench.grid.scheduling.recorder import Recorder
from tagbench.store import load

TAG = """
import numpy as np, pathlib
from tagbench.arrays import Tag

class Cycle(Tag):
    name = "cycle"

    def values(self, collection):
        return np.arange(collection.n) % len(pathlib.Path(__file__).with_name("table").read_text())
"""
PADDED = "return bytes({}) + values.astype('<i8').tobytes()", "data = data[-360:]"


@pytest.fixture
def encoded(monkeypatch):
    """The array and the spec of each cell that is encoded from now on."""
    cells, encode = [], jobs.encode

    def noting(setup, job):
        cells.append((job.array, job.spec))
        return encode(setup, job)

    monkeypatch.setattr(jobs, "encode", noting)
    return cells


@pytest.fixture
def interrupted(measured, monkeypatch):
    """A run that is stopped just as its last cell has been recorded."""

    def run(*arguments, **settings):
        def record(recorder, cell, usual=Recorder.record):
            usual(recorder, cell)
            if recorder.recorded_cells == recorder.planned_cells:
                raise OSError("stopped")

        with monkeypatch.context() as patch, pytest.raises(OSError, match="stopped"):
            patch.setattr(Recorder, "record", record)
            measured(*arguments, **settings)

    return run


def test_users_code_is_measured_again_after_a_finished_run(measured, plugin, tmp_path, encoded):
    (tmp_path / "tag.py").write_text(TAG)
    table = tmp_path / "table"
    reads = plugin("reads", PADDED[0].format("len((HERE / 'table').read_text())"), PADDED[1])
    picky = plugin("picky", "if (HERE / 'table').read_text() == 'x': raise codecs.NotApplicable")
    grid = {"arrays": ["sa", "cycle"], "plugins": [reads, picky, str(tmp_path / "tag.py")]}
    grid["external"] = [
        {"name": "cat", "encode": ["cat", str(table), "-"], "decode": ["tail", "-c180"]}
    ]
    grid["codecs"] = {"sa": ["packed", "reads", "rle+picky", "cat"], "default": ["packed"]}
    for size in 1, 3:
        table.write_text("x" * size)
        encoded.clear()
        rows = measured(tmp_path / "out", "toy", **grid).table
        assert rows["bytes"][[1, 3]].tolist() == [360 + size, 180 + size]
        assert (rows["status"][2] == "skipped") == (rows["runs"][4] == 1) == (size == 1)
    assert sorted(spec for array, spec in encoded if array == "sa") == ["cat", "reads", "rle+picky"]
    assert ("cycle", "packed") in encoded
    assert load(tmp_path / "out/earlier/1").table["bytes"][1] == 361


@pytest.mark.parametrize("size", [1, 7])
def test_an_interrupted_run_resumes_only_while_the_plugins_are_unchanged(
    size, measured, interrupted, plugin, tmp_path, encoded, caplog
):
    (helper := tmp_path / "padding.py").write_text("SIZE = 1")
    padded = plugin("padded", "from padding import SIZE\n" + PADDED[0].format("SIZE"), PADDED[1])
    calls = (f"return codecs.get('padded').{call}" for call in ("encode(values)", "decode(data)"))
    grid = {"arrays": ["sa"], "codecs": ["packed", "padded", "wrapper"]}
    grid["plugins"] = [padded, plugin("wrapper", *calls)]
    interrupted(tmp_path / "out", "toy", **grid)
    assert "--rerun" not in caplog.text
    helper.write_text(f"SIZE = {size}")
    encoded.clear()
    assert list(measured(tmp_path / "out", "toy", **grid).table["bytes"][1:]) == [360 + size] * 2
    assert encoded == ([] if size == 1 else [("sa", "padded"), ("sa", "wrapper")])
    assert ("give --rerun" in caplog.text) == (size == 1)


@pytest.mark.parametrize("size", [1, 2])
def test_a_module_that_no_import_statement_names_counts_too(
    size, measured, interrupted, plugin, tmp_path, encoded
):
    (tmp_path / "late.py").write_text("SIZE = 1")
    late = plugin("late", PADDED[0].format("__import__('la' + 'te').SIZE"), PADDED[1])
    grid = {"arrays": ["sa"], "codecs": ["late"], "plugins": [late]}
    interrupted(tmp_path / "out", "toy", **grid)
    (tmp_path / "late.py").write_text(f"SIZE = {size}")
    assert measured(tmp_path / "out", "toy", **grid).table["bytes"][0] == 360 + size
    assert len(encoded) == size


def test_a_new_library_version_is_a_new_cell(measured, plugin, tmp_path, monkeypatch):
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


def test_a_rerun_of_a_part_keeps_the_rest(cli, tmp_path, encoded):
    sources = {"a": "toy", "c": "periodic:period=3"}
    tables = [f'[[dataset]]\nname = "{n}"\nsource = "{s}"\n' for n, s in sources.items()]
    (suite := tmp_path / "s.toml").write_text('codecs = ["packed", "xz"]\n' + "".join(tables))
    command = ["run", "--suite", suite, "--array=da", "--no-report", "--out", tmp_path / "out"]
    for flags, cells in ([], 4), (["--dataset=c", "--codec=xz", "--rerun"], 1), ([], 0):
        encoded.clear()
        assert (cli(*command, *flags)[0], len(encoded)) == (0, cells)
    assert len(load(tmp_path / "out").table) == 4


def test_an_interrupted_rerun_goes_on_as_a_rerun(cli, tmp_path, encoded, monkeypatch):
    def full(*_):
        raise OSError("the disk is full")

    command = ["run", "toy", "--array=da", "--codec=xz", "--no-report", "--out", tmp_path]
    cli(*command)
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "build", full)
        assert cli(*command, "--rerun")[0] == 2
    assert (cli(*command)[0], len(encoded)) == (0, 2)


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
