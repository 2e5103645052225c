"""`tagbench benchmark`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tagbench.cli import options
from tagbench.datasets import InputError


def benchmark(
    source: Annotated[
        str, Argument(metavar="SOURCE", help="A file, a folder, a catalogue name or a generator.")
    ],
    arguments: Annotated[
        list[str] | None,
        Argument(metavar="-- ARGUMENT", help="For pytest, as in -- --benchmark-autosave."),
    ] = None,
    arrays: Annotated[
        list[str] | None,
        Option("--array", metavar="NAME", help="Repeatable. Default: da, sa and column."),
    ] = None,
    codecs: Annotated[
        list[str] | None,
        Option(
            "--codec",
            metavar="SPEC",
            help="Repeatable. Default: every codec, and the building of arrays too.",
        ),
    ] = None,
    plugins: options.Plugin = None,
) -> int:
    """Time encoding, decoding and access under pytest-benchmark."""
    if not (find_spec("pytest") and find_spec("pytest_benchmark")):
        raise InputError("benchmark needs pytest-benchmark; pip install 'tagbench[bench]'")
    from tagbench.benchmarks.session import Workload, run
    from tagbench.grid.processes.plugins import read_plugins

    for plugin in read_plugins(map(Path, plugins or ())):
        plugin.load()
    return run(Workload.of(source, codecs or (), arrays or ()), arguments or ())
