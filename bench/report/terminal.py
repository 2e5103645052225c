"""The summary that a run prints: every size if they fit one screen, then the failures."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.text import Text

from tagbench.drawing.notes import non_defaults, notes
from tagbench.drawing.options import ReportOptions
from tagbench.drawing.text import compact, fold, listing, printable, shorten
from tagbench.drawing.view import RunView, rows_of
from tagbench.report.brief import family_sizes, query_choices
from tagbench.report.naming import displayed
from tagbench.report.tables import by_codec
from tagbench.store.results import Run

_SIGNS = {"general": "*", "index": "+"}
_MOST_DATASETS, _MOST_FAILURES = 12, 12
_SCREEN = 21  # lines, which leaves room to say where the report is, and for the prompt


def summary(run: Run, unit: str | None = None, brief: bool = False) -> RenderableType:
    """Summarise a run for the terminal: sizes first, then choices for queries, then failures.

    Parameters
    ----------
    run : Run
        The results, as `tagbench.store.load` gives them.
    unit : str, optional
        One of `UNITS`. Without one, sizes on a dataset are in bits per symbol, and medians over
        datasets in bits per BWT run.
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
    return _Summary(RunView(displayed(run), ReportOptions(unit)), brief)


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
                yield from (
                    Text(printable(f"note: {note}"), "dim") for note in notes(view, dataset)
                )
            elif options := non_defaults(view, dataset):
                yield Text(printable(f"options: {'; '.join(options)}"), "dim")
            yield from self._tables(dataset, width)
            yield Text()
        if shown:
            key = f"On disk, in {view.unit().label}; * smallest"
            if (view.codecs["kind"] == "index").any():
                key += ", + smallest index-aware"
            if view.sweeps:
                key += "; a sweep's last point"
            yield Text(key + ".", "dim")
        if len(shown) < len(view.main_datasets):
            yield Text(
                f"{len(view.main_datasets) - len(shown)} more datasets are in the report.", "dim"
            )

    def _tables(self, dataset: str, width: int) -> list[Text]:
        """Codecs across if they fit, and else arrays across."""
        cells = rows_of(self.view.cells, [dataset])
        cells = cells.assign(size=self.view.unit().of(cells))
        figures = cells[["status", "size", "bytes", "best", "kind"]].itertuples(index=False)
        cells["text"] = pd.Series([_size(*own) for own in figures], cells.index, object)
        sizes = by_codec(self.view, cells, ["dataset", "array"], "text").droplevel("dataset")
        sizes = sizes.map(lambda own: own if isinstance(own, Text) else Text())
        return [grid] if (grid := _grid(sizes, width)) else _split(sizes.T, width)

    def _outcome(self) -> RenderResult:
        alike = self.view.failures.groupby(["codec", "status", "reason"], sort=False)
        for (codec, status, reason), own in list(alike)[:_MOST_FAILURES]:
            places = listing(own["dataset"] + "/" + own["array"], 2)
            line = f" {codec} on {places}: {shorten(str(reason), 300)}".removesuffix(": ")
            yield Text.assemble((printable(str(status)), "bold red"), printable(line))
        if alike.ngroups > _MOST_FAILURES:
            yield Text("The other failures are in results.csv.", "red")
        yield Text(self.view.cell_counts() + ".")


def _size(status: str, size: float, in_bytes: float, is_best: bool, kind: str) -> Text:
    if status != "ok":
        return Text("- ") if status == "skipped" else Text("fail ", "red")
    text = (
        f"{in_bytes:,.0f} B" if pd.isna(size) else compact(int(size) if size == in_bytes else size)
    )
    return Text(text + _SIGNS[kind], "bold green") if is_best else Text(text + " ")


def _split(frame: pd.DataFrame, width: int) -> list[Text]:
    if grid := _grid(frame, width):
        return [grid]
    half = (frame.shape[1] + 1) // 2
    return _split(frame.iloc[:, :half], width) + _split(frame.iloc[:, half:], width)


def _grid(frame: pd.DataFrame, width: int) -> Text | None:
    """Laid out here, because a rich table would cut numbers short to fit."""
    names, sizes = [Text(shorten(printable(name), 28)) for name in frame.index], frame.to_numpy()
    for letters in (12, 8, 6):
        folded = [fold(printable(name), letters) for name in frame.columns]
        depth = max(map(len, folded))
        heads = zip(*([""] * (depth - len(lines)) + lines for lines in folded), strict=True)
        rows = [[Text(), *(Text(word + " ", "cyan") for word in head)] for head in heads]
        rows += [[name, *row] for name, row in zip(names, sizes, strict=True)]
        first, *widths = (max(text.cell_len for text in col) for col in zip(*rows, strict=True))
        # A sign needs a space after it; a heading ends in one already.
        widths = [max(w, 1 + max(row[i].cell_len for row in sizes)) for i, w in enumerate(widths)]
        spare = (width - first - sum(widths)) // len(widths)
        if (spare >= 0 and depth <= 4) or len(widths) == 1:
            table = Text(no_wrap=True, end="")
            for name, *cells in rows:
                table += name + " " * (first - name.cell_len)
                for cell, needed in zip(cells, widths, strict=True):
                    table += Text(" " * (needed + min(spare, 1) - cell.cell_len)) + cell
                table += "\n"
            return table
    return None
