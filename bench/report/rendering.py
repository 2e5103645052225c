"""Every file of a report, or one of them, by name."""

from difflib import get_close_matches

from tagbench.claims.findings import assess, claims_csv, claims_page
from tagbench.claims.verdicts import METHOD, Finding
from tagbench.datasets import InputError
from tagbench.drawing.latex import latex
from tagbench.drawing.sheet import Picture
from tagbench.drawing.style import LOOK
from tagbench.drawing.table import Table, markdown
from tagbench.drawing.text import listing
from tagbench.drawing.units import Unit
from tagbench.drawing.view import View
from tagbench.report.naming import displayed
from tagbench.report.page import page
from tagbench.report.plots import figures, plots
from tagbench.report.tables import tables
from tagbench.store.results import Run

_OF_TABLES, _OF_FIGURES = (".tex", ".md"), (".pdf", ".png")


def render(run: Run, unit: Unit) -> dict[str, bytes]:
    view = View(displayed(run), unit)
    judged = _judged(run, unit) if run.info["suite"].get("claims") else view
    drawn, findings = plots(view), _findings(judged)
    texts = {"report.html": page(view, drawn, findings, METHOD)}
    if findings:
        texts |= {"claims.csv": claims_csv(findings), "claims.md": claims_page(judged, findings)}
    files = {name: _encoded(text) for name, text in texts.items()}
    for table in [*tables(view), *_tables_of(findings)]:
        files |= {f"tables/{table.name}{end}": _set(table, end) for end in _OF_TABLES}
    for picture in [*drawn.pictures, *_pictures_of(findings)]:
        files |= {
            f"plots/{picture.name}.pdf": picture.pdf,
            f"plots/{picture.name}.png": picture.png,
        }
    return files


def render_one(run: Run, unit: Unit, name: str, suffix: str) -> tuple[bytes, str]:
    """A table or a figure, as the suffix says, and its caption."""
    view = View(displayed(run), unit)
    if suffix in _OF_TABLES:
        known = {table.name: table for table in tables(view)}
        if name not in known:
            known |= {table.name: table for table in _tables_of(_findings(_judged(run, unit)))}
        if name not in known:
            raise _unknown("table", name, list(known))
        return _set(known[name], suffix), known[name].caption
    if suffix not in _OF_FIGURES:
        raise InputError("--only writes one file; end --out in .tex, .md, .pdf or .png")
    own = figures(view)
    if name in own:
        pictures = {name: own[name].draw().picture(name)}
    else:
        pictures = {found.name: found for found in _pictures_of(_findings(_judged(run, unit)))}
    if name not in pictures:
        raise _unknown("figure", name, [*own, *pictures])
    picture = pictures[name]
    return picture.pdf if suffix == ".pdf" else picture.png, picture.caption


def _unknown(kind: str, name: str, known: list[str]) -> InputError:
    nearest = get_close_matches(name, known, n=12, cutoff=0)
    nearest += [other for other in known if other not in nearest]
    remedy = f"choose from {listing(nearest, 12)}" if known else "it has none"
    return InputError(f"--only: no {kind} of this run is called {name!r}; {remedy}")


def _judged(run: Run, unit: Unit) -> View:
    """Claims know codecs by their specs, so they get no words for versions."""
    return View(displayed(run, with_versions=False), unit)


def _findings(view: View) -> list[Finding]:
    return assess(view) if view.info["suite"].get("claims") else []


def _tables_of(findings: list[Finding]) -> list[Table]:
    return [finding.table() for finding in findings if finding.cases]


def _pictures_of(findings: list[Finding]) -> list[Picture]:
    return [finding.picture for finding in findings if finding.picture]


def _set(table: Table, suffix: str) -> bytes:
    return _encoded((latex if suffix == ".tex" else markdown)(table, LOOK.get().bare))


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
