import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest

from tagbench import datasets
from tagbench.arrays import Arrays
from tagbench.arrays.own.reading import read_array
from tagbench.kernels.streams import Stream
from tagbench.store import array_files

SOURCE = "periodic:period=1000,copies=70"  # longer than one chunk
READ_WITH_SDSL = """
#include <sdsl/int_vector.hpp>
int main(int, char** argv) {
    sdsl::int_vector<> values;
    if (!sdsl::load_from_file(values, argv[1])) return 1;
    for (auto value : values) std::cout << value << "\\n";
}
"""


@pytest.mark.parametrize(("form", "name"), [("npy", "sa.npy"), ("raw", "sa.i32")])
def test_exports_come_back(form, name, cli, tmp_path):
    assert cli("arrays", SOURCE, "--array=sa", "--format", form, "--out", tmp_path)[0] == 0
    sa = Arrays(datasets.load(SOURCE))["sa"]
    saved = np.load(tmp_path / name) if form == "npy" else np.fromfile(tmp_path / name, "<i4")
    assert np.array_equal(saved, sa)
    assert np.array_equal(read_array(tmp_path / name, None, datasets.Options()).values, sa)


def test_sdsl_reads_our_export(cli, tmp_path):
    (tmp_path / "read.cpp").write_text(READ_WITH_SDSL)
    build = ["g++", "read.cpp", "-lsdsl", "-o", "read"]
    if not shutil.which("g++") or subprocess.run(build, cwd=tmp_path, check=False).returncode:
        pytest.skip("needs g++ and libsdsl-dev")
    assert cli("arrays", SOURCE, "--format=sdsl", "--out", tmp_path)[0] == 0
    arrays = Arrays(datasets.load(SOURCE))
    for name in arrays.names():
        printed = subprocess.check_output([tmp_path / "read", tmp_path / f"{name}.sdsl"])
        assert list(map(int, printed.split())) == arrays[name].tolist()


@pytest.mark.parametrize("form", ["npy", "raw", "sdsl"])
def test_both_builders_export_the_same_files(form, cli, tmp_path):
    for build in "sort", "parse":
        flags = ["--format", form, "--build", build, "--out", tmp_path / build]
        assert cli("arrays", SOURCE, *flags)[0] == 0
    by_sort, by_parse = (
        {file.name: file.read_bytes() for file in (tmp_path / build).iterdir()}
        for build in ("sort", "parse")
    )
    assert len(by_sort) >= 7
    assert by_sort == by_parse


def test_a_file_does_not_depend_on_the_chunks(tmp_path):
    values = np.arange(200) * 2**33 + 1
    stream = Stream(200, 1, int(values[-1]), lambda: iter(np.split(values, [1, 70])))
    assert np.array_equal(np.load(array_files.write(stream, tmp_path, "x", "npy")), values)
    assert array_files.write(stream, tmp_path, "x", "raw").name == "x.i64"
    data = array_files.write(stream, tmp_path, "x", "sdsl").read_bytes()
    assert (int.from_bytes(data[:8], "little"), data[8]) == (200 * 41, 41)
    assert int.from_bytes(data[9:], "little") == sum(int(v) << 41 * i for i, v in enumerate(values))


def test_what_the_disk_cannot_hold_is_refused_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=100))
    with pytest.raises(OSError, match="No space left on device: 180 bytes are needed, and 100 are"):
        array_files.write(np.arange(45), tmp_path, "x", "npy")
    assert not list(tmp_path.iterdir())
