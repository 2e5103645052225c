"""`tagbench run`, from Python."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from tagbench.grid.runner import Resources
    from tagbench.grid.suites.suite import Suite
    from tagbench.store.results import Run

DEFAULT_OUT = Path("results/latest")


def run(
    *sources: str | Path,
    suite: str | Path | None = None,
    out: str | Path = DEFAULT_OUT,
    jobs: int | None = None,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    scheduler: str | None = None,
    rerun: bool = False,
    report: bool = True,
    together: bool = False,
    datasets: str | Sequence[str] | None = None,
    **settings: Any,
) -> "pd.DataFrame":
    """Measure every codec on every array, and write results, tables and plots.

    Cells that an earlier run into `out` finished are reused. Those of plugins and external programs
    are reused only to resume an interrupted run. A cell that fails raises nothing: it is a row with
    its `status` and `reason`.

    Parameters
    ----------
    *sources : str or pathlib.Path
        Each is one dataset: a file, a folder, a catalogue name or a generator. A list sweeps a
        generator's parameter, as in "periodic:copies=4,16,64". With no source and no `suite`, the
        `quick` suite is run.
    suite : str or pathlib.Path, optional
        The name of a built-in suite, or a TOML file.
    out : str or pathlib.Path
        The results folder.
    jobs : int, optional
        How many cells to measure at once. The default is the number of cores, up to 8.
    timeout : float, optional
        Seconds allowed for each of a cell's encoding, decoding and queries, and for a user's tag.
    memory_limit : int or str, optional
        Resident memory allowed for each job, in bytes or as in "4G".
    scheduler : str, optional
        The address of a Dask scheduler, on whose workers the cells then run.
    rerun : bool
        Measure this run's cells again, even if they are finished.
    report : bool
        Write the tables, the plots and report.html.
    together : bool
        Make one collection of all sources, with each document labelled by its source.
    datasets : str or list of str, optional
        Run only the suite's datasets whose name or source matches one of these patterns, in which
        `*` and `?` are wildcards.
    **settings
        The top-level keys of a suite file, which overrule those of `suite`. They are listed next,
        and docs/suites.md describes them in full.

    Other Parameters
    ----------------
    arrays : list of str
        The default is every array that a dataset supports.
    codecs : list of str, or dict
        Specs such as "delta+repair", or such lists by array, with "default" for the other arrays.
        "zstd:level=1,19" stands for one spec for each value.
    docs : list
        Values of d to sweep over nested subsets, and "all".
    subsets : {"random", "first"}
        Which documents `docs` takes.
    seed, seeds : int, list of int
        One seed or several, for generators, subsets, shuffles and patterns.
    patterns : list of int
        Also time queries, on patterns of these lengths.
    reads : str or list of str
        Files of reads, or "sample:length=150,error=0.01". Their matches are the patterns.
    repeats : int
        How many timings of each cell to keep, for comparing times.
    repetitiveness : bool
        Also measure each array's z and delta.
    build : {"auto", "sort", "parse"}
        Sort all suffixes, or stream the arrays from a prefix-free parse.
    plugins : list of str
        Python files that define codecs or tags.
    external : list of dict
        Programs to run as codecs.
    tree, labels, label_column, name_column, label_regex, label_by_file, unmatched
        Where trees and labels come from, as in `tagbench.datasets.Options`.
    aligned, document, separator, reference, haplotype, max_size, order, strands, ambiguous, orient
        How a source becomes documents, as in `tagbench.datasets.Options`.
    terminators, tag_position
        As in `tagbench.arrays.Conventions`.
    dtype : str
        Read a source as raw integers of this type, such as "uint32" or "uint40".
    name : str
        The suite's name in the results.
    claims : bool
        Judge the paper's claims in the report.

    Returns
    -------
    pandas.DataFrame
        The rows of results.csv. `tagbench.store.load(out)` gives the queries too.

    Raises
    ------
    tagbench.datasets.InputError
        If an input, a spec or a setting is bad, or if another run is using `out`.
    OSError
        If the disk is full. The same call then goes on where this one stopped.

    Examples
    --------
    >>> import tempfile, tagbench
    >>> with tempfile.TemporaryDirectory() as out:
    ...     table = tagbench.run("toy", arrays=["da"], codecs=["packed"], out=out, report=False)
    >>> table[["array", "codec", "status", "n", "d"]].values.tolist()
    [['da', 'packed', 'ok', 45, 5]]
    """
    given = {key: _as_in_toml(value) for key, value in settings.items() if value is not None}
    chosen = [datasets] if isinstance(datasets, str) else datasets or ()
    # Imported here, so that importing tagbench.codecs, which runs this module, stays light.
    from tagbench.grid.runner import Resources
    from tagbench.grid.suites.suite import resolve

    resources = Resources.of(jobs, timeout, memory_limit, scheduler)
    resolved = resolve(suite, [str(source) for source in sources], given, together, chosen)
    return run_suite(resolved, Path(out), resources, rerun, report).table


def run_suite(
    suite: "Suite", out: Path, resources: "Resources", rerun: bool, report: bool
) -> "Run":
    """Measure a suite into a results folder, and give what that then holds."""
    from tagbench.grid.runner import measure
    from tagbench.store.folder import locked_folder
    from tagbench.store.report_files import replace_report
    from tagbench.store.results import load

    with locked_folder(out) as folder:
        measure(suite, folder, resources, rerun)
        results = load(out)
        if report:
            from tagbench.report import write

            write(results, out)
        else:
            replace_report(out, {})  # an older one would show other results
    return results


def _as_in_toml(value: Any) -> Any:
    if isinstance(value, list | tuple | range):
        return [_as_in_toml(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
