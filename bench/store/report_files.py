"""Writing a report into a folder that may also hold an earlier report and the user's files.

A file is ours only while it has the checksum that `.report.json` gives it. No other is overwritten.
"""

import hashlib
import json
import logging
import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from tagbench.datasets import InputError
from tagbench.store.files import replacing, set_aside, some_of, write_text
from tagbench.store.results import Run, load_info

_log = logging.getLogger("tagbench")
_CHECKSUMS = ".report.json"  # the SHA-256 of each file that the last report wrote
_RESULTS = ("run.json", "results.csv", "queries.csv")
_IN_FOLDER = re.compile(r"((tables|plots)/[\w-]+|claims|report)(\.new\d*)?\.[a-z]+")


def replace_report(folder: Path, files: Mapping[str, bytes]) -> None:
    """Writes `files`, and removes the rest of the last report."""
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    checksums = _read_checksums(folder)
    if checksums is None and not files:
        return
    if checksums is None and (folder / "run.json").exists():
        # A results folder that was copied without its checksums: any of these may have been edited.
        doubtful = [name for name in files if _digest(folder / name) not in (None, digests[name])]
        set_aside(folder, doubtful)
    ours = {
        name: digest
        for name, digest in (checksums or {}).items()
        if _IN_FOLDER.fullmatch(name) and _digest(folder / name) == digest
    }
    places = {name: _place(folder, name, digests[name], ours) for name in files}
    checksums = dict(sorted((places[name], digests[name]) for name in files))
    # In this order, an interruption leaves no file of ours that would pass for an edited one.
    for name, _ in ours.items() - checksums.items():
        (folder / name).unlink()
    write_text(folder / _CHECKSUMS, json.dumps(checksums, indent=1) + "\n")
    for name, content in files.items():
        with replacing(folder / places[name]) as file:
            file.write(content)
    if kept := [name for name in files if places[name] != name]:
        _log.warning(
            "note: kept %s, which you edited or made; the new version is beside it, as in %s",
            some_of(folder, kept),
            places[kept[0]],
        )


def write_one(path: Path, content: bytes, overwrite: bool) -> None:
    """Write a single file. It has no checksum on record, so replacing another needs `overwrite`."""
    if _digest(path) == hashlib.sha256(content).hexdigest():
        return
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: it exists and differs; add --overwrite, or pick another --out")
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(content)


def keep_results(folder: Path, run: Run) -> None:
    """Saves what a report was drawn from. An earlier such copy is set aside; others stay."""
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as temporary:
        staged = Path(temporary)
        replace(run, info=run.info | {"copy": True}).save(staged)
        there = [name for name in _RESULTS if os.path.lexists(folder / name)]
        if all(_digest(staged / name) == _digest(folder / name) for name in _RESULTS):
            return
        if there and not _is_copy(folder):
            _log.warning(
                "note: kept %s, which hold other results; to redraw this report later, "
                "write it to a new --out",
                some_of(folder, there),
            )
            return
        set_aside(folder, there)
        for name in _RESULTS:
            if (staged / name).exists():
                (staged / name).rename(folder / name)


def _is_copy(folder: Path) -> bool:
    try:
        return bool(load_info(folder).get("copy"))
    except (InputError, OSError):
        return False


def _place(folder: Path, name: str, digest: str, ours: Mapping[str, str]) -> str:
    """The first of sizes.tex, sizes.new.tex, sizes.new2.tex... where writing loses nothing."""
    stem, suffix = name.rsplit(".", 1)
    places = chain([name, f"{stem}.new.{suffix}"], (f"{stem}.new{i}.{suffix}" for i in count(2)))
    return next(
        place
        for place in places
        if place in ours or not os.path.lexists(folder / place) or _digest(folder / place) == digest
    )


def _digest(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file():
        return None
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _read_checksums(folder: Path) -> dict[str, str] | None:
    try:
        checksums = json.loads((folder / _CHECKSUMS).read_bytes())
    except FileNotFoundError:
        return None
    except ValueError:
        checksums = None
    if isinstance(checksums, dict) and all(
        re.fullmatch(r"[0-9a-f]{64}", str(digest)) for digest in checksums.values()
    ):
        return checksums
    set_aside(folder, [_CHECKSUMS])  # other tools use this name too
    return None
