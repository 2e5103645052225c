"""What every sequence reader returns."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from tagbench.datasets.errors import InputError
from tagbench.datasets.graph import Graph


@dataclass
class Records:
    names: list[str]
    rows: list[bytes]  # as written, with case and gaps, but no white space
    aligned: Literal["yes", "no", "if even"]  # what the format says about columns
    notes: list[str] = field(default_factory=list)
    graph: Graph | None = None


def resolve_matches(records: Records, declared: bytes | None = None) -> Records:
    """Replace the match character, which stands for the first row's letter, in rows of one width.

    PHYLIP and NEXUS writers use `.` so without declaring it; in the first row it can only be a gap.
    """
    match = declared or b"."
    if declared and declared in records.rows[0]:
        raise InputError("the first row holds the match character, with nothing to match; fix it")
    if match in records.rows[0] or not any(match in row for row in records.rows):
        return records
    first = np.frombuffer(records.rows[0], np.uint8)
    rows = (np.frombuffer(row, np.uint8) for row in records.rows)
    records.rows = [np.where(row == ord(match), first, row).tobytes() for row in rows]
    if not declared:
        records.notes.append("read '.' as the first row's letter, as this format uses it")
    return records
