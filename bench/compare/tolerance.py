"""How much a cell may grow."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from fractions import Fraction

from tagbench.datasets import InputError


@dataclass(frozen=True)
class Tolerance:
    """`2%` or `16B`, alone or after a pattern of dataset/array/codec, as in `*/sa/zstd*=2%`."""

    pattern: str
    amount: Fraction
    relative: bool

    @classmethod
    def parse(cls, text: str) -> "Tolerance":
        found = re.fullmatch(r"(?:(.+)=)?\s*(?:0|(\d+(?:\.\d+)?)\s*([%B]))", text.strip())
        if not found:
            raise InputError(
                f"--tolerance {text!r}: write a percentage or bytes, as in 2%, 16B or '*/sa/*=2%'"
            )
        return cls(found[1] or "", Fraction(found[2] or 0), found[3] == "%")

    def covers(self, cell: str) -> bool:
        return fnmatchcase(cell, self.pattern.replace("[", "[[]") or "*")

    def allows(self, old: int, new: int) -> bool:
        return new - old <= (old * self.amount / 100 if self.relative else self.amount)


def by_cell(texts: Iterable[str], cells: Mapping[str, Collection[str]]) -> dict[str, Tolerance]:
    """The last pattern that covers a cell wins; then the overall tolerance; then zero.

    `cells` gives each cell's spellings, of which a pattern may match any.
    """
    chosen = dict.fromkeys(cells, Tolerance.parse("0"))
    for tolerance in sorted(map(Tolerance.parse, texts), key=lambda t: bool(t.pattern)):
        covered = [cell for cell in cells if any(map(tolerance.covers, cells[cell]))]
        if not covered:
            raise InputError(
                f"--tolerance: {tolerance.pattern!r} matches no cell; patterns are matched against "
                f"dataset/array/codec, as in {next(iter(cells))!r}"
            )
        chosen |= dict.fromkeys(covered, tolerance)
    return chosen


def of_time(percent: float | str) -> float:
    """`20` or `20%`, as a share."""
    with suppress(ValueError):
        if (share := float(str(percent).strip().removesuffix("%")) / 100) >= 0:
            return share
    raise InputError(f"--time-tolerance {percent!r}: write a percentage of 0 or more, as in 20%")
