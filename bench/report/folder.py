"""Writing a report into a folder that may also hold an earlier report and the user's files."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path

from tagbench.report.latex import latex
from tagbench.report.page import page
from tagbench.report.plots import plots
from tagbench.report.sheet import theme
from tagbench.report.table import markdown
from tagbench.report.tables import tables
from tagbench.report.units import unit_named
from tagbench.report.view import View
from tagbench.store.files import replacing, write_text
from tagbench.store.results import Run

_LEDGER = ".report.json"  # the SHA-256 of each file that the last report wrote
_OURS = re.compile(r"(tables|plots)/[a-z0-9-]+\.(md|tex|pdf|png)|claims\.(md|csv)")


def write(run: Run, folder: str | Path, unit: str = "bits-per-symbol") -> None:
    """Write tables/, plots/, report.html and, if the suite tests claims, claims.csv and .md."""
    folder = Path(folder)
    files = _render(View(run, unit_named(unit)))
    earlier = _read_ledger(folder)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with replacing(folder / name) as file:
            file.write(content)
    for name in earlier.keys() - files.keys():
        # A file that was edited since has become the user's own.
        with suppress(FileNotFoundError, IsADirectoryError):
            if _OURS.fullmatch(name) and _digest((folder / name).read_bytes()) == earlier[name]:
                (folder / name).unlink()
    ledger = {name: _digest(files[name]) for name in sorted(files)}
    write_text(folder / _LEDGER, json.dumps(ledger, indent=1) + "\n")


def _render(view: View) -> dict[str, bytes]:
    # Imported here, because the claims are drawn with this package's own modules.
    from tagbench.claims.findings import assess, claims_csv, claims_page
    from tagbench.claims.verdicts import METHOD

    with theme():
        drawn = plots(view)
        findings = assess(view) if view.info["suite"].get("claims") else []
    texts = {"report.html": page(view, drawn, findings, METHOD)}
    if findings:
        texts |= {"claims.csv": claims_csv(findings), "claims.md": claims_page(view, findings)}
    for table in [*tables(view), *(finding.table() for finding in findings if finding.cases)]:
        texts[f"tables/{table.name}.md"] = markdown(table)
        texts[f"tables/{table.name}.tex"] = latex(table)
    files = {name: text.encode(errors="backslashreplace") for name, text in texts.items()}
    for picture in [*drawn.pictures, *filter(None, (finding.picture for finding in findings))]:
        files[f"plots/{picture.name}.pdf"] = picture.pdf
        files[f"plots/{picture.name}.png"] = picture.png
    return files


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_ledger(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _LEDGER).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}
