"""External programs as codecs."""

import json
import sys

import numpy as np
import pytest

from tagbench import codecs
from tagbench.codecs.contract.streams import check_streaming, cut
from tagbench.codecs.framework.external import external
from tagbench.codecs.framework.spec import configure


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


@pytest.mark.parametrize("dtype", ["int32", "narrowest"])
def test_an_external_program_streams(dtype, walk, streamed):
    codec = external("cat", ["cat"], ["cat", "{input}"], dtype)()
    check_streaming(codec, walk, None, codec.encode(walk))
    assert streamed(codec, cut(walk, [999])).endswith(walk.astype("<i4").tobytes())


def arguments(words, parameters, settings=""):
    """What the program gets for these words."""
    command = python("import json; print(json.dumps(sys.argv[1:]))", *words)
    codec = configure(external("echo", command, ["cat"], parameters=parameters), settings)
    return json.loads(codec.encode(np.arange(3)))


def test_a_parameter_takes_its_default_or_the_specs_value():
    words, defaults = ["-b{b}", "{rate}/{b}", "{fast}"], {"b": 64, "rate": 0.5, "fast": False}
    assert arguments(words, defaults) == ["-b64", "0.5/64", "false"]
    assert arguments(words, defaults, "b=16,fast=yes") == ["-b16", "0.5/16", "true"]
    with pytest.raises(codecs.CodecError, match="echo: b must be an integer, not 'big'"):
        arguments(words, defaults, "b=big")


@pytest.mark.parametrize("value", ["", "a b; 'c' $HOME *", "{input}{output}{b}", r"\1\g<0>", "é"])
def test_a_value_stays_one_argument(value):
    assert arguments(["{text}", "{b}"], {"text": "x", "b": 1}, f"text={value}") == [value, "1"]


def test_other_braces_are_plain_text():
    words = ["{b}", "{}", "{print $1}", "{{", "{0}", "{stdout}"]
    assert arguments(words, None) == words
    assert arguments([*words, "{{c}}"], {"c": 1}) == [*words, "{1}"]


@pytest.mark.parametrize(
    ("key", "default", "message"),
    [
        ("block-size", 1, "needs a name of letters"),
        ("_run", 1, "needs a name of letters"),
        *[(key, 1, "reserved name") for key in ("input", "name", "open", "words", "lambda")],
        ("b", [16, 64], r"cannot be \[16, 64\]: give one number"),
        ("unused", 1, "is in neither command: write {unused}"),
    ],
)
def test_a_bad_parameter_is_refused(key, default, message):
    command = ["mtf", "{b}" if key == "unused" else f"{{{key}}}"]
    with pytest.raises(codecs.CodecError, match=f"mtf: the parameter '{key}' .*{message}"):
        external("mtf", command, ["cat"], parameters={key: default})


def test_a_suite_sweeps_a_programs_parameter(measured, tmp_path):
    (tmp_path / "padding").write_bytes(bytes(300))
    (tmp_path / "s.toml").write_text("""
        arrays = ["sa"]
        codecs = ["pad", "pad:b=180,300"]
        [[external]]
        name = "pad"
        encode = ["head", "-qc{b}", "padding", "{input}"]
        decode = ["tail", "-c180"]
        parameters = { b = 200 }
    """)
    run = measured(tmp_path / "out", "toy", suite=tmp_path / "s.toml")
    sizes = dict(zip(run.table["codec"], run.table["bytes"], strict=True))
    assert sizes == {"pad": 200 + 180, "pad:b=180": 180 + 180, "pad:b=300": 300 + 180}
    assert run.info["codecs"]["pad"]["parameters"] == [{"name": "pad", "b": 200}]
    assert run.info["codecs"]["pad:b=300"]["parameters"] == [{"name": "pad", "b": 300}]
