"""Notes the users' modules that workers import, so that a run resumes only with the same ones.

A cell's key covers what a plugin's import statements name beside it. These notes cover the rest:
modules in other folders, and those that are imported by a computed name.
"""

import hashlib
import json
import sys
from pathlib import Path

from tagbench.codecs.contract.user_code import is_user_module
from tagbench.grid.processes.setup import Setup
from tagbench.store.files import replacing


def note(setup: Setup) -> None:
    """In a worker: write a small file for each user's module that has none yet."""
    assert setup.user_records
    keyed = {plugin.path.parent / name for plugin in setup.plugins for name in plugin.files}
    for name in filter(is_user_module, sys.modules.keys() - {"__main__"}):
        file = Path(str(sys.modules[name].__file__)).absolute()
        own_note = setup.user_records / f"{hashlib.sha256(bytes(file)).hexdigest()[:24]}.module"
        if file not in keyed and not file.is_relative_to(setup.scratch) and not own_note.exists():
            # A file that has changed during the run may have been imported in either state.
            settled = file.is_file() and file.stat().st_ctime_ns < setup.began_ns
            with replacing(own_note) as out:
                out.write(json.dumps([str(file), _checksum(file) if settled else "?"]).encode())


def are_unchanged(user_records: Path) -> bool:
    """Whether each module that an interrupted run noted is still the same."""
    try:
        notes = [json.loads(each.read_bytes()) for each in user_records.glob("*.module")]
        return all(_checksum(Path(file)) == checksum for file, checksum in notes)
    except (OSError, ValueError):
        return False


def _checksum(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()
