"""The best codec for each array, in one screen of the terminal."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from tagbench.drawing import timings
from tagbench.drawing.text import DASH, compact, fold, printable, shorten
from tagbench.drawing.view import View, arrays_of
from tagbench.store.results import Row

_WIDTH, _FOLDED = 80, 16


def digest(view: View) -> Iterator[RenderableType]:
    """Each array on one dataset, a real one with many codecs; and queries on one."""

    def weight(name: str) -> tuple[bool, int, int]:
        return name in view.featured, len(list(view.rows_of([name]))), view.fact(name, "n") or 0

    ranked = sorted(view.headline, key=weight, reverse=True)
    shown, left = [], arrays_of(view.rows_of(ranked))
    for name in ranked:
        if own := [array for array in left if array in view.cells[name]]:
            yield from _heading(view, name)
            yield _table(view, name, own)
            shown.append(name)
            left = [array for array in left if array not in own]
    asked = [name for name in ranked if timings.lengths(view, name)]
    if asked and not set(asked) & set(shown):
        yield from _heading(view, asked[0])
        yield _table(view, asked[0], list(view.cells[asked[0]]), sizes=False)
        shown.append(asked[0])
    if shown:
        key = f"Sizes in {view.unit.label}. (+N): N more are level."
        if others := len(ranked) - len(shown):
            key += f" Not shown: {others} dataset{'s' * (others > 1)}."
        yield Text(key, "dim")


def _heading(view: View, dataset: str) -> Iterator[Text]:
    facts = view.dimensions(dataset)
    if timings.lengths(view, dataset):
        facts += f"; {timings.patterns(view, dataset, timings.usual_length(view, dataset))}"
    yield Text.assemble((printable(dataset), "bold"), (f"  {facts}", "dim"))
    if notes := view.notes(dataset):
        # The run has printed the loader's notes in full, so those may be cut, and options not.
        unusual = view.unusual(dataset)
        line = printable(f"note: {'; '.join(unusual or notes)}")
        yield Text(line, "dim", no_wrap=not unusual, overflow="ellipsis")


def _table(view: View, dataset: str, arrays: Sequence[str], sizes: bool = True) -> Table:
    asked = bool(timings.lengths(view, dataset))
    indexed = not asked and any(row["kind"] == "index" for row in view.rows_of([dataset]))
    titles = ["array"] + ["smallest general", "size"] * sizes
    titles += ["query", "least memory", "fastest"] * asked + ["index-aware", "size"] * indexed
    table = Table(box=None, pad_edge=False, header_style="cyan")
    for title in titles:
        table.add_column(
            title,
            justify="right" if title == "size" else "left",
            overflow="fold",
            no_wrap=title in ("size", "query"),
        )
    rows = []
    for array in arrays:
        best = [row for row in view.rows_of([dataset], array) if row["best"]]
        general, index = ([r for r in best if r["kind"] == kind] for kind in ("general", "index"))
        cells = [array, *_smallest(view, general) * sizes]
        if asked:
            query = timings.usual_query(array)
            race = timings.of_query(
                view, dataset, array, query, timings.usual_length(view, dataset)
            )
            picks = timings.leanest(race), timings.fastest(race)
            cells += [query, *(_first([timing.codec for timing in pick]) for pick in picks)]
        cells += _smallest(view, index) * indexed
        rows.append([printable(cell) for cell in cells])
    width = sum(max(map(len, column)) + 2 for column in zip(titles, *rows, strict=True)) - 2
    for cells in rows:  # rich would break a spec inside a word
        lines = (fold(cell, _FOLDED) if width > _WIDTH else [cell] for cell in cells)
        table.add_row(*(Text("\n".join(own)) for own in lines))
    return table


def _smallest(view: View, tied: Sequence[Row]) -> list[str]:
    if not tied:
        return ["-", ""]
    size = view.unit.size(tied[0])
    text = view.unit.text(tied[0]) if size is None else compact(size)
    return [_first([row["codec"] for row in tied]), text.replace(DASH, "-")]


def _first(codecs: Sequence[str]) -> str:
    return shorten(codecs[0], 40) + f" (+{len(codecs) - 1})" * (len(codecs) > 1) if codecs else "-"
