"""The units in which a size can be shown."""

from dataclasses import dataclass

from tagbench.datasets import InputError
from tagbench.drawing.text import DASH, number
from tagbench.store.results import Row


@dataclass(frozen=True)
class Unit:
    label: str
    per: str | None = None  # the column that divides the bits

    def scale(self, row: Row) -> float | None:
        """What one byte comes to. An empty array has no symbols, and a user's own array no r."""
        if self.per is None:
            return 1
        return 8 / row[self.per] if row[self.per] else None

    def size(self, row: Row) -> float | None:
        scale = self.scale(row)
        return row["bytes"] * scale if row["status"] == "ok" and scale else None

    def text(self, row: Row) -> str:
        """A cell's size, or why it has none. Where the unit is undefined, the size in bytes."""
        if row["status"] != "ok":
            return DASH if row["status"] == "skipped" else str(row["status"])
        size = self.size(row)
        return f"{row['bytes']:,} B" if size is None else number(size)


BYTES = Unit("bytes")
_UNITS = {
    "bytes": BYTES,
    "bits-per-symbol": Unit("bits per symbol", "n"),
    "bits-per-run": Unit("bits per BWT run", "r"),
}
UNITS = tuple(_UNITS)


def unit_named(name: str) -> Unit:
    if name not in _UNITS:
        raise InputError(f"no unit is called {name!r}; choose from {', '.join(UNITS)}")
    return _UNITS[name]
