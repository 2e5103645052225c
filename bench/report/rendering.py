"""Every file of a report, or one of them, by name."""

from collections.abc import Callable, Mapping
from functools import partial

from tagbench.claims.findings import assess, claims_csv, claims_page
from tagbench.claims.verdicts import Finding
from tagbench.datasets import InputError
from tagbench.drawing.latex import latex
from tagbench.drawing.panel_grid import PanelGrid, Picture
from tagbench.drawing.style import OPTIONS
from tagbench.drawing.table import Table, markdown
from tagbench.drawing.text import hyphenated
from tagbench.drawing.units import Unit
from tagbench.drawing.view import RunView
from tagbench.messages.suggestions import suggest_name
from tagbench.report.naming import displayed
from tagbench.report.page import page
from tagbench.report.parallel import start_drawing
from tagbench.report.plots import PlannedFigure, figures
from tagbench.report.tables import tables
from tagbench.store.results import RunRecords

_TABLE_SUFFIXES, _FIGURE_SUFFIXES = (".tex", ".md"), (".pdf", ".png")


def render(run: RunRecords, unit: Unit, axis: str | None) -> dict[str, bytes]:
    """The content of each file, by its path in the report's folder."""
    view = RunView(displayed(run), unit, axis)
    judged, findings = _judge(run, view)
    planned = figures(view) | _claim_figures(judged, findings)
    drawn = {name: partial(_picture, name, p.draw) for name, p in planned.items() if p.by_default}
    with_curves = [draw for name, draw in drawn.items() if planned[name].has_curves]
    others = [draw for name, draw in drawn.items() if not planned[name].has_curves]
    with start_drawing(with_curves, others) as finish_drawing:
        files = {
            f"tables/{table.name}{suffix}": _typeset(table, suffix)
            for table in [*tables(view), *_claim_tables(findings)]
            for suffix in _TABLE_SUFFIXES
        }
        by_name = {picture.name: picture for picture in finish_drawing()}
    pictures = {name: by_name[name] for name in drawn}
    for name, picture in pictures.items():
        files |= {f"plots/{name}.pdf": picture.pdf, f"plots/{name}.png": picture.png}
    texts = {"report.html": page(view, planned, pictures, findings)}
    if findings:
        texts |= {"claims.csv": claims_csv(findings), "claims.md": claims_page(judged, findings)}
    return files | {name: _encoded(text) for name, text in texts.items()}


def render_one(
    run: RunRecords, unit: Unit, axis: str | None, name: str, suffix: str
) -> tuple[bytes, str]:
    """A table or a figure, as the suffix says, and its caption."""
    name = hyphenated(name).strip("-")  # as a dataset's is in a file name
    view = RunView(displayed(run), unit, axis)
    judged, findings = _judge(run, view)
    if suffix in _TABLE_SUFFIXES:
        known = {table.name: table for table in [*tables(view), *_claim_tables(findings)]}
        _require("table", name, known)
        return _typeset(known[name], suffix), known[name].caption
    if suffix not in _FIGURE_SUFFIXES:
        raise InputError("--only writes one file; end --out in .tex, .md, .pdf or .png")
    planned = figures(view) | _claim_figures(judged, findings)
    _require("figure", name, planned)
    picture = _picture(name, planned[name].draw)
    return picture.pdf if suffix == ".pdf" else picture.png, picture.caption


def _require(kind: str, name: str, known: Mapping[str, object]) -> None:
    if name not in known:
        remedy = suggest_name(name, known) if known else "it has none"
        raise InputError(f"--only: no {kind} of this run is called {name!r}; {remedy}")


def _picture(name: str, draw: Callable[[], PanelGrid]) -> Picture:
    return draw().picture(name)


def _judge(run: RunRecords, view: RunView) -> tuple[RunView, list[Finding]]:
    """Claims have their own view, in which codecs keep their specs and sweeps their axes."""
    if not run.info["suite"].get("claims"):
        return view, []
    judged = RunView(displayed(run, with_versions=False), view.unit)
    return judged, assess(judged)


def _claim_tables(findings: list[Finding]) -> list[Table]:
    return [finding.table() for finding in findings if finding.cases]


def _claim_figures(view: RunView, findings: list[Finding]) -> dict[str, PlannedFigure]:
    return {
        finding.claim.name: PlannedFigure(
            partial(finding.claim.draw, view), True, on_page=False, has_curves=True
        )
        for finding in findings
        if finding.cases
    }


def _typeset(table: Table, suffix: str) -> bytes:
    return _encoded((latex if suffix == ".tex" else markdown)(table, OPTIONS.get().bare))


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
