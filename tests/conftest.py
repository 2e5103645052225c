import csv
import os
import textwrap
from pathlib import Path

import pytest
from hypothesis import settings

from tagbench.cli import main
from tagbench.datasets.catalog import downloads, entries
from tagbench.grid.runner import Resources, measure
from tagbench.grid.suites.suite import resolve
from tagbench.store import load
from tagbench.store.folder import locked_folder

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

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
        with locked_folder(out) as folder:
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


# Read now, because tests point these variables elsewhere.
SHARED = Path(os.environ.get("TAGBENCH_SHARED", Path(__file__).parents[2] / "shared"))
DATA = [os.environ.get("TAGBENCH_DATA"), downloads.cache(), SHARED / "data"]


@pytest.fixture(scope="session")
def samples():
    """Other projects' small files, which show how formats vary. Without them a test skips."""
    if not (SHARED / "formats").is_dir():
        pytest.skip("no shared/formats beside the checkout")
    return SHARED / "formats"


@pytest.fixture
def real(monkeypatch):
    """The folder of a catalogue dataset, which then loads by name. Without it a test skips."""

    def folder_of(name):
        own = entries.DATASETS[name].folder or name
        for folder in (Path(place).expanduser() for place in DATA if place):
            if all((folder / own / file).is_file() for file in entries.files_of(name)):
                monkeypatch.setenv("TAGBENCH_DATA", os.fspath(folder))
                return folder / own
        pytest.skip(f"{name} is neither in the cache nor in TAGBENCH_DATA")

    return folder_of


@pytest.fixture(scope="session")
def expected():
    """A dataset's rows in a table of tests/expected."""

    def rows(table, dataset):
        with (Path(__file__).with_name("expected") / f"{table}.tsv").open() as file:
            return [r for r in csv.DictReader(file, delimiter="\t") if r["dataset"] == dataset]

    return rows
