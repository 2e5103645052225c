"""The summary that a run prints: every size if they fit one screen, then the failures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Table
from rich.text import Text

from tagbench.drawing.text import DASH, compact, fold, listing, printable, shorten
from tagbench.drawing.units import unit_named
from tagbench.drawing.view import RunView
from tagbench.report.brief import family_sizes, query_choices
from tagbench.report.naming import displayed
from tagbench.store.results import Row, Run, RunRecords

_SIGNS = {"general": "*", "index": "+"}
_MOST_DATASETS, _MOST_FAILURES = 12, 12
_SCREEN = 21  # lines, which leaves room to say where the report is, and for the prompt


def summary(run: Run, unit: str = "bits-per-symbol", brief: bool = False) -> RenderableType:
    """Summarise a run for the terminal: sizes first, then choices for queries, then failures.

    Parameters
    ----------
    run : Run
        The results, as `tagbench.store.load` gives them.
    unit : str
        One of `UNITS`.
    brief : bool
        Give one row for each array, by family, if all the sizes would take more than a screen.

    Returns
    -------
    rich.console.RenderableType
        To print with `rich.print`. It fits the console's width.

    Raises
    ------
    InputError
        If the unit is unknown.
    """
    return summarise_records(RunRecords.of(run), unit, brief)


def summarise_records(run: RunRecords, unit: str, brief: bool) -> RenderableType:
    """`summary`, for plain rows."""
    return _Summary(RunView(displayed(run), unit_named(unit)), brief)


@dataclass(frozen=True)
class _Summary:
    view: RunView
    brief: bool

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        view = self.view
        sizes, choices = list(self._sizes(options.max_width)), list(query_choices(view))
        if self.brief and len(console.render_lines(Group(*sizes, *choices), options)) >= _SCREEN:
            sizes = list(family_sizes(view))
        yield from sizes
        yield from choices
        yield from self._outcome()

    def _sizes(self, width: int) -> Iterator[RenderableType]:
        view = self.view
        # Users' own datasets come last, where a scrolled terminal still shows them.
        shown = sorted(view.main_datasets, key=lambda name: name in view.standalone)[
            -_MOST_DATASETS:
        ]
        for dataset in shown:
            title = Text(printable(dataset), style="bold")
            yield Text.assemble(title, (f"  {view.dimensions(dataset)}", "dim"))
            # A run has printed the loader's notes already, so its summary gives only the options.
            if not self.brief:
                yield from (Text(printable(f"note: {note}"), "dim") for note in view.notes(dataset))
            elif options := view.non_defaults(dataset):
                yield Text(printable(f"options: {'; '.join(options)}"), "dim")
            yield self._table(dataset, width)
            yield Text()
        if shown:
            key = f"Sizes in {view.unit.label}; * smallest"
            if "index" in view.kinds.values():
                key += ", + smallest index-aware"
            if view.sweeps:
                key += "; each sweep's last point"
            yield Text(key + ".", "dim")
        if len(shown) < len(view.main_datasets):
            yield Text(
                f"{len(view.main_datasets) - len(shown)} more datasets are in the report.", "dim"
            )

    def _size(self, row: Row | None) -> Text:
        if row is None:
            return Text()
        if row["status"] not in ("ok", "skipped"):
            return Text("fail ", "red")
        size = self.view.unit.size(row)
        text = self.view.unit.text(row) if size is None else compact(size)
        text = text.replace(DASH, "-")
        return Text(text + _SIGNS[row["kind"]], "bold green") if row["best"] else Text(text + " ")

    def _table(self, dataset: str, width: int) -> RenderableType:
        """Codecs across if they fit, else arrays across, else each array's best codecs alone."""
        cells = self.view.cells[dataset]
        arrays, codecs = list(cells), self.view.codecs_of(self.view.rows_of([dataset]))
        sizes = [[self._size(cells[array].get(codec)) for codec in codecs] for array in arrays]
        across = [list(column) for column in zip(*sizes, strict=True)]
        return (
            _grid(arrays, codecs, sizes, width)
            or _grid(codecs, arrays, across, width)
            or self._winners(dataset)
        )

    def _winners(self, dataset: str) -> Table:
        table = Table(box=None, pad_edge=False, header_style="cyan")
        table.add_column("array", overflow="fold")
        table.add_column("size ", justify="right", no_wrap=True)
        table.add_column("best codec", overflow="fold")
        for array, cells in self.view.cells[dataset].items():
            for kind in _SIGNS:
                if tied := [row for row in cells.values() if row["best"] and row["kind"] == kind]:
                    names = printable(", ".join(row["codec"] for row in tied))
                    table.add_row(Text(printable(array)), self._size(tied[0]), Text(names))
        return table

    def _outcome(self) -> RenderResult:
        view = self.view
        alike: dict[tuple[str, str, str], list[str]] = {}
        for row in view.failures:
            key = row["codec"], row["status"], row["reason"]
            alike.setdefault(key, []).append(f"{row['dataset']}/{row['array']}")
        for (codec, status, reason), places in list(alike.items())[:_MOST_FAILURES]:
            line = f" {codec} on {listing(places, 2)}: {shorten(reason, 300)}".removesuffix(": ")
            yield Text.assemble((printable(status), "bold red"), printable(line))
        if len(alike) > _MOST_FAILURES:
            yield Text("The other failures are in results.csv.", "red")
        yield Text(view.cell_counts() + ".")


def _grid(
    down: Sequence[str], across: Sequence[str], sizes: Sequence[Sequence[Text]], width: int
) -> Text | None:
    """Laid out here, because a rich table would cut numbers short to fit."""
    names = [Text(shorten(printable(name), 28)) for name in down]
    for letters in (12, 8, 6):
        folded = [fold(printable(name), letters) for name in across]
        depth = max(map(len, folded))
        heads = zip(*([""] * (depth - len(lines)) + lines for lines in folded), strict=True)
        rows = [[Text(), *(Text(word + " ", "cyan") for word in head)] for head in heads]
        rows += [[name, *row] for name, row in zip(names, sizes, strict=True)]
        first, *widths = (max(text.cell_len for text in col) for col in zip(*rows, strict=True))
        # A sign needs a space after it; a heading ends in one already.
        widths = [max(w, 1 + max(row[i].cell_len for row in sizes)) for i, w in enumerate(widths)]
        spare = (width - first - sum(widths)) // len(widths)
        if spare >= 0 and depth <= 4:
            table = Text(no_wrap=True, end="")
            for name, *cells in rows:
                table += name + " " * (first - name.cell_len)
                for cell, needed in zip(cells, widths, strict=True):
                    table += Text(" " * (needed + min(spare, 1) - cell.cell_len)) + cell
                table += "\n"
            return table
    return None
