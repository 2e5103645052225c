"""Writes a report to a folder, or one of its tables or figures to a file."""

from collections.abc import Mapping
from pathlib import Path

from tagbench.datasets import InputError
from tagbench.drawing.units import unit_named
from tagbench.report.naming import rename
from tagbench.store.report_files import keep_results, replace_report, write_one
from tagbench.store.results import Run, RunRecords


def write(
    run: Run,
    folder: str | Path,
    unit: str = "bits-per-symbol",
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
    unit : str
        One of `UNITS`.
    bare : bool
        Leave out titles, notes and captions.
    width : float or str, optional
        The width of figures, in inches or as in "86mm".
    style : str or Path, optional
        A matplotlib style, by name or file.
    names : mapping of str to str, optional
        New names for datasets and sweeps.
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
    'Size in bytes, with the smallest in bold.'
    """
    return write_records(
        rename(RunRecords.of(run), names or {}),
        Path(folder),
        unit,
        bare=bare,
        width=width,
        style=style,
        with_results=with_results,
        only=only,
        overwrite=overwrite,
        axis=axis,
    )


def write_records(
    run: RunRecords,
    path: Path,
    unit: str = "bits-per-symbol",
    *,
    bare: bool = False,
    width: float | str | None = None,
    style: str | Path | None = None,
    with_results: bool = False,
    only: str | None = None,
    overwrite: bool = False,
    axis: str | None = None,
) -> str | None:
    """`write`, for plain rows."""
    # These load matplotlib, which a summary can spare.
    from tagbench.drawing.style import theme
    from tagbench.report.rendering import render, render_one

    if axis not in (None, "r", "d", "n"):
        raise InputError(f"--axis cannot be {axis!r}; choose from r, d and n")
    with theme(bare, width, style):
        if only is not None:
            content, caption = render_one(run, unit_named(unit), axis, only, path.suffix.lower())
            write_one(path, content, overwrite)
            return caption
        replace_report(path, render(run, unit_named(unit), axis))
    if with_results:
        keep_results(path, run)
    return None
