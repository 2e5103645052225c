"""Writes a report to a folder, or one of its tables or figures to a file."""

import logging
from pathlib import Path

from tagbench.claims.findings import claims_csv, claims_page
from tagbench.datasets import InputError
from tagbench.drawing.latex_text import unsettable
from tagbench.drawing.table import Table
from tagbench.drawing.text import shorten
from tagbench.report.items import Report
from tagbench.report.page import Picture, page
from tagbench.store.report_files import replace_report, write_one

_log = logging.getLogger("tagbench")
_KINDS = {
    **dict.fromkeys(["tex", "md"], ("table",)),
    **dict.fromkeys(["pdf", "png", "svg"], ("figure",)),
    "csv": ("table", "figure"),
}


def write_all(report: Report, folder: Path) -> None:
    """Nothing is written until everything is drawn."""
    texts: dict[str, str] = {}
    files: dict[str, bytes] = {}
    pictures = {}
    for item in report.present():
        if item.kind == "table":
            texts |= {f"tables/{item.name}.{form}": item.typeset(form) for form in ("tex", "md")}
        elif item.is_default:
            figure = item.draw(report.rc)
            figure.freeze_layout()
            files |= {f"plots/{item.name}.{form}": figure.as_bytes(form) for form in ("pdf", "png")}
            pictures[item.name] = Picture(figure.caption, files[f"plots/{item.name}.png"])
    _note_letters("".join(text for name, text in texts.items() if name.endswith(".tex")))
    texts["report.html"] = page(report, pictures)
    if findings := report.findings:
        texts |= {"claims.csv": claims_csv(findings), "claims.md": claims_page(findings)}
    replace_report(folder, files | {name: _encoded(text) for name, text in texts.items()})


def write_only(report: Report, name: str, path: Path, overwrite: bool) -> str:
    """A table or a figure, as the suffix says. Gives its caption."""
    form = path.suffix.lower().removeprefix(".")
    if form not in _KINDS:
        raise InputError("--only writes one file; end --out in .tex, .md, .csv, .svg, .pdf or .png")
    item = report.find(name, *_KINDS[form])
    report.check_options(item, form)
    if _KINDS[form] == ("figure",):
        figure = item.draw(report.rc)
        figure.freeze_layout()
        write_one(path, figure.as_bytes(form), overwrite)
        return figure.caption
    text = item.typeset(form, report.options.inches)
    write_one(path, _encoded(text), overwrite)
    _note_letters(text)
    return (
        item.content.caption if isinstance(item.content, Table) else f"The points of {item.name}."
    )


def _note_letters(source: str) -> None:
    if letters := unsettable(source):
        message = "note: LaTeX cannot set %s; choose other names with --rename OLD=NEW"
        _log.warning(message, shorten(letters, 20))


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
