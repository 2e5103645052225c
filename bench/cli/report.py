"""`tagbench report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rich.console import Console
from typer import Argument, Option

from tagbench.cli import options
from tagbench.datasets import InputError

if TYPE_CHECKING:
    from tagbench.store import Run

_ONLY = "Only these; * and ? match anything."


def report(
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="Several are merged.")],
    datasets: Annotated[list[str] | None, Option("--dataset", metavar="NAME", help=_ONLY)] = None,
    arrays: Annotated[list[str] | None, Option("--array", metavar="NAME", help=_ONLY)] = None,
    codecs: Annotated[list[str] | None, Option("--codec", metavar="SPEC", help=_ONLY)] = None,
    unit: options.Unit = "bits-per-symbol",
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write here, and not into the results folder.")
    ] = None,
) -> None:
    """Redraw tables, plots and report.html from results, with no rerun."""
    from tagbench import report as reports
    from tagbench.store import load

    if len(folders) > 1 and out is None:
        raise InputError("a merged report needs a folder of its own; name one with --out")
    merged = reports.merge([load(folder) for folder in folders])
    chosen = reports.select(merged, datasets or (), arrays or (), codecs or ())
    reports.write(chosen, out or folders[0], unit)
    show(chosen, out or folders[0], unit)


def show(run: "Run", folder: Path, unit: str) -> None:
    from tagbench.report import summary

    Console().print(summary(run, unit))
    print(f"Tables, plots and report.html are in {folder}")
