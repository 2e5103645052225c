"""The one list of a report's figures and tables, which the page, `--only` and Python all go by."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial

import pandas as pd

from tagbench.drawing.costs import QUERIES
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.table import Table
from tagbench.drawing.view import IN_MEMORY, RunView
from tagbench.report import (
    family_figure,
    family_table,
    size_plots,
    subjects,
    tables,
    time_plots,
    time_tables,
)


@dataclass(frozen=True)
class Entry:
    """A kind of figure or table. A run has it if its frame, or its table, has a row.

    Attributes
    ----------
    make
        Takes the view, and gives a `Table`, or the tidy frame of a figure.
    draw
        For a figure: takes the view and that frame.
    section
        Where the page shows it, if it does: "summary", "best", "failures", "sizes", "build",
        "times" or "datasets". The page leaves out a figure that repeats the first.
    each
        Gives the names of the datasets or sweeps that have one each, and whether a whole report
        includes that one. `make` and `draw` then take the name as their last argument.
    scope
        Gives the part of the run that it shows.
    takes
        Which of the options `unit` and `axis` it heeds.
    is_folded
        Whether the page shows it only on a click.
    is_default
        Whether a whole report includes it. Otherwise only `--only` writes it.
    """

    name: str
    make: Callable[..., pd.DataFrame | Table]
    draw: Callable[..., ReportFigure] | None = None
    _: KW_ONLY
    section: str | None = None
    each: Callable[[RunView], Mapping[str, bool]] | None = None
    scope: Callable[[RunView], RunView | None] | None = None
    takes: Iterable[str] = ("unit",)
    is_folded: bool = False
    is_default: bool = True


_BOTH = ("unit", "axis")
# fmt: off
CONTENTS = [
    Entry("families", family_figure.summary_sizes, family_figure.draw_summary,
          section="summary", scope=subjects.with_newcomers, takes=_BOTH),
    Entry("families-in-memory", family_figure.summary_in_memory, family_figure.draw_summary,
          scope=subjects.with_newcomers, takes=_BOTH, is_default=False),
    Entry("winners", family_table.winners, section="summary", scope=subjects.with_newcomers),
    Entry("families", family_table.families, section="summary", scope=subjects.with_newcomers),
    Entry("families-in-memory", partial(family_table.families, ranking=IN_MEMORY),
          section="summary", scope=subjects.with_newcomers),
    Entry("members", family_table.members,
          section="summary", scope=subjects.with_newcomers, is_folded=True),
    Entry("families-overall", family_figure.summary_sizes, family_figure.draw_summary,
          section="summary", scope=subjects.without_newcomers, takes=_BOTH),
    Entry("families-overall", family_table.families,
          section="summary", scope=subjects.without_newcomers),
    Entry("bits-per-run", family_figure.bits_per_run, family_figure.draw_bits_per_run,
          section="summary"),
    Entry("best", tables.best, section="best", is_folded=True),
    Entry("failures", tables.failures, section="failures", takes=()),

    Entry("size-against-r", size_plots.real_sizes, size_plots.draw_against_r, section="sizes"),
    Entry("sweep", size_plots.sweep_sizes, size_plots.draw_sweep,
          section="sizes", each=subjects.drawn_sweeps, takes=_BOTH),
    Entry("overview", size_plots.compared_sizes, size_plots.draw_overview, section="sizes"),
    Entry("dataset", size_plots.dataset_sizes, size_plots.draw_datasets,
          section="sizes", each=subjects.collections),
    Entry("exponents", tables.exponents, section="sizes", takes=["axis"], is_folded=True),
    Entry("sizes", tables.sizes),
    Entry("sweep", tables.sweep_sizes, each=subjects.all_sweeps, takes=_BOTH),
    Entry("measures", tables.measures, takes=()),

    Entry("choices", time_tables.choices, section="build", each=subjects.all_queried),
    *(Entry(f"queries-{query}", partial(time_tables.queries, query=query),
            section="build", each=subjects.all_queried, is_folded=True) for query in QUERIES),
    *(Entry(f"queries-{query}", partial(time_plots.query_costs, query=query),
            partial(time_plots.draw_queries, query=query),
            section="times", each=subjects.queried) for query in QUERIES),
    Entry("access", time_plots.access_costs, time_plots.draw_access,
          section="times", each=subjects.accessed),
    Entry("speed", time_plots.speeds, time_plots.draw_speeds, section="times", each=subjects.coded),
    Entry("access", time_tables.access),
    Entry("encode", partial(tables.times, verb="encode"), takes=()),
    Entry("decode", partial(tables.times, verb="decode"), takes=()),

    Entry("datasets", tables.datasets, section="datasets", takes=()),
    Entry("points", tables.points, section="datasets", takes=(), is_folded=True),
]
# fmt: on
