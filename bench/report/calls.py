"""The stable calls that give a run's figures and tables, or write them."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from tagbench.drawing.options import ReportOptions
from tagbench.report.naming import rename
from tagbench.store.report_files import keep_results
from tagbench.store.results import Run

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tagbench.report.items import Report


def write(
    run: Run,
    folder: str | Path,
    unit: str | None = None,
    *,
    bare: bool = False,
    width: float | str | None = None,
    style: str | Path | None = None,
    names: Mapping[str, str] | None = None,
    with_results: bool = False,
    only: str | None = None,
    overwrite: bool = False,
    axis: str | None = None,
) -> str | None:
    """Write `tables/`, `plots/`, `report.html` and, if the suite tests claims, their verdicts.

    Parameters
    ----------
    run : Run
        The results, as `tagbench.store.load` gives them.
    folder : str or Path
        Where to write. With `only`, it is the one file to write.
    unit : str, optional
        One of `UNITS`. Without one, sizes on a dataset are in bits per symbol, medians over
        datasets in bits per BWT run, and sweeps and queries in bytes.
    bare : bool
        Leave out titles, notes and captions.
    width : float or str, optional
        The width of figures, and of a LaTeX table under `only`, in inches
        or as in "86mm".
    style : str or Path, optional
        A matplotlib style, by name or file.
    names : mapping of str to str, optional
        New names for datasets, sweeps, arrays, codecs and families.
    with_results : bool
        Save the run in `folder` too, so that the report can be drawn again from there.
    only : str, optional
        The name of one table or figure. The suffix of `folder` says which, and in what format.
    overwrite : bool
        Let `only` replace a file that differs.
    axis : {"r", "d", "n"}, optional
        Draw every sweep, and fit its exponents, against this quantity.

    Returns
    -------
    str or None
        With `only`, the caption.

    Raises
    ------
    InputError
        If an argument names nothing that is known, or `only` would replace a file.

    Examples
    --------
    >>> import tagbench
    >>> from tagbench import report, store
    >>> _ = tagbench.run("toy", arrays=["da"], codecs=["packed"], out="toy", report=False)
    >>> report.write(store.load("toy"), "sizes.tex", "bytes", only="sizes")
    'Size on disk in bytes, with the smallest in bold.'
    """
    run = rename(run, names or {})
    report = _report(run, ReportOptions(unit, axis, bare, width, style))
    from tagbench.report.writing import write_all, write_only

    if only is not None:
        return write_only(report, only, Path(folder), overwrite)
    write_all(report, Path(folder))
    if with_results:
        keep_results(Path(folder), run)
    return None


def names(run: Run) -> dict[str, list[str]]:
    """List the figures and tables of a run.

    Parameters
    ----------
    run : Run
        The results, as `tagbench.store.load` gives them.

    Returns
    -------
    dict of str to list of str
        For each name, whether there is a "figure" of that name, a "table", or both.

    Examples
    --------
    >>> import tagbench
    >>> from tagbench import report, store
    >>> _ = tagbench.run("toy", arrays=["da"], codecs=["packed"], out="toy", report=False)
    >>> report.names(store.load("toy"))["families"]
    ['figure', 'table']
    """
    found: dict[str, list[str]] = {}
    for item in _report(run, ReportOptions()).present():
        found[item.name] = sorted([*found.get(item.name, ()), item.kind])
    return found


def figure(
    run: Run,
    name: str,
    unit: str | None = None,
    *,
    bare: bool = False,
    width: float | str | None = None,
    style: str | Path | None = None,
    names: Mapping[str, str] | None = None,
    axis: str | None = None,
) -> "Figure":
    """Draw one figure, to show in a notebook, retouch or save.

    Parameters
    ----------
    run : Run
        The results, as `tagbench.store.load` gives them.
    name : str
        One of `names(run)`.
    unit, bare, width, style, names, axis
        As for `write`.

    Returns
    -------
    matplotlib.figure.Figure
        Its `axes` are the panels, row by row, and a line's label is its name in the legend. Its
        `savefig` keeps the style that it was drawn in. pyplot does not know of it.

    Raises
    ------
    InputError
        If the run has no such figure, or an option is not valid.

    Examples
    --------
    >>> import tagbench
    >>> from tagbench import report, store
    >>> _ = tagbench.run("toy", arrays=["da"], codecs=["packed"], out="toy", report=False)
    >>> drawn = report.figure(store.load("toy"), "families", width="3.3in")
    >>> drawn.axes[0].get_title()
    'da'
    >>> drawn.savefig("toy.pdf")
    """
    report = _report(rename(run, names or {}), ReportOptions(unit, axis, bare, width, style))
    item = report.find(name, "figure")
    report.check_options(item, "pdf")
    return item.draw(report.rc)


def table(
    run: Run,
    name: str,
    unit: str | None = None,
    *,
    bare: bool = False,
    width: float | str | None = None,
    style: str | Path | None = None,
    names: Mapping[str, str] | None = None,
    axis: str | None = None,
) -> pd.DataFrame:
    """Give the numbers of one table, or the points of a figure that has no table.

    Parameters
    ----------
    run : Run
        The results, as `tagbench.store.load` gives them.
    name : str
        One of `names(run)`.
    unit, bare, width, style, names, axis
        As for `write`. Those that only change the look have no effect on numbers.

    Returns
    -------
    pandas.DataFrame
        Unrounded numbers, with NA for a cell that has none. A table's index names its rows.

    Raises
    ------
    InputError
        If the run has no such table, or an option is not valid.

    Examples
    --------
    >>> import tagbench
    >>> from tagbench import report, store
    >>> cells = tagbench.run("toy", arrays=["da"], codecs=["packed"], out="toy", report=False)
    >>> sizes = report.table(store.load("toy"), "sizes", "bytes")
    >>> assert sizes.loc[("toy", "da"), "packed"] == cells["bytes"].item()
    """
    report = _report(rename(run, names or {}), ReportOptions(unit, axis, bare, width, style))
    item = report.find(name, "table", "figure")
    report.check_options(item, "csv")
    return item.frame


def _report(run: Run, options: ReportOptions) -> "Report":
    """Loads matplotlib and seaborn, which a summary can spare."""
    if "matplotlib" not in sys.modules and (backend := os.environ.pop("MPLBACKEND", None)):
        # A notebook names a backend that other environments lack, and the import would fail on it.
        try:
            import matplotlib
        finally:
            os.environ["MPLBACKEND"] = backend
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend
    from tagbench.report.items import Report

    return Report(run, options)
