"""Removes each scratch file as soon as no cell needs it."""

import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tagbench.grid.processes.setup import Fault


class ScratchFiles:
    """Counts the cells that need each file."""

    def __init__(self) -> None:
        self._users: Counter[Path] = Counter()

    @contextmanager
    def keeping(self, files: list[Path]) -> Iterator[None]:
        """Keep the files during the block. If the whole run stops, they stay for resuming."""
        self._users.update(files)
        try:
            yield
        except Fault:
            self._release(files)
            raise
        self._release(files)

    def _release(self, files: list[Path]) -> None:
        self._users.subtract(files)
        for file in {file for file in files if not self._users[file]}:
            if file.is_dir():
                shutil.rmtree(file)
            else:
                file.unlink(missing_ok=True)
