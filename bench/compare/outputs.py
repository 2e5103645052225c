"""A comparison for the terminal, a pull request, a test dashboard and a benchmark chart."""

import json
from collections.abc import Iterator
from xml.etree import ElementTree

import pandas as pd
import rich.table
from rich.console import Group
from rich.text import Text

from tagbench.compare.gate import Comparison
from tagbench.compare.sizes import SizeChange
from tagbench.compare.times import TimeChange
from tagbench.drawing import table
from tagbench.drawing.table import Table
from tagbench.drawing.text import number, printable

_MOST_ROWS = 40  # of one verdict; a comment on a pull request has a size limit
_NUMERIC = ("old bytes", "new bytes", "change", "cells", "p")


def terminal(comparison: Comparison) -> Group:
    parts: list[Text | rich.table.Table] = []
    for part in _tables(comparison):
        shown = rich.table.Table(box=None, pad_edge=False)
        for title in part.values:
            side: rich.console.JustifyMethod = "right" if title in _NUMERIC else "left"
            shown.add_column(str(title), justify=side, overflow="fold")
        for row, bold in zip(part.text(), part.is_bold(), strict=True):
            shown.add_row(*map(Text, row, ["bold red" * bool(own) for own in bold]))
        parts += [Text(part.caption), shown, Text()]
    parts += [Text(f"note: {printable(note)}") for note in comparison.notes]
    colour = "bold green" if comparison.passed else "bold red"
    return Group(*parts, Text(comparison.headline(), colour))


def markdown(comparison: Comparison) -> str:
    blocks = [f"### tagbench: {comparison.headline()}\n", *map(table.markdown, _tables(comparison))]
    return "\n".join(blocks + [f"- {table.escape(note)}\n" for note in comparison.notes])


def junit(comparison: Comparison) -> str:
    findings: list[tuple[str, str, SizeChange | TimeChange]] = [
        (change.dataset, f"{change.array}/{change.codec}", change) for change in comparison.changes
    ]
    if comparison.gates_time:
        findings += [("time", f"{t.codec}/{t.operation}", t) for t in comparison.timings]
    cases = [("gate", gap, "not compared", gap) for gap in comparison.gaps]
    for group, name, finding in findings:
        facts = ", ".join(f"{key}: {fact}" for key, fact in _facts(finding).items() if fact)
        cases.append((group, name, finding.verdict if comparison.fails(finding) else "", facts))
    failures = sum(bool(fault) for _, _, fault, _ in cases)
    totals = {"name": "tagbench", "tests": str(len(cases)), "failures": str(failures)}
    root = ElementTree.Element("testsuites", totals, errors="0")
    suite = ElementTree.SubElement(root, "testsuite", totals, errors="0", skipped="0")
    for group, name, fault, facts in cases:
        names = {"classname": printable(group), "name": printable(name)}
        case = ElementTree.SubElement(suite, "testcase", names)
        if fault:
            message = printable(facts)
            ElementTree.SubElement(case, "failure", type=fault, message=message).text = message
    ElementTree.indent(root)
    xml: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return xml.decode() + "\n"


def benchmark_json(comparison: Comparison) -> str:
    """The new run's sizes, as github-action-benchmark's customSmallerIsBetter reads them."""
    entries = [
        {"name": f"{r['dataset']}/{r['array']}/{r['codec']}", "unit": "bytes", "value": r["bytes"]}
        for r in comparison.new_rows
        if r["status"] == "ok"
    ]
    return json.dumps(entries, indent=1) + "\n"


def _tables(comparison: Comparison) -> Iterator[Table]:
    time = "Time, against a reference workload" if comparison.gates_time else "Time (advisory)"
    groups: dict[str, list[SizeChange | TimeChange]] = {
        "Sizes, the worst first": [*comparison.changes],
        time: [*comparison.timings],
    }
    for caption, findings in groups.items():
        by_verdict: dict[str, list[SizeChange | TimeChange]] = {}
        for finding in findings:
            if finding.verdict != "same":
                by_verdict.setdefault(finding.verdict, []).append(finding)
        shown = [finding for alike in by_verdict.values() for finding in alike[:_MOST_ROWS]]
        if not shown:
            continue
        if hidden := sum(map(len, by_verdict.values())) - len(shown):
            caption += f"; {hidden} more are not shown"
        values = pd.DataFrame(map(_facts, shown))
        bold = pd.DataFrame({"verdict": [comparison.fails(finding) for finding in shown]})
        yield Table(caption + ".", values, bold, right=_NUMERIC)


def _facts(finding: SizeChange | TimeChange) -> dict[str, str]:
    if isinstance(finding, TimeChange):
        return {
            "verdict": finding.verdict,
            "codec": finding.codec,
            "operation": finding.operation,
            "change": f"{finding.ratio - 1:+.0%}",
            "cells": str(finding.cells),
            "p": "no repeats" if finding.p_value is None else f"{finding.p_value:.2g}",
        }
    return {
        "verdict": finding.verdict,
        "cell": finding.cell,
        "old bytes": number(finding.old),
        "new bytes": number(finding.new),
        "change": f"{'+' if finding.growth > 0 else ''}{number(100 * finding.growth)}%"
        if finding.growth
        else "",
        "cause": finding.cause,
    }
