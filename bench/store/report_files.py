"""Writing a report into a folder that may also hold an earlier report and the user's files."""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from tagbench.store.files import replacing, write_text

_LEDGER = ".report.json"  # the SHA-256 of each file that the last report wrote
_OURS = re.compile(r"(tables|plots)/[a-z0-9-]+\.(md|tex|pdf|png)|claims\.(md|csv)|report\.html")


def replace_report(folder: Path, files: Mapping[str, bytes]) -> None:
    """Writes `files`, and removes the rest of the last report."""
    earlier = _read_ledger(folder)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with replacing(folder / name) as file:
            file.write(content)
    for name in earlier.keys() - files.keys():
        # A file that was edited since has become the user's own.
        with suppress(FileNotFoundError, IsADirectoryError):
            if _OURS.fullmatch(name) and _digest((folder / name).read_bytes()) == earlier[name]:
                (folder / name).unlink()
    ledger = {name: _digest(files[name]) for name in sorted(files)}
    write_text(folder / _LEDGER, json.dumps(ledger, indent=1) + "\n")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_ledger(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _LEDGER).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}
