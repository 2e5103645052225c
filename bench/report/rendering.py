"""Every file of a report, by name."""

from tagbench.claims.findings import assess, claims_csv, claims_page
from tagbench.claims.verdicts import METHOD
from tagbench.drawing.latex import latex
from tagbench.drawing.sheet import theme
from tagbench.drawing.table import markdown
from tagbench.drawing.view import View
from tagbench.report.page import page
from tagbench.report.plots import plots
from tagbench.report.tables import tables


def render(view: View) -> dict[str, bytes]:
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
