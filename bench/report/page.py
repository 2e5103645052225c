"""report.html: one file that needs no network."""

import base64
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from tagbench.claims.verdicts import METHOD
from tagbench.drawing.notes import non_defaults, notes_of_all
from tagbench.drawing.table import to_html
from tagbench.drawing.text import listing, printable
from tagbench.drawing.view import RunView, run_labels
from tagbench.report.items import Item, Report
from tagbench.store.results import records

_LIKE_THE_LEAD = ("size-against-r", "sweep", "dataset")  # its panels are of these kinds


class Picture(NamedTuple):
    caption: str
    png: bytes


def page(report: Report, pictures: Mapping[str, Picture]) -> str:
    """The page, given the figures that were drawn, by name."""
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
        "html": to_html,
        "printable": printable,
        "flat": _flat,
    }
    view, items = report.view, report.present()
    sections: dict[str | None, list[Item]] = {}
    for item in items:
        if item.is_default and not _repeats(item, items[0]):
            sections.setdefault(item.entry.section, []).append(item)
    return environment.get_template("report.html").render(
        view=view,
        title=_title(view),
        sections=sections,
        pictures=pictures,
        left_out=[item.name for item in items if not item.is_default],
        findings=report.findings,
        method=METHOD,
        notes=notes_of_all(view),
        non_defaults=non_defaults,
        cells=_cells(view),
        runs=list(
            zip(run_labels(view.info) or [""], view.info.get("merged") or [view.info], strict=True)
        ),
    )


def _repeats(item: Item, lead: Item) -> bool:
    """Whether the lead figure shows every point of this one, in the same way."""
    if item is lead or "table" in (item.kind, lead.kind) or item.entry.name not in _LIKE_THE_LEAD:
        return False
    keys = ["dataset", "array", "codec", "axis"]
    points = [set(own.frame.filter(keys).itertuples(index=False)) for own in (item, lead)]
    return points[0] <= points[1]


def _title(view: RunView) -> str:
    """The suite's name, or the datasets' names if the run had no suite."""
    name = view.info["suite"].get("name") or "custom"
    return listing(view.main_datasets, 3) or "run" if name == "custom" else name


def _cells(view: RunView) -> list[list[Any]]:
    """The rows of the table that sorts and filters, in the order of its columns in the page."""
    cells = view.cells
    per_symbol = 1e9 / cells["n"].where(cells["n"] > 0)
    measured = {
        "size": view.unit().of(cells),
        "bytes": cells["bytes"],
        "encode": cells["encode_s"] * per_symbol,
        "decode": cells["decode_s"] * per_symbol,
        **{name: cells[name] for name in ("access_ns", "access_bytes", "rules")},
    }
    names = cells[["dataset", "array", "codec", "kind", "status"]].map(printable)
    names["kind"] = names["kind"].replace("index", "index-aware")
    numbers = pd.DataFrame(measured).map(
        lambda value: value if value % 1 == 0 else float(f"{value:.5g}")
    )
    parts = cells["parts"].map(lambda own: list(own.items()))
    rows = records(pd.concat([names, numbers, parts, cells[["best", "reason"]]], axis=1))
    return [list(row.values()) for row in rows]


def _flat(value: Any) -> str:
    if isinstance(value, Mapping):
        shown = {key: _flat(item) for key, item in value.items()}
        return ", ".join(f"{key}: {text}" for key, text in shown.items() if text)
    if isinstance(value, list | tuple):
        return "; ".join(filter(None, map(_flat, value)))
    return "" if value is None else printable(str(value))
