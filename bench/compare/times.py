"""Whether a codec became slower, judged so that a noisy machine raises no alarm.

A cell's best time is divided by that of a fixed workload, run between its repeats in the same
process, which cancels the machine's speed at that moment. A codec's cells are pooled by their
geometric mean. It is slower if that mean rose past the tolerance, and a rank test over the repeats
is significant. A cell's repeats share one moment's noise, which that test cannot see; so the rise
must also stand out from the scatter among cells.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.stats import mannwhitneyu

from tagbench.store.results import Row

LEAST_REPEATS = 5  # with fewer, the rank test cannot reach the level below
_SIGNIFICANCE = 0.01
_STANDARD_ERRORS = 4  # many codecs are tested at once

Floats = NDArray[np.float64]
Pairs = Sequence[tuple[Row, Row]]  # the old and the new row of each comparable cell


@dataclass(frozen=True)
class Timing:
    codec: str
    operation: str
    cells: int
    ratio: float  # new time over old
    p_value: float | None  # None without repeats: the ratio is then of raw times
    verdict: str  # slower, faster or same


def has_repeats(row: Row) -> bool:
    return len(row["samples"].get("encode", ())) >= LEAST_REPEATS


def judge(comparable: Pairs, tolerance: float) -> list[Timing]:
    """A timing for each codec and operation, the worst first."""
    by_codec = defaultdict(list)
    for pair in comparable:
        by_codec[pair[0]["codec"]].append(pair)
    changes = {
        (codec, operation): _log_changes(pairs, operation)
        for codec, pairs in by_codec.items()
        for operation in ("encode", "decode")
    }
    scatter, timings = _scatter(list(changes.values())), []
    for (codec, operation), cells in changes.items():
        change = float(cells.mean())
        p_value = _p_value(by_codec[codec], operation, "greater" if change > 0 else "less")
        noise = _STANDARD_ERRORS * scatter / math.sqrt(len(cells))
        real = abs(change) > max(math.log1p(tolerance), noise) and (p_value or 0) < _SIGNIFICANCE
        verdict = ("slower" if change > 0 else "faster") if real else "same"
        timings.append(Timing(codec, operation, len(cells), math.exp(change), p_value, verdict))
    return sorted(timings, key=lambda timing: -timing.ratio)


def _repeated(pairs: Pairs) -> bool:
    return all(has_repeats(row) for pair in pairs for row in pair)


def _relative(row: Row, operation: str) -> Floats:
    """For each repeat, log(time / the reference workload's best time)."""
    samples = row["samples"]
    return np.asarray(np.log(samples[operation]) - math.log(min(samples[f"{operation}_reference"])))


def _log_changes(pairs: Pairs, operation: str) -> Floats:
    if _repeated(pairs):
        best = [[_relative(row, operation).min() for row in pair] for pair in pairs]
    else:
        best = [[math.log(row[f"{operation}_s"]) for row in pair] for pair in pairs]
    return np.diff(best).ravel()


def _scatter(groups: Sequence[Floats]) -> float:
    """The standard deviation of cells around their codec's mean."""
    freedom = sum(len(cells) - 1 for cells in groups)
    return math.sqrt(sum(len(cells) * cells.var() for cells in groups) / max(freedom, 1))


def _p_value(pairs: Pairs, operation: str, side: Literal["greater", "less"]) -> float | None:
    if not _repeated(pairs):
        return None
    old, new = (_pooled(rows, operation) for rows in zip(*pairs, strict=True))
    return float(mannwhitneyu(new, old, alternative=side)[1])


def _pooled(rows: Sequence[Row], operation: str) -> Floats:
    """For each repeat, the mean over cells."""
    cells = [_relative(row, operation) for row in rows]
    repeats = min(map(len, cells))
    return np.asarray(np.mean([cell[:repeats] for cell in cells], axis=0))
