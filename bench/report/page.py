"""report.html: one file that needs no network."""

import base64
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from tagbench.claims.verdicts import Finding
from tagbench.drawing.style import LOOK
from tagbench.drawing.table import footnotes
from tagbench.drawing.text import listing, printable
from tagbench.drawing.timings import QUERIES, fastest, of_access
from tagbench.drawing.view import CLASSES, View, arrays_of
from tagbench.report import tables, time_tables
from tagbench.report.plots import Plots
from tagbench.store.results import Row


def page(view: View, drawn: Plots, findings: Sequence[Finding], method: str) -> str:
    environment = Environment(
        loader=PackageLoader("tagbench.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "base64": lambda data: base64.b64encode(data).decode(),
        "footnotes": footnotes,
        "listing": listing,
        "printable": printable,
        "flat": _flat,
    }
    return environment.get_template("report.html").render(
        view=view,
        classes=CLASSES,
        choices=[
            (
                time_tables.choices(view, name),
                name,
                {q: time_tables.queries(view, name, q) for q in QUERIES},
            )
            for name in time_tables.asked(view)
        ],
        winners=list(_winners(view)),
        best=tables.best(view),
        datasets=tables.datasets(view),
        points=tables.points(view),
        exponents=tables.exponents(view),
        failures=tables.failures(view),
        drawn=drawn,
        bare=LOOK.get().bare,
        findings=findings,
        method=method,
        cells=_cells(view),
        machines=view.info.get("merged") or [view.info],
    )


def _winners(view: View) -> Iterator[dict[str, Any]]:
    """For each array and class, the codecs by how often they are smallest, and their sizes."""
    for array in arrays_of(view.rows_of(view.headline)):
        datasets = view.contests(array)
        classes = {}
        for kind in CLASSES:
            won = [r for r in view.rows_of(datasets, array) if r["best"] and r["kind"] == kind]
            wins = Counter(row["codec"] for row in won)
            sizes = sorted(won, key=lambda row: view.unit.size(row) or 0)
            classes[kind] = {
                "wins": wins.most_common(),
                "of": len({row["dataset"] for row in won}),
                "sizes": list(dict.fromkeys(map(view.unit.text, sizes[:1] + sizes[-1:]))),
            }
        races = [of_access(view.rows_of([d], array)) for d in datasets]
        quickest = Counter(timing.codec for race in races for timing in fastest(race))
        access = {"wins": quickest.most_common(), "of": sum(map(bool, races))}
        yield {"array": array, "classes": classes, "datasets": datasets, "access": access}


def _cells(view: View) -> list[list[Any]]:
    """The rows of the table that sorts and filters, in the order of its columns in the page."""

    def per_symbol(row: Row, column: str) -> float | None:
        return row[column] * 1e9 / row["n"] if row[column] and row["n"] else None

    def rounded(value: float | None) -> float | None:
        return float(f"{value:.5g}") if isinstance(value, float) else value

    return [
        [
            *(printable(row[key]) for key in ("dataset", "array", "codec")),
            CLASSES[row["kind"]].lower(),
            printable(row["status"]),
            rounded(view.unit.size(row)),
            row["bytes"],
            rounded(per_symbol(row, "encode_s")),
            rounded(per_symbol(row, "decode_s")),
            rounded(row["access_ns"]),
            row["access_bytes"],
            row["rules"],
            list(row["parts"].items()),
            row["best"],
            row["reason"],
        ]
        for row in view.rows
    ]


def _flat(value: Any) -> str:
    if isinstance(value, Mapping):
        shown = {key: _flat(item) for key, item in value.items()}
        return ", ".join(f"{key}: {text}" for key, text in shown.items() if text)
    if isinstance(value, list | tuple):
        return "; ".join(filter(None, map(_flat, value)))
    return "" if value is None else printable(str(value))
