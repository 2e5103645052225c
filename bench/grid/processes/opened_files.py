"""Catches a codec that passes data from one stage to the next in a file outside its workspace.

Python's audit hook reports the files that Python code opens. Those of C code are not seen.
"""

import os
import re
import sys
from typing import Any

from tagbench.grid.processes.setup import Fault

_KERNEL_CACHE = re.compile(r"\.nb[ci]\b")
_written: set[str] = set()
_received: set[str] = set()  # read before this stage wrote to them


def watch() -> None:
    """Starts recording, for as long as this process lives."""
    sys.addaudithook(_audit)


def begin_stage() -> None:
    """Starts a stage of a cell, such as its encoding."""
    _written.clear()
    _received.clear()


def end_stage(written_earlier: frozenset[str]) -> frozenset[str]:
    """The files that this and the earlier stages wrote. A Fault if this one read one of theirs."""
    for file in sorted(written_earlier & _ordinary(_received)):
        reason = f"it read {file}, which it wrote in an earlier stage"
        raise Fault("error", f"{reason}; only bytes may pass from encode to decode")
    return written_earlier | _ordinary(_written)


def _audit(event: str, details: tuple[Any, ...]) -> None:
    if event == "open" and isinstance(details[0], str | bytes | os.PathLike):
        path, flags = os.fsdecode(details[0]), details[2]
        if not flags & (os.O_WRONLY | os.O_TRUNC | os.O_APPEND) and path not in _written:
            _received.add(path)
        if flags & (os.O_WRONLY | os.O_RDWR):
            _written.add(path)


def _ordinary(paths: set[str]) -> set[str]:
    files = filter(os.path.isfile, map(os.path.realpath, list(paths)))
    return {file for file in files if not _KERNEL_CACHE.search(file)}
