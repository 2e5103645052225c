import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tarfile

import numpy as np
import pytest
import zstandard

from tagbench.datasets import InputError

VALUES = np.random.default_rng(0).integers(0, 10**6, 100_000).astype("<u4")
RAW = VALUES[:2000].tobytes()
FASTA = b">a\nACGTACGT\n>b\nACGTACGA\n"
UNDER_A_LIMIT = """
import resource, sys, psutil
from pathlib import Path
from tagbench.arrays.own.reading import read_array
from tagbench.datasets import Options
resource.setrlimit(resource.RLIMIT_AS, [psutil.Process().memory_info().vms + 2**30] * 2)
read_array(Path(sys.argv[1]), None, Options())
"""


@pytest.mark.parametrize("module", [gzip, bz2, lzma, zstandard])
def test_compressed(module, read):
    array = read(module.compress(VALUES.tobytes()), "da.u32.gz")
    assert (array.name, array.notes) == ("da", [])
    assert np.array_equal(array.values, VALUES)
    with pytest.raises(InputError, match="truncated or damaged"):
        read(module.compress(RAW)[:-9], "da.gz", "u32")


def test_a_cut_stream_is_damage_whatever_its_name(read):
    with pytest.raises(InputError, match="truncated or damaged"):
        read(gzip.compress(RAW)[:4000], "x", "u32")


def test_the_size_limit_is_for_what_is_unpacked(read):
    assert len(read(RAW, "x.u32", max_size=10).values) == 2000
    with pytest.raises(InputError, match="--max-size"):
        read(gzip.compress(RAW), "x.u32.gz", max_size=7000)


@pytest.mark.parametrize(
    ("start", "doubt"),
    [
        (b"\x1f\x8b\x08\0", "starts like gzip"),
        (b"\x28\xb5\x2f\xfd", "starts like zstd"),
        (b"\x50\x2a\x4d\x18", "starts like zstd"),
        (b"\x5d\0\0\0", "starts like an archive"),
        (b">a\nA", None),
        (b"1\n2\n", None),
        (b"\xff\xfe\0\0", None),
        (b"1\0\n\0" * 2, None),
    ],
)
def test_raw_integers_that_only_start_like_something_else(start, doubt, read):
    for content, name in (start + RAW, "x"), (gzip.compress(start + RAW), "x.gz"):
        array = read(content, name, "uint32")
        assert array.values.astype("<u4").tobytes() == start + RAW
        assert [doubt in note for note in array.notes] == ([True] if doubt else [])


@pytest.mark.parametrize("dtype", ["uint8", "uint32"])
@pytest.mark.parametrize(
    "content",
    [
        FASTA,
        gzip.compress(FASTA, mtime=0),
        FASTA.decode().encode("utf-16"),
        b"<html>\n<p>\n\n",
        b"y\n" * 2,
    ],
    ids=["fasta", "gzip", "utf-16", "html", "list"],
)
def test_what_is_plainly_something_else(content, dtype, read, tmp_path):
    (tmp_path / "y").touch()
    assert read(content, dtype=dtype) is None


@pytest.mark.parametrize("text", ["ACG$T\nAC", ">>?@\nA%[", "Слово\n" * 4])
def test_letters_may_be_single_bytes_but_no_wider_integers(text, read):
    array = read(text, dtype="uint8")
    assert array.values.tolist() == list(text.encode())
    assert "looks like a text; assumed" in array.notes[0]
    assert read(text, dtype="uint32") is None


def test_an_archive_is_refused_and_an_ending_is_believed(read):
    with tarfile.open(fileobj=(stored := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a"))
    with pytest.raises(InputError, match=r"a tar archive.*ending such as \.u32"):
        read(stored.getvalue(), dtype="uint32")
    for content in stored.getvalue(), FASTA, np.array([64, 5], "<u8").tobytes():
        array = read(content, "x.u32")
        assert (len(array.values), "assumed" in array.notes[0]) == (len(content) // 4, True)


def test_an_ending_and_the_flag_must_agree_in_width(read):
    assert read(b"\0\0\0\1", "x.u32", ">i4").values.tolist() == [1]
    with pytest.raises(InputError, match="name says uint32, but --dtype u16 means uint16"):
        read(RAW, "x.u32", "u16")
    assert "u8 means uint64" in read(RAW, "x", "u8").notes[0]


def test_a_sound_file_that_passes_ulimit(tmp_path):
    np.lib.format.open_memmap(tmp_path / "big.npy", "w+", np.int32, (3 << 28,))  # a sparse file
    command = [sys.executable, "-P", "-c", UNDER_A_LIMIT, tmp_path / "big.npy"]
    error = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert "big.npy: memory ran out while reading it (`ulimit -v` is" in error.splitlines()[-1]
