"""A worker's own temporary and working folders, so that nothing left there reaches another.

The working folder and its ancestors are rebuilt from links to the real ones' entries: relative
paths lead to the same files, and new files stay here.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tagbench.grid.processes.plugins import bypass_numbas_cache


class _Workspace:
    def __init__(self) -> None:
        self._folder: Path | None = None
        self._real_working_folder = Path()
        self._furniture: set[tuple[str, int, int]] = set()

    def open(self, folder: Path) -> None:
        self._folder = folder
        (folder / "tmp").mkdir(parents=True)
        tempfile.tempdir = str(folder)
        bypass_numbas_cache()  # beside the temporary folder, so that its files are no litter
        tempfile.tempdir = os.environ["TMPDIR"] = str(folder / "tmp")
        self._furniture = self._content()

    def leave_working_folder(self) -> None:
        """What plugins made while they loaded stays in place."""
        assert self._folder
        with suppress(OSError):  # some disks take no links
            real = self._real_working_folder = Path.cwd()
            top = self._folder / "work"
            (top / real.relative_to("/")).mkdir(parents=True)
            for level in real, *real.parents:
                _link_entries(level, top / level.relative_to("/"))
            os.chdir(top / real.relative_to("/"))
            os.environ["PWD"] = str(Path.cwd())
        self._furniture = self._content()

    def is_littered(self) -> bool:
        return self._content() != self._furniture

    @contextmanager
    def hidden(self) -> Iterator[None]:
        assert self._folder
        here, aside = Path.cwd(), self._folder.with_suffix(".hidden")
        os.chdir(self._real_working_folder)
        self._folder.rename(aside)
        try:
            yield
        finally:
            aside.rename(self._folder)
            os.chdir(here)

    def _content(self) -> set[tuple[str, int, int]]:
        found = set()
        todo = [str(self._folder / name) for name in ("tmp", "work")] if self._folder else []
        while todo:
            with suppress(OSError), os.scandir(todo.pop()) as entries:
                for entry in entries:
                    if entry.is_dir(follow_symlinks=False):
                        todo.append(entry.path)
                    status = entry.stat() if entry.is_file(follow_symlinks=False) else None
                    size, time = (status.st_size, status.st_mtime_ns) if status else (0, 0)
                    found.add((entry.path, size, time))
        return found


def _link_entries(real: Path, copy: Path) -> None:
    with suppress(PermissionError):  # an ancestor need not be readable
        for entry in real.iterdir():
            with suppress(FileExistsError):  # the way down to the working folder
                (copy / entry.name).symlink_to(entry)


WORKSPACE = _Workspace()
