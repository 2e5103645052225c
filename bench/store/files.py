"""Writing that a crash or a full disk cannot leave half done, and cells that stay text."""

import logging
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import BinaryIO

_log = logging.getLogger("tagbench")
# A spreadsheet would run these as formulas. An apostrophe is escaped too, so that reading is exact.
_FORMULA = re.compile(r"[=+\-@\t\r']")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            yield file
        partial.replace(path)
    except OSError as error:
        if error.filename not in (None, partial, str(partial)):  # the writer's own trouble
            raise
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode(errors="backslashreplace"))
        file.flush()
        os.fsync(file.fileno())


def append_text(path: Path, text: str) -> None:
    """Adds all of `text` or none. One write does it, so that a kill does not cut it short."""
    data = text.encode(errors="backslashreplace")
    with path.open("ab", buffering=0) as file:
        size = file.tell()
        try:
            while data:  # a disk that fills up takes a part, and refuses only the next write
                data = data[file.write(data) :]
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from error
        finally:
            if data:
                file.truncate(size)


def set_aside(folder: Path, names: Sequence[str]) -> None:
    """Moves files that may be the user's to a new folder under `earlier/`, and says so."""
    if not names:
        return
    targets = (folder / "earlier" / f"files-{i}" for i in count(1))
    target = next(path for path in targets if not os.path.lexists(path))
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(target / name)
    _log.warning("note: moved %s, which may be yours, to %s", some_of(folder, names), target)


def some_of(folder: Path, names: Sequence[str]) -> str:
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return f"{', '.join(names[:5])}{more} of {folder}"


def escape_cell(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def unescape_cell(text: str) -> str:
    return text.removeprefix("'")
