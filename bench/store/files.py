"""Writing that a crash or a full disk cannot leave half done, and CSV fields that stay text."""

import logging
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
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
    except BaseException as error:
        partial.unlink(missing_ok=True)
        if isinstance(error, OSError) and error.filename in (None, partial, str(partial)):
            raise OSError(error.errno, error.strerror or str(error), str(path)) from error
        raise  # the writer's own trouble


def write_text(path: Path, text: str) -> None:
    """Replace a file, and wait until the text is on the disk."""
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


def move_to_earlier(
    folder: Path, names: Sequence[str], prefix: str = "", copies: Sequence[str] = ()
) -> Path:
    """Move files to the next numbered folder under `earlier/`, and copy others there."""
    numbers = [old.name.removeprefix(prefix) for old in folder.glob(f"earlier/{prefix}*")]
    last = max((int(number) for number in numbers if number.isdecimal()), default=0)
    target = folder / "earlier" / f"{prefix}{last + 1}"
    target.mkdir(parents=True)
    for name in copies:
        shutil.copy(folder / name, target)
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(target / name)
    return target


def set_aside(folder: Path, names: Sequence[str]) -> None:
    """Move files that are in the way and may be the user's to `earlier/`, and say so."""
    if names:
        target = move_to_earlier(folder, names, "files-")
        _log.warning("note: moved %s, which may be yours, to %s", some_of(folder, names), target)


def some_of(folder: Path, names: Sequence[str]) -> str:
    """Name the first few of a folder's files, for a note."""
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return f"{', '.join(names[:5])}{more} of {folder}"


def escape_cell(text: str) -> str:
    """Put an apostrophe before a CSV field that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unescape_cell(text: str) -> str:
    """Undo `escape_cell`."""
    return text.removeprefix("'")
