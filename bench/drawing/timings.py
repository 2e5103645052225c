"""Time against memory, and what the spread of the rounds allows one to conclude from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tagbench.drawing.view import View, stages
from tagbench.store.results import Row

QUERIES = ("distinct", "values", "extremes")
DESIGNS = ("store", "sample", "locate", "other")  # the last, for an index-aware plugin
_DESIGN_OF = {"sampled": "sample", "phi": "sample", "locate": "locate"}
_USUAL_QUERY = dict.fromkeys(("sa", "bwt"), "values") | dict.fromkeys(
    ("lcp", "ilcp", "ilcp_max", "phylo"), "extremes"
)


@dataclass(frozen=True)
class Timing:
    """One structure on one task: the median, the fastest and the slowest round."""

    codec: str
    bytes: int
    ns: float
    low: float
    high: float
    design: str = "store"
    cache: str = ""

    def outruns(self, other: "Timing") -> bool:
        """Its slowest round is faster than the other's fastest."""
        return self.high < other.low


def _timing(cell: Row, size: int, timed: Row, column: str) -> Timing:
    ns, low, high = (timed[column + end] or timed[column] for end in ("", "_low", "_high"))
    design = "store" if cell["kind"] == "general" else _DESIGN_OF.get(stages(cell["codec"])[-1])
    return Timing(cell["codec"], size, ns, low, high, design or "other", cell["in_cache"])


def of_access(cells: Iterable[Row]) -> list[Timing]:
    """Random access, against all that a codec keeps in memory; the smallest first."""
    return _by_size(
        _timing(cell, cell["access_bytes"], cell, "access_ns")
        for cell in cells
        if cell["status"] == "ok" and cell["access_ns"] and cell["access_bytes"]
    )


def of_query(view: View, dataset: str, array: str, query: str, length: int) -> list[Timing]:
    """One query, against the bytes that a codec adds to an index; the smallest first."""
    return _by_size(
        _timing(cell, cell["added_bytes"], asked, "ns")
        for cell in view.rows_of([dataset], array)
        if (asked := cell["queries"].get((query, length))) and asked["status"] == "ok"
        if asked["ns"] and cell["added_bytes"] is not None
    )


def _by_size(timings: Iterable[Timing]) -> list[Timing]:
    return sorted(timings, key=lambda timing: (timing.bytes, timing.ns))


def lengths(view: View, dataset: str) -> list[int]:
    """Of the patterns for which some query was answered."""
    asked = (query for cell in view.rows_of([dataset]) for query in cell["queries"].values())
    return sorted({query["pattern_length"] for query in asked if query["status"] == "ok"})


def usual_length(view: View, dataset: str) -> int:
    """The middle one, which stands for them all where there is room for one."""
    found = lengths(view, dataset)
    return found[len(found) // 2]


def usual_query(array: str) -> str:
    """What an index asks of this array."""
    return _USUAL_QUERY.get(array, "distinct")


def patterns(view: View, dataset: str, length: int) -> str:
    kind = "reads' matches of at least" if view.about(dataset).get("reads") else "patterns of"
    return f"{kind} {length:,} letters"


def unbeaten(timings: Sequence[Timing]) -> list[Timing]:
    """Those that nothing is shown to beat, in memory or in time, while matching the other."""

    def beats(a: Timing, b: Timing) -> bool:
        return a.high <= b.low if a.bytes < b.bytes else a.bytes == b.bytes and a.outruns(b)

    return [own for own in timings if not any(beats(other, own) for other in timings)]


def front(timings: Sequence[Timing]) -> list[Timing]:
    """The Pareto front, smallest first: more memory counts only if it buys time in every round."""
    found: list[Timing] = []
    for own in _by_size(unbeaten(timings)):
        if all(own.outruns(other) for other in found if other.bytes < own.bytes):
            found.append(own)
    return found


def leanest(timings: Sequence[Timing]) -> list[Timing]:
    least = min((timing.bytes for timing in timings), default=0)
    return [timing for timing in timings if timing.bytes == least]


def fastest(timings: Sequence[Timing]) -> list[Timing]:
    """All that no other outruns, by their medians."""
    level = (own for own in timings if not any(other.outruns(own) for other in timings))
    return sorted(level, key=lambda timing: timing.ns)
