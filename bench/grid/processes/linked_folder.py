"""A private copy of the working folder and its ancestors, made of links to their entries.

Relative paths lead to the user's files, and new files stay in the copy.
"""

import os
from contextlib import suppress
from pathlib import Path


class LinkedFolder:
    """Builds the copy under `top`. Its counterpart of the working folder is `working_folder`."""

    def __init__(self, top: Path) -> None:
        real = Path.cwd()
        self.working_folder = top / real.relative_to("/")
        self.working_folder.mkdir(parents=True)
        self._entries: dict[Path, set[tuple[str, bool]]] = {}
        for level in real, *real.parents:
            copy = top / level.relative_to("/")
            with suppress(PermissionError):  # an ancestor may be unreadable
                for entry in level.iterdir():
                    with suppress(FileExistsError):  # the way down to the working folder
                        (copy / entry.name).symlink_to(entry)
            self._entries[copy] = _look_at(copy)

    def has_changed(self) -> bool:
        """Whether an entry was made, replaced or removed."""
        touched = [copy for copy in self._entries if copy.stat().st_mtime]
        return any(_look_at(copy) != self._entries[copy] for copy in touched)


def _look_at(folder: Path) -> set[tuple[str, bool]]:
    """Each entry's name, and whether it is a link. The folder's time is 0 until it next changes."""
    os.utime(folder, (0, 0))
    with os.scandir(folder) as entries:
        return {(entry.name, entry.is_symlink()) for entry in entries}
