"""The few codecs that matter for an array. The tables have the rest."""

from collections.abc import Callable, Sequence
from math import log
from statistics import fmean

from tagbench.drawing.marks import is_built_in
from tagbench.drawing.view import View, stages
from tagbench.store.results import Row

_YARDSTICK = "packed"
_MOST_PLUGINS = 4


def verified(view: View, datasets: Sequence[str], array: str | None = None) -> list[Row]:
    return [row for row in view.rows_of(datasets, array) if row["status"] == "ok" and row["bytes"]]


def leaders(view: View, datasets: Sequence[str], array: str, methods: int = 2) -> list[str]:
    """The best variants of the smallest `methods`, the winner on the longest text, the smallest in
    memory, the smallest index-aware codec, plain packing, and the user's own codecs."""
    rows = verified(view, datasets, array)
    codecs = view.codecs_of(rows)
    if view.all_codecs or len(codecs) <= methods + 2:
        return codecs
    general = [row for row in rows if row["kind"] == "general"]
    longest = max((row["n"] or 0 for row in general), default=0)
    variants: dict[tuple[str, ...], str] = {}
    for codec in _ranked(general):
        variants.setdefault(stages(codec), codec)
    kept = [
        *list(variants.values())[:methods],
        *_ranked([row for row in general if row["n"] == longest])[:1],
        *_ranked([r for r in general if r["access_bytes"]], lambda row: row["access_bytes"])[:1],
        *_ranked([row for row in rows if row["kind"] == "index"])[:1],
        *[codec for codec in _ranked(rows) if not is_built_in(codec)][:_MOST_PLUGINS],
        _YARDSTICK,
    ]
    specs = {codec.split(" (")[0] for codec in kept}  # versions are merged to be compared
    return [codec for codec in codecs if codec.split(" (")[0] in specs]


def _ranked(
    rows: Sequence[Row], size: Callable[[Row], int] = lambda row: row["bytes"]
) -> list[str]:
    """By the geometric mean of the size over each dataset's smallest."""
    least: dict[str, int] = {}
    for row in rows:
        least[row["dataset"]] = min(size(row), least.get(row["dataset"], size(row)))
    excess: dict[str, list[float]] = {}
    for row in rows:
        excess.setdefault(row["codec"], []).append(log(size(row) / least[row["dataset"]]))
    # One that was tried on few of the datasets may have had few rivals.
    return sorted(excess, key=lambda c: (2 * len(excess[c]) < len(least), fmean(excess[c])))
