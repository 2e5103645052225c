"""What an author can ask of a table or a figure."""

import re
from dataclasses import dataclass
from pathlib import Path

from tagbench.datasets import InputError
from tagbench.drawing.units import UNITS

_PER_INCH = {"in": 1, "cm": 2.54, "mm": 25.4, "pt": 72.27}
_NARROWEST, _WIDEST = 2, 20


@dataclass(frozen=True)
class ReportOptions:
    """The options that `tagbench.report.write` describes. None leaves a choice to us."""

    unit: str | None = None
    axis: str | None = None
    bare: bool = False
    width: float | str | None = None
    style: str | Path | None = None

    def __post_init__(self) -> None:
        if self.unit not in (None, *UNITS):
            raise InputError(f"no unit is called {self.unit!r}; choose from {', '.join(UNITS)}")
        if self.axis not in (None, "r", "d", "n"):
            raise InputError(f"--axis cannot be {self.axis!r}; choose from r, d and n")
        if self.inches is not None and not _NARROWEST <= self.inches <= _WIDEST:
            raise InputError(
                f"--width cannot be {self.width!r}; give {_NARROWEST} to {_WIDEST} inches, "
                "as in 3.4in, 8.6cm, 86mm or 246pt"
            )

    @property
    def inches(self) -> float | None:
        """The width, or 0 if it is no length."""
        if self.width is None:
            return None
        match = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(in|cm|mm|pt)?", str(self.width).strip().lower())
        return float(match[1]) / _PER_INCH[match[2] or "in"] if match else 0
