"""A report, written to a folder."""

from pathlib import Path

from tagbench.drawing.units import unit_named
from tagbench.drawing.view import View
from tagbench.store.report_files import replace_report
from tagbench.store.results import Run


def write(run: Run, folder: str | Path, unit: str = "bits-per-symbol") -> None:
    """Write tables/, plots/, report.html and, if the suite tests claims, claims.csv and .md."""
    from tagbench.report.rendering import render  # loads matplotlib, which a summary can spare

    replace_report(Path(folder), render(View(run, unit_named(unit))))
