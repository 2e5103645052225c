"""`tagbench run`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from rich.console import Console
from typer import Argument, Context, Option

from tagbench import api
from tagbench.cli import options
from tagbench.cli.report import point_to_report
from tagbench.store.results import Run


@options.with_input_options
def run(
    context: Context,
    sources: Annotated[
        list[str] | None,
        Argument(
            metavar="[SOURCE]...",
            help="A file, a folder, a catalogue name, or a generator such as periodic:copies=8. "
            "A list sweeps a generator's parameter, as in periodic:copies=4,16,64.",
        ),
    ] = None,
    suite: Annotated[
        str | None,
        Option(
            metavar="NAME|FILE.toml",
            help="The suite to run. Default: quick, if no SOURCE is given.",
        ),
    ] = None,
    datasets: Annotated[
        list[str] | None,
        Option(
            "--dataset",
            metavar="NAME",
            help="Run only the suite's datasets of this name or source. Repeatable; * and ? work.",
        ),
    ] = None,
    arrays: options.Array = None,
    codecs: Annotated[
        list[str] | None,
        Option(
            "--codec",
            metavar="SPEC",
            help="A codec to measure, as in delta+repair:mode=fast. Repeatable.",
        ),
    ] = None,
    docs: Annotated[
        str | None,
        Option(metavar="2,4,8,all", help="Sweep d over nested subsets of this many documents."),
    ] = None,
    subsets: Annotated[
        Literal["random", "first"] | None,
        Option(help="Which documents --docs takes. Default: random, by --seed."),
    ] = None,
    plugins: options.Plugin = None,
    out: Annotated[Path, Option(metavar="DIR", help="The results folder.")] = api.DEFAULT_OUT,
    jobs: Annotated[
        int | None,
        Option(metavar="N", help="How many cells to measure at once. Default: the cores, up to 8."),
    ] = None,
    timeout: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help="The time limit for each of a cell's encoding, decoding and queries.",
        ),
    ] = None,
    memory_limit: Annotated[
        str | None, Option(metavar="SIZE", help="The memory limit for each job, as in 4G.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster.")
    ] = None,
    repeats: Annotated[
        int | None, Option(metavar="N", help="Keep N timings of each cell, for `compare --time`.")
    ] = None,
    repetitiveness: Annotated[
        bool | None,
        Option(
            "--repetitiveness",
            help="Also measure each array's LZ77 phrases (z) and substring complexity (delta).",
        ),
    ] = None,
    rerun: Annotated[bool, Option("--rerun", help="Measure finished cells again.")] = False,
    dtype: Annotated[
        str | None,
        Option(metavar="TYPE", help="The type of raw integers, as in uint32."),
    ] = None,
    patterns: Annotated[
        str | None, Option(metavar="20,32,150", help="Time queries on patterns of these lengths.")
    ] = None,
    reads: Annotated[
        list[str] | None,
        Option(
            metavar="FILE|sample:...",
            help="Take the maximal exact matches of these reads as patterns. Repeatable. "
            "sample:length=150,error=0.01 draws reads from the text.",
        ),
    ] = None,
    together: options.Together = False,
    report: Annotated[
        bool, Option(" /--no-report", show_default=False, help="Skip tables, plots and the page.")
    ] = True,
    **_input: object,
) -> int:
    """Measure every codec on every array, and write results, tables and plots."""
    from tagbench.grid.runner import Resources
    from tagbench.grid.suites.suite import resolve

    resources = Resources.of(jobs, timeout, memory_limit, scheduler)
    resolved = resolve(suite, sources or (), options.settings(context), together, datasets or ())
    try:
        results = api.run_suite(resolved, out, resources, rerun, report)
    except KeyboardInterrupt as stop:
        print("tagbench: stopped", *getattr(stop, "__notes__", ()), sep="; ", file=sys.stderr)
        return 130
    return _summarise(results, out, report)


def _summarise(results: Run, out: Path, with_report: bool) -> int:
    """Print the sizes and the failures, and give the exit status."""
    from tagbench.report.terminal import summary

    for about in results.info["datasets"].values():
        # The run printed its notes, of which one says that a tree was inferred, as it loaded.
        about["notes"] = []
        about["provenance"].pop("tree", None)
    Console().print(summary(results, brief=True))
    if with_report:
        point_to_report(out)
    statuses = {*results.table["status"], *results.queries["status"]}
    return 0 if statuses <= {"ok", "skipped"} else 1
