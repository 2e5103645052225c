"""From a spec to a codec, and external programs."""

import sys

import numpy as np
import pytest

from tagbench import codecs
from tagbench.codecs import pcodec
from tagbench.codecs.framework import registry
from tagbench.codecs.framework.external import external


def test_each_stage_gets_its_own_parameters():
    codec = codecs.get("delta:block=8+zstd:level=3,block=100")
    assert (codec.interval, codec.inner.level, codec.inner.block) == (8, 3, 100)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("repiar", "did you mean repair"),
        ("", "unknown codec ''"),
        ("zstd:levle=3", "did you mean level.*it takes level=19, block=0"),
        ("zstd:level=high", "level must be an integer"),
        ("zstd:level=99", "from 1 to 22"),
        ("zstd:level=1,level=2", "give level once"),
        ("repair:mode=quick", "exact or fast"),
        ("zstd+rle", "zstd gives bytes"),
        ("rle:model=context+zstd", "can only be the last stage"),
        ("delta+lf", "must stand alone"),
    ],
)
def test_bad_specs(spec, message):
    with pytest.raises(codecs.CodecError, match=message):
        codecs.get(spec)


def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setattr(pcodec, "find_spec", lambda name: None)
    with pytest.raises(codecs.CodecError, match="pip install pcodec"):
        codecs.get("pcodec")


def test_a_registered_codec_ends_a_chain_and_keeps_its_name(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})

    @codecs.register
    class Mine(codecs.Codec):
        name = "mine"

        def encode(self, values):
            return values.astype("<i8").tobytes()

        def decode(self, data):
            return np.frombuffer(data, "<i8")

    chain = codecs.get("rle+delta+mine")
    assert chain.decode(chain.encode(np.array([5, 5, -2]))).tolist() == [5, 5, -2]
    for name in "mine", "rle":
        with pytest.raises(codecs.CodecError, match="is taken"):
            codecs.register(type("Other", (Mine,), {"name": name}))


def python(program, *arguments):
    return [sys.executable, "-P", "-c", f"import shutil, sys; {program}", *arguments]


def test_an_external_program_gets_raw_integers_and_no_shell(tmp_path):
    copy = python("shutil.copy(*sys.argv[1:3])", "{input}", "{output}", f"$(touch {tmp_path}/x)")
    codec = external("copy", copy, ["cat"], "uint16")()
    assert codec.encode(np.array([1, 258])) == b"\x01\0\x02\x01"
    assert codec.decode(b"\x01\0\x02\x01").tolist() == [1, 258]
    assert not (tmp_path / "x").exists()
    with pytest.raises(codecs.NotApplicable, match="too narrow"):
        codec.encode(np.array([-1]))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (["no-such-program"], "cannot run no-such-program"),
        (python("sys.exit('bad block')"), "exited with status 1: bad block"),
        (python("pass", "{output}"), "wrote no {output}"),
    ],
)
def test_a_failing_program_is_named(command, message):
    with pytest.raises(codecs.CodecError, match=message):
        external("broken", command, ["cat"])().encode(np.arange(3))
