"""A worker's own temporary and working folders, so that nothing left there reaches another."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tagbench.grid.processes.linked_folder import LinkedFolder
from tagbench.grid.processes.plugins import bypass_numbas_cache


class _Workspace:
    def __init__(self) -> None:
        self._folder = self._real_working_folder = Path()
        self._linked: LinkedFolder | None = None
        self._temporary_at_start: set[tuple[Path, int, int]] | None = None  # with no plugins

    def open(self, folder: Path) -> None:
        """Sends this process's temporary files into `folder`."""
        self._folder = folder
        (folder / "tmp").mkdir(parents=True)
        tempfile.tempdir = str(folder)
        bypass_numbas_cache()  # beside the temporary folder, so that its files are no leftovers
        tempfile.tempdir = os.environ["TMPDIR"] = str(folder / "tmp")

    def leave_working_folder(self) -> None:
        """Moves into a private copy of the working folder, once the plugins have loaded."""
        self._temporary_at_start = self._temporary_files()
        try:
            self._real_working_folder = Path.cwd()
            self._linked = LinkedFolder(self._folder / "work")
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise
            return  # some disks take no links
        os.chdir(self._linked.working_folder)
        os.environ["PWD"] = str(Path.cwd())

    def has_leftovers(self) -> bool:
        """Whether a file here was made, changed or removed since the plugins loaded."""
        if self._temporary_at_start is None:
            return False
        try:
            in_working_folder = self._linked is not None and self._linked.has_changed()
            return in_working_folder or self._temporary_files() != self._temporary_at_start
        except OSError:  # a process that the codec started is still at work here
            return True

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Moves the folders out of sight, as if this worker had been closed."""
        here, aside = Path.cwd(), self._folder.with_suffix(".hidden")
        os.chdir(self._real_working_folder)
        self._folder.rename(aside)
        try:
            yield
        finally:
            aside.rename(self._folder)
            os.chdir(here)

    def _temporary_files(self) -> set[tuple[Path, int, int]]:
        found = {path: path.lstat() for path in (self._folder / "tmp").rglob("*")}
        return {(path, status.st_size, status.st_mtime_ns) for path, status in found.items()}


WORKSPACE = _Workspace()
