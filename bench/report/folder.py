"""A report, written to a folder; or one table or figure, to a file."""

from collections.abc import Mapping
from pathlib import Path

from tagbench.drawing.units import unit_named
from tagbench.report.naming import rename
from tagbench.store.report_files import keep_results, replace_report, write_one
from tagbench.store.results import Run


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
) -> str | None:
    """Write tables/, plots/, report.html and, if the suite tests claims, claims.csv and .md.

    `bare` leaves out titles, notes and captions. `width` is in inches, or as in "86mm". `style` is
    matplotlib's, by name or file. `names` renames datasets. `with_results` saves the run there too.

    With `only`, the name of a table or figure, `folder` is the one file to write, and its caption
    is returned. A file that is there already takes `overwrite`.
    """
    # These load matplotlib, which a summary can spare.
    from tagbench.drawing.style import theme
    from tagbench.report.rendering import render, render_one

    path, run = Path(folder), rename(run, names or {})
    with theme(bare, width, style):
        if only is not None:
            content, caption = render_one(run, unit_named(unit), only, path.suffix.lower())
            write_one(path, content, overwrite)
            return caption
        replace_report(path, render(run, unit_named(unit)))
    if with_results:
        keep_results(path, run)
    return None
