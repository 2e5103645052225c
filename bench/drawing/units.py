"""The units in which a size can be shown."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Unit:
    """Bytes, or bits divided by the column `per`."""

    label: str
    per: str | None = None

    def of(self, cells: pd.DataFrame, column: str = "bytes") -> "pd.Series[float]":
        """A column of bytes in this unit. An empty array has none, nor one without r in a run."""
        if self.per is None:
            return cells[column]
        return 8 * cells[column] / cells[self.per].where(cells[self.per] > 0)

    def typed(self, sizes: pd.DataFrame) -> pd.DataFrame:
        """Sizes in this unit, as a table should hold them: bytes are whole numbers."""
        return sizes.astype(float) if self.per else sizes.astype(float).round().astype("Int64")


BYTES = Unit("bytes")
PER_SYMBOL = Unit("bits per symbol", "n")
PER_RUN = Unit("bits per BWT run", "r")
UNITS = {"bytes": BYTES, "bits-per-symbol": PER_SYMBOL, "bits-per-run": PER_RUN}
