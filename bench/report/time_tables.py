"""Tables of time against memory: which structure to build, each query, and random access."""

from collections.abc import Sequence
from itertools import product

from tagbench.drawing import timings
from tagbench.drawing.table import Cell, Column, Table
from tagbench.drawing.text import DASH, brief, listing, number
from tagbench.drawing.timings import Timing
from tagbench.drawing.view import CLASSES, View
from tagbench.store.results import Row

_DATASET, _ARRAY, _CODEC, _DESIGN = (
    Column(title, False) for title in ("dataset", "array", "codec", "design")
)
_LEVEL = "its rounds overlap those of a smaller structure, so neither is shown to be faster"
_TIED = "their rounds overlap, so none of them is shown to be the fastest"


def asked(view: View) -> list[str]:
    """The datasets whose queries are shown, real ones first."""
    found = [name for name in view.headline if timings.lengths(view, name)]
    return sorted(found, key=lambda name: name not in view.featured)


def _cached(timing: Timing) -> tuple[str, ...]:
    return (f"fits in the processor's {timing.cache} cache",) * bool(timing.cache)


def _added(timing: Timing) -> Cell:
    return Cell(number(timing.bytes), notes=_cached(timing))


def _spread(timing: Timing) -> Cell:
    return Cell(f"{brief(timing.low)}{DASH}{brief(timing.high)}" * (timing.low < timing.high))


def _time(timing: Timing, rivals: Sequence[Timing]) -> list[Cell]:
    on_front = timing in timings.front(rivals)
    level = not on_front and timing in timings.unbeaten(rivals)
    return [Cell(number(timing.ns), on_front, (_LEVEL,) * level), _spread(timing)]


def choices(view: View, dataset: str) -> Table:
    length, rows = timings.usual_length(view, dataset), []
    for array in view.cells[dataset]:
        query = timings.usual_query(array)
        rivals = timings.of_query(view, dataset, array, query, length)
        smallest, fastest = timings.leanest(rivals), timings.fastest(rivals)
        for timing in dict.fromkeys(smallest + fastest):
            merits = ["smallest"] * (timing in smallest) + ["fastest"] * (timing in fastest)
            tied = (_TIED,) * (timing in fastest and len(fastest) > 1)
            merit = " and ".join(merits).replace("fastest", "joint fastest" if tied else "fastest")
            rows.append(
                [
                    Cell(f"{array}: {query}"),
                    Cell(merit if len(rivals) > 1 else "the only one", notes=tied),
                    Cell(timing.codec, bold=True),
                    Cell(timing.design),
                    _added(timing),
                    Cell(number(timing.ns)),
                ]
            )
    columns = [Column("array: query", False), Column("choice", False), _CODEC, _DESIGN]
    columns += [Column("added bytes"), Column("ns")]
    caption = (
        f"{dataset}: of the codecs that answer queries, the smallest and the fastest for each "
        f"array, on {timings.patterns(view, dataset, length)}. {_explanation(view, dataset)}"
    )
    return Table(view.stem("choices", dataset), caption, columns, rows, keys=3)


def _explanation(view: View, dataset: str) -> str:
    return (
        "Added bytes stay in memory beside the run-length BWT. Times are for one pattern, in the "
        f"median round.{view.timed_apart()}{view.remarks([dataset])}"
    )


def queries(view: View, dataset: str, query: str) -> Table:
    lengths, rows = timings.lengths(view, dataset), []
    for array, cells in view.cells[dataset].items():
        races = [timings.of_query(view, dataset, array, query, length) for length in lengths]
        entrants = {timing.codec: timing for race in races for timing in race}
        for codec, entrant in sorted(entrants.items(), key=lambda item: item[1].bytes):
            rows.append([*map(Cell, (array, codec, entrant.design)), _added(entrant)])
            for length, race in zip(lengths, races, strict=True):
                own = next((timing for timing in race if timing.codec == codec), None)
                rows[-1] += _time(own, race) if own else [_why(cells[codec], query, length), Cell()]
    columns = [_ARRAY, _CODEC, _DESIGN, Column("added bytes")]
    columns += [
        Column(title, group=f"{length:,} letters")
        for length, title in product(lengths, ("ns", "rounds"))
    ]
    verified = [cell for cell in view.rows_of([dataset]) if cell["status"] == "ok"]
    silent = set(view.codecs_of(verified)) - {cell["codec"] for cell in verified if cell["queries"]}
    caption = f"{dataset}: the query {query}, with the rounds' range; the Pareto front is bold. "
    caption += f"No times for {listing(sorted(silent))}. " * bool(silent)
    caption += _explanation(view, dataset)
    return Table(view.stem(f"queries-{query}", dataset), caption, columns, rows, keys=4)


def _why(cell: Row, query: str, length: int) -> Cell:
    status = cell["queries"].get((query, length), {}).get("status", "")
    return Cell(DASH if status in ("ok", "skipped") else status)


def access(view: View) -> Table:
    rows, shown = [], []
    for dataset in view.headline:
        for (array, cells), kind in product(view.cells[dataset].items(), CLASSES):
            rivals = timings.of_access(cell for cell in cells.values() if cell["kind"] == kind)
            apart = ("index-aware: a class with a front of its own",) * (kind == "index")
            shown += rivals
            for timing in rivals:
                time, spread = _time(timing, rivals)
                memory = view.unit.text(cells[timing.codec] | {"bytes": timing.bytes})
                names = Cell(dataset, notes=view.notes(dataset)), Cell(array)
                figures = Cell(memory, time.bold, _cached(timing)), time, spread
                rows.append([*names, Cell(timing.codec, notes=apart), *figures])
    caption = (
        f"Random access: all that stays in memory, in {view.unit.label}, and the time to read "
        "one position. The Pareto front is in bold."
    )
    columns = [_DATASET, _ARRAY, _CODEC, Column("memory"), Column("time (ns)")]
    if any(timing.low < timing.high for timing in shown):
        columns += [Column("rounds")]
    else:
        caption += " These results hold no spread, so close times decide nothing."
    rows = [row[: len(columns)] for row in rows]
    return Table("access", caption + view.scope() + view.timed_apart(), columns, rows, keys=3)
