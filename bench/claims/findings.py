"""The list of claims, and claims.csv and claims.md."""

import csv
import io
from collections.abc import Sequence

from tagbench.claims.conjecture import CONJECTURE
from tagbench.claims.designs import DESIGNS
from tagbench.claims.grammars import DIFFERENTIAL, DOCUMENT_ARRAY
from tagbench.claims.locality import SPECIES, TAG_RUNS
from tagbench.claims.run_counts import LCP_RUNS, PERIODIC
from tagbench.claims.verdicts import METHOD, Finding
from tagbench.drawing.notes import notes_of_all
from tagbench.drawing.table import escape, markdown
from tagbench.store.files import escape_cell

CLAIMS = (PERIODIC, LCP_RUNS, DOCUMENT_ARRAY, DIFFERENTIAL, TAG_RUNS, SPECIES, CONJECTURE, DESIGNS)
_COLUMNS = (
    *("claim", "title", "verdict", "case", "holds", "measure", "value", "low", "high"),
    *("limit", "met", "role", "group", "doubt"),
)
_WORDS = {True: "yes", False: "no", None: ""}


def claims_csv(findings: Sequence[Finding]) -> str:
    """A row for each claim, case and measure; a claim with no case has one row."""
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    for finding in findings:
        claim = finding.claim
        head = {"claim": claim.number, "title": claim.title, "verdict": finding.verdict}
        if not finding.cases:
            writer.writerow(head)
        for case in finding.cases:
            for measure, found in case.figures.items():
                row = head | {"case": escape_cell(case.name), "holds": _WORDS[case.holds]}
                row |= {"measure": measure.name, "limit": measure.limit, "role": measure.role}
                row |= {"group": case.group, "doubt": finding.doubt(case)}
                if found:
                    figures = {"value": found.median, "low": found.low, "high": found.high}
                    row |= {key: f"{figure:.5g}" for key, figure in figures.items()}
                    row["met"] = _WORDS[measure.met(found.median) if measure.limit else None]
                writer.writerow(row)
    return text.getvalue()


def claims_page(findings: Sequence[Finding]) -> str:
    view = findings[0].view
    blocks = [
        '# The claims of "Tag arrays"',
        'Travis Gagie, "Tag arrays", arXiv:2411.15291. All figures here are computed from '
        "`results.csv` and `queries.csv`; `claims.csv` has them with their range over seeds.",
    ]
    if view.missing or len(view.failures):
        blocks.append(f"**They are provisional: {view.cell_counts()}.**")
    rows = [
        f"| {f.claim.number}. {escape(f.claim.title)} | {escape(' '.join(f.effects()[:1]))} "
        f"| {f.verdict} |"
        for f in findings
    ]
    head = ["| claim | effect sizes | verdict |", "| --- | --- | --- |"]
    blocks += ["\n".join([*head, *rows]), METHOD]
    for finding in findings:
        claim = finding.claim
        blocks += [f"## {claim.number}. {escape(claim.title)}", f"> {escape(claim.statement)}"]
        if effects := finding.effects():
            blocks.append("\n".join(f"- {escape(effect)}" for effect in effects))
        blocks.append(f"**{finding.verdict.capitalize()}.** {escape(finding.case_counts())}")
        if finding.cases:
            blocks.append(f"![Claim {claim.number}](plots/{claim.name}.png)")
        blocks += [
            f"**Experiment.** {escape(claim.experiment)}",
            "\n".join(f"- *{escape(m.name)}*: {escape(m.explain())}" for m in claim.measures),
        ]
        if finding.cases:
            blocks.append(markdown(finding.table()).strip())
        blocks.append(f"**Limits of the evidence.** {escape(claim.caveat)}")
    if notes := notes_of_all(view):
        lines = (f"- {escape(name)}: {escape('; '.join(own))}" for name, own in notes.items())
        blocks += ["## Notes on the datasets", "\n".join(lines)]
    return "\n\n".join(blocks) + "\n"
