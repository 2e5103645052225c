"""`tagbench compare`."""

from pathlib import Path
from typing import Annotated

from rich.console import Console
from typer import Argument, Option


def compare(
    old: Annotated[Path, Argument(metavar="OLD_DIR")],
    new: Annotated[Path, Argument(metavar="NEW_DIR")],
    tolerance: Annotated[
        list[str] | None,
        Option(
            metavar="[PATTERN=]AMOUNT",
            help="Growth to allow: 2%, 16B, or '*/sa/zstd*=2%' for dataset/array/codec.",
        ),
    ] = None,
    time: Annotated[bool, Option("--time", help="Fail on a slower codec too.")] = False,
    time_tolerance: Annotated[
        str, Option(metavar="PERCENT", help="How much slower a codec may be.")
    ] = "50%",
    markdown: Annotated[
        Path | None, Option(metavar="FILE", help="For a pull request or a job summary.")
    ] = None,
    junit: Annotated[Path | None, Option(metavar="FILE", help="JUnit XML.")] = None,
    benchmark_json: Annotated[
        Path | None, Option(metavar="FILE", help="For github-action-benchmark.")
    ] = None,
    allow_partial: Annotated[
        bool, Option("--allow-partial", help="Accept an OLD_DIR whose run was interrupted.")
    ] = False,
) -> int:
    """Exit 1 if a cell grew, failed or went missing, its input changed, or nothing was compared."""
    from tagbench.compare import gate, outputs

    comparison = gate.compare(old, new, tolerance or (), time, time_tolerance, allow_partial)
    Console().print(outputs.terminal(comparison))
    for path, render in (
        (markdown, outputs.markdown),
        (junit, outputs.junit),
        (benchmark_json, outputs.benchmark_json),
    ):
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(render(comparison), encoding="utf-8")
    return 0 if comparison.passed else 1
