"""Whether a codec became slower, judged so that a noisy machine raises no alarm.

Each timing is divided by that of a fixed workload, run between its repeats in the same process,
which cancels the machine's speed at that moment. One cell is too noisy to judge, so a codec's
cells are pooled: each repeat gives the geometric mean over them. A codec is slower if the median
of those means rose past the tolerance, and a rank test on them is significant.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.stats import mannwhitneyu

from tagbench.store.results import Row

LEAST_REPEATS = 5  # with fewer, the rank test cannot reach the level below
_SIGNIFICANCE = 0.01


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


def judge(codec: str, operation: str, pairs: Sequence[tuple[Row, Row]], tolerance: float) -> Timing:
    """`pairs` holds the old and the new row of each of the codec's comparable cells."""
    if all(has_repeats(row) for pair in pairs for row in pair):
        old, new = (_pooled(rows, operation) for rows in zip(*pairs, strict=True))
        ratio = float(np.exp(np.median(new) - np.median(old)))
        p_value = float(mannwhitneyu(new, old, alternative="greater" if ratio > 1 else "less")[1])
    else:
        seconds = np.array([[row[f"{operation}_s"] for row in pair] for pair in pairs], float)
        ratio, p_value = float(np.exp(np.diff(np.log(seconds)).mean())), None
    real = max(ratio, 1 / ratio) > 1 + tolerance and (p_value is None or p_value < _SIGNIFICANCE)
    verdict = ("slower" if ratio > 1 else "faster") if real else "same"
    return Timing(codec, operation, len(pairs), ratio, p_value, verdict)


def _pooled(rows: Sequence[Row], operation: str) -> NDArray[np.float64]:
    """For each repeat, the mean over cells of log(time / the reference workload's time)."""
    samples = [row["samples"] for row in rows]
    repeats = min(len(sample[operation]) for sample in samples)
    times = np.array([sample[operation][:repeats] for sample in samples])
    reference = np.array([np.median(sample[f"{operation}_reference"]) for sample in samples])
    return np.asarray(np.log(times / reference[:, None]).mean(axis=0))
