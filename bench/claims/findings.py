"""Judging every claim, and writing claims.csv and claims.md."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from tagbench.claims.conjecture import CONJECTURE
from tagbench.claims.grammars import DIFFERENTIAL, DOCUMENT_ARRAY
from tagbench.claims.runs import LCP_RUNS, PERIODIC, TAG_RUNS
from tagbench.claims.species import SPECIES
from tagbench.claims.verdicts import METHOD, Finding
from tagbench.drawing.table import escape, markdown
from tagbench.drawing.view import View
from tagbench.store.files import escape_cell

CLAIMS = (PERIODIC, LCP_RUNS, DOCUMENT_ARRAY, DIFFERENTIAL, TAG_RUNS, SPECIES, CONJECTURE)
_COLUMNS = "claim title verdict case holds measure value low high limit met".split()  # noqa: SIM905
_WORDS = {True: "yes", False: "no", None: ""}


def assess(view: View) -> list[Finding]:
    findings = [Finding(claim, list(claim.cases(view))) for claim in CLAIMS]
    return [
        found if found.verdict == "untested" else replace(found, picture=found.claim.draw(view))
        for found in findings
    ]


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
                row |= {"measure": measure.name, "limit": measure.limit}
                if found:
                    figures = {"value": found.median, "low": found.low, "high": found.high}
                    row |= {key: f"{figure:.5g}" for key, figure in figures.items()}
                    row["met"] = _WORDS[measure.keeps(found.median) if measure.limit else None]
                writer.writerow(row)
    return text.getvalue()


def claims_page(view: View, findings: Sequence[Finding]) -> str:
    blocks = [
        '# The claims of "Tag arrays"',
        'Travis Gagie, "Tag arrays", arXiv:2411.15291. Every verdict here is computed from '
        "`results.csv`; `claims.csv` has the figures, with their range over seeds.",
    ]
    if view.missing or view.failures:
        blocks.append(f"**The verdicts are provisional: {view.tally()}.**")
    rows = [
        f"| {f.claim.number}. {escape(f.claim.title)} | **{f.verdict}** | {escape(f.outcome())} |"
        for f in findings
    ]
    blocks += ["\n".join(["| claim | verdict | cases |", "| --- | --- | --- |", *rows]), METHOD]
    for finding in findings:
        claim = finding.claim
        blocks += [
            f"## {claim.number}. {escape(claim.title)}: {finding.verdict}",
            f"> {escape(claim.statement)}",
            f"**Experiment.** {escape(claim.experiment)}",
            "**Rule.** A case holds if it keeps every limit:",
            "\n".join(f"- *{escape(m.name)}*: {escape(m.explain())}" for m in claim.measures),
            f"**Result.** {escape(finding.outcome())}",
        ]
        if finding.picture:
            blocks.append(f"![Claim {claim.number}](plots/{finding.picture.name}.png)")
        if finding.cases:
            blocks.append(markdown(finding.table()).strip())
        blocks.append(f"**What it shows.** {escape(claim.caveat)}")
    return "\n\n".join(blocks) + "\n"
