import io
import sys
import threading

import numpy as np
import pytest

py7zr = pytest.importorskip("py7zr")

LETTERS = np.random.default_rng(0).choice(list(b"ACGT"), 1000).astype(np.uint8).tobytes() * 900
FASTA = b">a\n" + LETTERS


def packed(*contents, **settings):
    with py7zr.SevenZipFile(stored := io.BytesIO(), "w", **settings) as archive:
        for number, content in enumerate(contents):
            archive.writestr(content, f"folder/{number}")
    return stored.getvalue()


def test_an_archive_of_one_file_is_that_file(read):
    threads = threading.active_count()
    assert read(packed(FASTA)).letters.tobytes() == LETTERS
    assert threading.active_count() == threads


def test_refusals(refusal):
    whole, threads = packed(FASTA), threading.active_count()
    flipped = whole[:100] + bytes([whole[100] ^ 1]) + whole[101:]
    for damaged in whole[:-10], flipped:
        assert "sample.dat: the 7z data is truncated or damaged" in refusal(damaged)
    assert "--max-size" in refusal(whole, max_size=300_000)
    assert "unpack it with `7z x" in refusal(packed(b">a\nA", b">b\nC"))
    assert "needs a password" in refusal(packed(b">a\nA", password="x"))
    assert threading.active_count() == threads


def test_without_py7zr(refusal, monkeypatch):
    content = packed(b">a\nA")
    monkeypatch.setitem(sys.modules, "py7zr", None)
    assert "tagbench[7z]" in refusal(content)
