"""The best codec for each array, in one screen of the terminal."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from tagbench.drawing import timings
from tagbench.drawing.text import DASH, compact, printable, shorten
from tagbench.drawing.view import View, arrays_of
from tagbench.store.results import Row


def digest(view: View) -> Iterator[RenderableType]:
    leads = _leads(view)
    for dataset, arrays in leads.items():
        title = Text(printable(dataset), style="bold")
        facts = view.dimensions(dataset)
        if timings.lengths(view, dataset):
            facts += f"; {timings.patterns(view, dataset, timings.usual_length(view, dataset))}"
        yield Text.assemble(title, (f"  {facts}", "dim"))
        if notes := view.notes(dataset):
            said = [*view.unusual(dataset), *notes]  # the options first, as the end may be cut
            line = printable(f"note: {'; '.join(dict.fromkeys(said))}")
            yield Text(line, "dim", no_wrap=not view.unusual(dataset), overflow="ellipsis")
        yield _table(view, dataset, arrays)
    if leads:
        key = f"Sizes in {view.unit.label}. (+N): N more are level."
        if others := len(view.headline) - len(leads):
            key += f" Not shown: {others} dataset{'s' * (others > 1)}."
        yield Text(key, "dim")


def _leads(view: View) -> dict[str, list[str]]:
    """Each array is shown on one dataset: a real one, with queries, many codecs and a long text."""

    def weight(name: str) -> tuple[bool, bool, int, int]:
        asked, cells = bool(timings.lengths(view, name)), len(list(view.rows_of([name])))
        return name in view.featured, asked, cells, view.fact(name, "n") or 0

    leads, left = {}, arrays_of(view.rows_of(view.headline))
    for name in sorted(view.headline, key=weight, reverse=True):
        if own := [array for array in left if array in view.cells[name]]:
            leads[name] = own
            left = [array for array in left if array not in own]
    return leads


def _table(view: View, dataset: str, arrays: Sequence[str]) -> Table:
    asked = bool(timings.lengths(view, dataset))
    indexed = not asked and any(row["kind"] == "index" for row in view.rows_of([dataset]))
    titles = ["array", "smallest general", "size"]
    titles += ["query", "least memory", "fastest"] * asked + ["index-aware", "size"] * indexed
    table = Table(box=None, pad_edge=False, header_style="cyan")
    for title in titles:
        table.add_column(
            title,
            justify="right" if title == "size" else "left",
            overflow="fold",
            no_wrap=title in ("size", "query"),
        )
    for array in arrays:
        best = [row for row in view.rows_of([dataset], array) if row["best"]]
        general, index = ([r for r in best if r["kind"] == kind] for kind in ("general", "index"))
        cells = [array, *_smallest(view, general)]
        if asked:
            query = timings.usual_query(array)
            race = timings.of_query(
                view, dataset, array, query, timings.usual_length(view, dataset)
            )
            picks = timings.leanest(race), timings.fastest(race)
            cells += [query, *(_first([timing.codec for timing in pick]) for pick in picks)]
        cells += _smallest(view, index) * indexed
        table.add_row(*(Text(printable(cell)) for cell in cells))
    return table


def _smallest(view: View, tied: Sequence[Row]) -> list[str]:
    if not tied:
        return ["-", ""]
    size = view.unit.size(tied[0])
    text = view.unit.text(tied[0]) if size is None else compact(size)
    return [_first([row["codec"] for row in tied]), text.replace(DASH, "-")]


def _first(codecs: Sequence[str]) -> str:
    return shorten(codecs[0], 40) + f" (+{len(codecs) - 1})" * (len(codecs) > 1) if codecs else "-"
