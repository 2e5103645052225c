"""A run in one screen of the terminal: sizes by family, and then what to build for queries."""

from collections.abc import Iterator, Sequence

import pandas as pd
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from tagbench.drawing import costs
from tagbench.drawing.notes import non_defaults
from tagbench.drawing.specs import NO_WINNER
from tagbench.drawing.text import compact, counted, printable, shorten
from tagbench.drawing.view import ON_DISK, RunView
from tagbench.report.family_table import summarise
from tagbench.report.subjects import with_newcomers
from tagbench.report.time_tables import recommended

_MOST_FAMILIES = 6  # that fit 80 columns


def family_sizes(view: RunView) -> Iterator[RenderableType]:
    """A row for each array, with its smallest general codec and the size of each family."""
    view = with_newcomers(view)
    rows, datasets, unit = summarise(view, by_class=False)
    rows = rows[rows["size"] == ON_DISK]
    rows = rows.assign(is_smallest=rows["is_winner"] & ~rows["is_yardstick"])
    if rows.empty:
        return
    if len(datasets) == 1:
        facts = f"  {view.dimensions(datasets[0])}; sizes on disk in {unit.label}"
        yield Text.assemble((printable(datasets[0]), "bold"), (facts, "dim"))
        if options := non_defaults(view, datasets[0]):
            yield Text(printable(f"options: {'; '.join(options)}"), "dim")
    else:
        count = counted(len(datasets), "dataset")
        yield Text(f"Median size on disk on {count}, in {unit.label}", "bold")
    families = view.families(rows["codecs"].explode())
    users = set(view.codecs.query("is_users")["family"])
    fitting = sorted(families, key=lambda name: name not in users)[:_MOST_FAMILIES]
    families = [name for name in families if name in fitting]
    table = _table(["array", "smallest"], [shorten(name, 12) for name in families])
    for (_, array), own in rows.groupby(["part", "array"], sort=False):
        has_parts = rows.loc[rows["array"] == array, "part"].nunique() > 1
        name = f"{array} ({own['sets'].iloc[0]})" if has_parts else str(array)
        winners = own.query("is_smallest and kind == 'general'")["codecs"]
        winner = shorten(winners.iloc[0][0], 40) if len(winners) else NO_WINNER
        sizes = {
            family: Text(compact(size), "bold green" if is_smallest else "")
            for family, size, is_smallest in own[["family", "median", "is_smallest"]].to_numpy()
        }
        table.add_row(Text(printable(name)), Text(printable(winner)), *map(sizes.get, families))
    yield table


def query_choices(view: RunView) -> Iterator[RenderableType]:
    """The smallest and the fastest index for each array, on the first dataset with queries."""
    for dataset in costs.queried_datasets(view)[:1]:
        for run, rows in recommended(view, dataset).groupby("run"):
            table = _table([printable(dataset), "query", "smallest index", "fastest"], [])
            for names, own in rows.groupby(["array", "query"], sort=False):
                best = own[own["smallest"]], own[own["fastest"]].sort_values("ns")
                table.add_row(
                    *(Text(printable(str(cell))) for cell in (*names, *map(_first, best)))
                )
            title = f"What to build for {costs.patterns(view, rows)}" + f", by {run}" * bool(run)
            yield Text(printable(title), "bold")
            yield table


def _table(names: Sequence[str], numbers: Sequence[str]) -> Table:
    table = Table(box=None, pad_edge=False, header_style="cyan", padding=(0, 1, 0, 0))
    for title in names:
        table.add_column(Text(title), overflow="fold")
    for title in numbers:
        table.add_column(Text(printable(title)), justify="right", overflow="fold")
    return table


def _first(tied: pd.DataFrame) -> str:
    first = tied.iloc[0]
    text = shorten(first["codec"], 40)
    if first["bwt"] == "move" and first["kind"] == "general":
        text += " on a move table"
    return f"{text} ({len(tied) - 1} more tie)" if len(tied) > 1 else text
