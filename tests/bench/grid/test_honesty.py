"""A codec's own word is no measurement, and classes registered in Python reach the workers."""

import subprocess
import sys

import numpy as np
import pytest

from tagbench import codecs
from tagbench.arrays import tags
from tagbench.codecs.framework import registry
from tagbench.datasets import InputError
from tagbench.grid.contract import check_codec

STASH = "import tempfile\npath = {}\nnp.save(path, values)\nreturn path.encode()"
FETCH = "return np.load(data.decode())"
OTHERS = """
import functools, pathlib, zlib
import numpy as np
from tagbench import codecs

def work():
    sum(range(10**6))

class Zipped(codecs.Codec):
    name = "zipped"

    def encode(self, values):
        assert pathlib.Path("settings").read_text() == "mine"
        return zlib.compress(values.astype("<i8").tobytes())

    def decode(self, data):
        assert pathlib.Path("../project/settings").read_text() == "mine"
        return np.frombuffer(zlib.decompress(data), "<i8")

class Memoised(Zipped):
    name = "memoised"
    known = {}

    def encode(self, values):
        if (key := int(values.sum())) not in self.known:
            work()
            self.known[key] = super().encode(values)
        return self.known[key]

    @staticmethod
    @functools.lru_cache
    def decode(data):
        work()
        return Zipped().decode(data)

class Twin(Memoised):
    name = "twin"

class Lazy(codecs.Reader):
    def __init__(self, decode, data):
        self.decode, self.data = decode, data

    nbytes = property(lambda self: len(self.data))
    at = lambda self, positions: self.decode(self.data)[positions]
    range = lambda self, start, stop: self.decode(self.data)[start:stop]

class Modest(Memoised):
    name = "modest"

    def open(self, data):
        return Lazy(self.decode, data)

class Credit(Zipped):
    name = "credit"

    def breakdown(self, data):
        return codecs.Breakdown({"all": len(data) + 1, "credit": -1})
"""


def test_no_codec_is_taken_at_its_word(measured, plugin, tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    (tmp_path / "project/settings").write_text("mine")
    (tmp_path / "others.py").write_text(OTHERS)
    np.save(tmp_path / "values.npy", np.arange(80_000) % 7)
    places = {
        "temporary": "tempfile.mkdtemp() + '/a.npy'",
        "working": "'a.npy'",
        "elsewhere": "str(HERE / 'a.npy')",
    }
    plugins = [plugin(name, STASH.format(place), FETCH) for name, place in places.items()]
    stash = {"name": "program", "encode": ["sh", "-c", "cat > left"], "decode": ["cat", "left"]}
    reasons = {
        **dict.fromkeys(("zipped", "memoised", "twin"), None),
        **dict.fromkeys(("temporary", "working"), "decode: FileNotFoundError"),
        "elsewhere": "only bytes may pass",
        "program": "decode: program: cat exited",
        "modest": "access: its reader claims",
        "credit": "the breakdown's credit is -1",
    }
    grid = {"plugins": [*plugins, str(tmp_path / "others.py")], "external": [stash]}
    run = measured(tmp_path / "out", tmp_path / "values.npy", codecs=list(reasons), **grid)
    rows = run.table.set_index("codec")
    for name, reason in reasons.items():
        assert rows.loc[name, "status"] == ("error" if reason else "ok"), rows.loc[name, "reason"]
        assert not reason or reason in rows.loc[name, "reason"]
    # No machine adds a million numbers in Python in a millisecond, and a cache hit takes far less.
    assert (rows.loc[["memoised", "twin"], ["encode_s", "decode_s"]] > 1e-3).all(axis=None)
    assert [file.name for file in (tmp_path / "project").iterdir()] == ["settings"]


def test_check_codec_hides_the_encoders_files(plugin):
    stash = plugin("stash", STASH.format("tempfile.mkdtemp() + '/a.npy'"), FETCH)
    failed = [finding.name for finding in check_codec("stash", [stash]) if not finding.passed]
    assert "decodes in a fresh process" in failed


CELL = """
import numpy as np
from tagbench import arrays, codecs
from tagbench.codecs.parts import kernel, load_packed, pack, packed_at

@kernel
def unpack(packed, n):
    out = np.empty(n, np.int64)
    for i in range(n):
        out[i] = packed_at(packed, i)
    return out

@codecs.register
class Mine(codecs.Codec):
    name = "mine"

    def encode(self, values):
        return bytes(SIZE) + pack(values)

    def decode(self, data):
        return unpack(load_packed(data[SIZE:], 45), 45)

@arrays.register
class Cycle(arrays.Tag):
    name = "cycle"

    def values(self, collection):
        return np.arange(collection.n) % SIZE
"""


def test_a_notebooks_cell_can_be_run_again(measured, tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    monkeypatch.setattr(tags, "_registered", {})
    notebook = {"__name__": "__main__"}
    for size in 1, 4:
        exec(CELL.replace("SIZE", str(size)), notebook)
        table = measured(tmp_path, "toy", arrays=["cycle"], codecs=["mine"]).table
        expected = size + len(notebook["pack"](np.arange(45) % size))
        assert table["bytes"].tolist() == [expected], table["reason"]


def test_a_script_needs_no_guard(tmp_path):
    run = """
import tagbench, tagbench.report
tagbench.report.write = lambda *_: None  # drawing takes longer than the run
print(tagbench.run("toy", arrays=["cycle"], codecs=["mine"], jobs=1)["status"].tolist())
"""
    (tmp_path / "script.py").write_text(CELL.replace("SIZE", "2") + run)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert done.stdout == b"['ok']\n", done.stderr


def test_a_class_that_cannot_travel_is_refused_only_if_it_is_used(measured, tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    members = {"name": "stuck", "encode": 0, "decode": 0, "state": (i for i in range(3))}
    codecs.register(type("Stuck", (codecs.Codec,), members))
    with pytest.raises(InputError, match=r"stuck cannot be sent.*`plugins`"):
        measured(tmp_path, "toy", codecs=["delta+stuck"])
    assert measured(tmp_path, "toy", arrays=["da"], codecs=["rle"]).table["status"][0] == "ok"


def test_names_that_differ_in_case_share_no_file(tmp_path, monkeypatch):
    (tmp_path / "probe").touch()
    if not (tmp_path / "PROBE").exists():
        assert tags.file_stem("LCP", tmp_path) == "LCP"
        monkeypatch.setattr(tags, "_ignores_case", lambda folder: True)
    stems = [tags.file_stem(name, tmp_path) for name in ("lcp", "LCP", "Lcp")]
    assert (stems[0], len({stem.lower() for stem in stems})) == ("lcp", 3)
