"""`tagbench codecs`, `tagbench datasets` and `tagbench suites`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

from rich.console import Console
from rich.filesize import decimal
from rich.table import Column, Table
from rich.text import Text
from typer import Argument, Option

from tagbench.cli import options


def codecs(
    plugins: options.Plugin = None,
    suite: Annotated[
        Path | None, Option(metavar="FILE.toml", help="Also list the codecs that it defines.")
    ] = None,
) -> None:
    """List the codecs and their parameters."""
    from tagbench.codecs.framework.external import external
    from tagbench.codecs.framework.registry import catalogue, register
    from tagbench.grid.processes.plugins import read_plugins
    from tagbench.grid.suites.suite import resolve

    definitions = resolve(suite, ["toy"], {"plugins": plugins} if plugins else {})
    for plugin in read_plugins(definitions.plugins):
        plugin.load()
    for program in definitions.external:
        register(external(**program))
    rows = []
    for entry in catalogue():
        remarks = [entry.summary, "Index-aware." if entry.index_aware else "", entry.missing]
        defaults = "\n".join(f"{key}={value}" for key, value in entry.parameters.items())
        rows.append((entry.name, defaults, " ".join(filter(None, remarks))))
    _print(("codec", "parameters", "what it is"), rows)
    print("\nChain stages with +, as in delta+repair:mode=fast.")


def datasets() -> None:
    """List the generators and the catalogue of real datasets."""
    from tagbench.datasets import catalogue

    rows = []
    for entry in catalogue():
        size = decimal(entry.download_bytes) if entry.kind == "download" else entry.kind
        about = [entry.description, "Tags: " + ", ".join(entry.tags)]
        about += [f"Credit: {entry.credit}"] if entry.credit else []
        rows.append((entry.name, size, "\n".join(about)))
    _print(("dataset", "download", "what it is"), rows)


def suites(
    name: Annotated[str | None, Argument(help="Print this suite, to copy and edit.")] = None,
) -> None:
    """List the built-in suites, or print one."""
    from tagbench.grid.suites.suite import built_in_suites, find_suite

    if name:
        print(find_suite(name).read_text(), end="")
        return
    files = built_in_suites().items()
    _print(("suite", "what it is"), [(n, f.read_text().split("\n")[0][2:]) for n, f in files])


def _print(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    columns = [Column(header, no_wrap=header != headers[-1]) for header in headers]
    table = Table(*columns, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))
    Console().print(table)
