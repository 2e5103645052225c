"""A bar that weighs each cell by its symbols, and moves inside a long one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn, TimeRemainingColumn
from rich.table import Column

from tagbench.grid.measuring import progress
from tagbench.grid.scheduling.dispatch import Task
from tagbench.grid.scheduling.ledger import Ledger
from tagbench.store.results import Row

_CELL_SYMBOLS = 500_000  # the smallest cell takes about as long as coding this many
_ESTIMATE_SECONDS = 3600  # codecs differ too much in speed for a shorter memory


@contextmanager
def progress_bar(ledger: Ledger) -> Iterator[Callable[[list[Task]], None]]:
    """Gives the function that shows the tasks under way."""
    with Progress(
        BarColumn(bar_width=20),
        TextColumn("{task.fields[cells]}"),
        TimeElapsedColumn(),
        TextColumn("left"),
        TimeRemainingColumn(),
        TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)),
        console=Console(stderr=True),
        refresh_per_second=2,
        expand=True,
        speed_estimate_period=_ESTIMATE_SECONDS,
    ) as bar:
        total = ledger.planned_symbols + _CELL_SYMBOLS * ledger.planned
        line = bar.add_task("", total=total, completed=_weight(ledger.rows()), cells="")

        def show(running: list[Task]) -> None:
            rows = ledger.rows()
            done, doing = float(_weight(rows)), ""
            for task in running:
                share, words = progress.read(task.progress) if task.progress else (1, "")
                done += share * task.weight
                doing = doing or ", ".join(filter(None, [task.label, words]))
            cells = f"{len(rows)}/{ledger.planned}"
            bar.update(line, completed=done, description=doing, cells=cells)

        yield show
        show([])


def _weight(rows: list[Row]) -> int:
    return sum(row["n"] + _CELL_SYMBOLS for row in rows)
