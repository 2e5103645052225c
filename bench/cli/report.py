"""`tagbench report`."""

from pathlib import Path
from typing import Annotated, Literal

from rich.console import Console
from typer import Argument, Option

from tagbench.datasets import InputError
from tagbench.drawing.text import printable

_ONLY = "Show only these. Repeatable; * and ? are wildcards."
_FILES = (".tex", ".md", ".csv", ".svg", ".pdf", ".png")


def report(
    folders: Annotated[
        list[Path], Argument(metavar="DIR...", help="Results folders; several are merged.")
    ],
    datasets: Annotated[list[str] | None, Option("--dataset", metavar="NAME", help=_ONLY)] = None,
    arrays: Annotated[list[str] | None, Option("--array", metavar="NAME", help=_ONLY)] = None,
    codecs: Annotated[list[str] | None, Option("--codec", metavar="SPEC", help=_ONLY)] = None,
    unit: Annotated[
        Literal["bits-per-symbol", "bits-per-run", "bytes"] | None,
        Option(help="The unit of sizes. Without it, each table and figure has its usual one."),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR|FILE", help="Write the report here, with a copy of its results."),
    ] = None,
    only: Annotated[
        str | None,
        Option(metavar="NAME", help=f"Write one table or figure, to --out FILE{'|'.join(_FILES)}."),
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Let --only replace FILE.")] = False,
    bare: Annotated[bool, Option("--bare", help="Leave out titles, notes and captions.")] = False,
    width: Annotated[
        str | None,
        Option(metavar="LENGTH", help="The width of figures, as in 3.4in, 86mm or 246pt."),
    ] = None,
    style: Annotated[
        str | None, Option(metavar="NAME|FILE", help="A matplotlib style, laid over ours.")
    ] = None,
    renames: Annotated[
        list[str] | None,
        Option("--rename", metavar="OLD=NEW", help="Rename a dataset, sweep, array or codec."),
    ] = None,
    length: Annotated[
        int | None,
        Option("--patterns", metavar="N", help="Show only queries of this pattern length."),
    ] = None,
    axis: Annotated[
        str | None, Option(metavar="r|d|n", help="Draw sweeps, and fit exponents, against this.")
    ] = None,
) -> None:
    """Redraw tables, plots and report.html from results, with no rerun."""
    from tagbench.report import merge, naming, select, summary, write
    from tagbench.store import load

    if only is not None and out is None:
        raise InputError("--only writes one file; name it, as in --out table.tex or --out plot.pdf")
    if only is None and out and out.suffix in _FILES and not out.is_dir():
        raise InputError(f"--out {out} would be a folder; add --only NAME to write one file")
    if len(folders) > 1 and out is None:
        raise InputError("a merged report needs a folder of its own; name one with --out")
    run = merge([load(folder) for folder in folders], _labels(folders))
    known = {name for own in naming.renamable(run).values() for name in (*own, *own.values())}
    run = naming.rename(run, dict(_split(text, known) for text in renames or ()))
    run = select(run, datasets or (), arrays or (), codecs or (), length)
    target = out or folders[0]
    in_place = len(folders) == 1 and target.resolve() == folders[0].resolve()
    caption = write(
        run,
        target,
        unit,
        bare=bare,
        width=width,
        style=style,
        with_results=not in_place,
        only=only,
        overwrite=overwrite,
        axis=axis,
    )
    if caption is None:
        Console().print(summary(run, unit, brief=True))
        point_to_report(target)
    else:
        print(f"Wrote {target}. {printable(caption)}")


def _labels(folders: list[Path]) -> list[str]:
    names = [folder.resolve().name for folder in folders]
    return names if len(set(names)) == len(names) else [*map(str, folders)]


def _split(text: str, known: set[str]) -> tuple[str, str]:
    """OLD=NEW, where either may hold an equals sign, as `ebola-362[docs=64]` does."""
    cuts = [(text[:i], text[i + 1 :]) for i, letter in enumerate(text) if letter == "="]
    if not cuts:
        raise InputError(f"--rename {text!r} has no new name; write OLD=NEW")
    return next((cut for cut in reversed(cuts) if cut[0] in known), cuts[-1])


def point_to_report(folder: Path) -> None:
    """Say where the report is."""
    print(f"Next: open {folder / 'report.html'}, beside tables/ and plots/")
