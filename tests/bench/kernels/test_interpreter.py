"""Under NUMBA_DISABLE_JIT=1 kernels run as Python, and give what they give when compiled."""

import os
import subprocess
import sys

from tagbench import codecs, datasets
from tagbench.arrays import Arrays
from tagbench.codecs.framework.registry import built_in

PROGRAM = """
import sys
import numpy as np
from tagbench import codecs, datasets
from tagbench.arrays import Arrays

arrays = Arrays(datasets.load("toy"), build="parse")
sa, index = arrays["sa"], codecs.Index(arrays["bwt"], arrays["sa"])
for spec in sys.argv[1:]:
    codec = codecs.get(spec)
    data = codec.encode(sa, *[index] * isinstance(codec, codecs.IndexCodec))
    assert np.array_equal(codec.decode(data), sa), spec
    if reader := codec.open(data):
        assert np.array_equal(reader.at(np.arange(45)), sa), spec
        assert np.array_equal(reader.distinct(np.array([3]), np.array([40]))[0], np.sort(sa[3:40]))
    print(data.hex())
"""
VARIANTS = ["rle:model=context", "delta:model=context", "delta+repair", "locate:form=move"]


def test_every_codec_gives_the_same_bytes():
    specs = [*built_in(), *VARIANTS]
    command = [sys.executable, "-P", "-W", "error::RuntimeWarning", "-c", PROGRAM, *specs]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    arrays = Arrays(datasets.load("toy"))
    index = codecs.Index(arrays["bwt"], arrays["sa"])
    for spec, interpreted in zip(specs, done.stdout.split(), strict=True):
        codec = codecs.get(spec)
        compiled = codec.encode(index.sa, *[index] * isinstance(codec, codecs.IndexCodec))
        assert interpreted == compiled.hex(), spec


def test_a_run_works(measured, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # the workers read it
    table = measured(tmp_path, "toy", arrays=["da"], codecs=["rle", "delta+repair"]).table
    assert list(table["status"]) == ["ok", "ok"]
