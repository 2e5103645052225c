"""A folder's files, in their natural order."""

import os
import re
from pathlib import Path

from tagbench.datasets.errors import InputError
from tagbench.datasets.formats.file_names import printable, stem
from tagbench.datasets.options import Options


def files_in(folder: Path, options: Options) -> dict[str, Path]:
    annotations = {os.path.realpath(given) for given in (options.tree, options.labels) if given}
    paths = {
        printable(file.relative_to(folder).as_posix()): file
        for file in _visible_files(folder)
        if os.path.realpath(file) not in annotations  # resolve() raises for a loop of links
    }
    if not paths:
        raise InputError(f"{folder}: the folder holds no files; check the path")
    return {name: paths[name] for name in sorted(paths, key=_natural_key)}


def _visible_files(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror}); check the path")

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return found


def _natural_key(name: str) -> tuple[object, ...]:
    """A sort key under which v2 comes before v10, and v1.txt before v1.1.txt."""

    def pieces(text: str) -> list[str | int]:
        parts = re.split(r"([0-9]+)", text.casefold())
        return [int(part) if i % 2 else part for i, part in enumerate(parts)]

    return pieces(stem(name)), pieces(name), name
