import textwrap

import pytest

from tagbench.cli import main
from tagbench.grid.runner import Resources, measure
from tagbench.grid.suite import resolve
from tagbench.store import load
from tagbench.store.folder import claim

CODEC = """\
import os, pathlib, signal, subprocess, sys, time
import numpy as np
from tagbench import codecs

HERE = pathlib.Path(__file__).parent

class Plugin(codecs.Codec):
    name = {name!r}

    def encode(self, values):
{encode}
        return values.astype("<i8").tobytes()

    def decode(self, data):
{decode}
        return np.frombuffer(data, "<i8")
"""


@pytest.fixture
def plugin(tmp_path):
    """Writes a codec that stores int64, after running the lines in `encode` or `decode`."""

    def write(name, encode="", decode=""):
        lines = {"encode": encode, "decode": decode}
        lines = {key: textwrap.indent(textwrap.dedent(lines[key]), " " * 8) for key in lines}
        path = tmp_path / f"codec_{name}.py"
        path.write_text(CODEC.format(name=name, **lines))
        return str(path)

    return write


@pytest.fixture(scope="session")
def measured():
    """A run with no report, since drawing takes longer than these runs do."""

    def run(out, *sources, suite=None, resources=Resources(jobs=1), **settings):  # noqa: B008
        with claim(out) as folder:
            measure(resolve(suite, list(map(str, sources)), settings), folder, resources)
        return load(out)

    return run


@pytest.fixture
def cli(capfd):
    """Runs the command line; gives its status, output and error output."""

    def run(*arguments):
        capfd.readouterr()
        status = main(list(map(str, arguments)))
        return status, *capfd.readouterr()

    return run


@pytest.fixture
def refusal(cli):
    """The one line with which a command is refused."""

    def run(*arguments):
        status, _, error = cli(*arguments)
        assert (status, error.count("\n")) == (2, 1), error
        return error

    return run
