"""The files that a result rests on, beyond the code in its key, and whether they have changed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tagbench.arrays.tags import added_tags
from tagbench.codecs.framework.registry import stages
from tagbench.grid.measuring.fingerprint import files_of
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.grid.processes.traces import TRACES, Touched

FIELD = "depends"  # of a record: each file's stamp, or None if they cannot all be known
_WRITTEN = "written"
_DYNAMIC = ("import_module", "__import__", "spec_from_file_location", "runpy")


@dataclass
class Dependencies:
    stamps: dict[str, list[int] | None] = field(default_factory=dict)
    known: bool = True
    written: set[str] = field(default_factory=set)
    received: set[str] = field(default_factory=set)

    def then(self, later: "Dependencies") -> "Dependencies":
        """Those of a cell's earlier stages, and of its next."""
        for file in sorted(self.written & later.received):
            raise Fault("error", f"it read {file}, which it wrote before; only bytes may pass")
        written = self.written | later.written
        return Dependencies(self.stamps | later.stamps, self.known and later.known, written)

    def as_field(self) -> dict[str, Any]:
        return {FIELD: self.stamps if self.known else None, _WRITTEN: sorted(self.written)}

    @classmethod
    def of(cls, record: dict[str, Any]) -> "Dependencies":
        stamps = record.get(FIELD, {})
        return cls(stamps or {}, stamps is not None, set(record.get(_WRITTEN, ())))


def still_hold(record: dict[str, Any]) -> bool:
    stamps = record.get(FIELD, {})
    return isinstance(stamps, dict) and all(_stamp(file) == stamps[file] for file in stamps)


def of_codec(setup: Setup, spec: str) -> Dependencies:
    """In the worker that has just run it."""
    return _of_modules(setup, [type(stage).__module__ for stage in stages(spec)])


def of_tag(setup: Setup, name: str) -> Dependencies:
    tag = added_tags().get(name)
    return _of_modules(setup, [tag.__module__] if tag else [])


def _of_modules(setup: Setup, modules: list[str]) -> Dependencies:
    if all(module.startswith("tagbench.") for module in modules):
        return Dependencies()
    touched = TRACES.touched()
    keyed = {str(file.resolve()) for file in files_of(modules)}
    of_plugins = {str((p.path.parent / name).resolve()) for p in setup.plugins for name in p.files}
    files = touched.read | touched.modules.keys()
    if not _may_import(touched, keyed | touched.modules.keys() - of_plugins, of_plugins - keyed):
        files -= of_plugins
    stamps = {file: _stamp(file) for file in sorted(files - keyed)}
    settled = all(stamp is None or stamp[-1] < TRACES.began_ns for stamp in stamps.values())
    return Dependencies(stamps, touched.complete and settled, touched.written, touched.received)


def _may_import(touched: Touched, files: Iterable[str], others: set[str]) -> bool:
    """Whether these files may use those of other plugins, which every worker loads too."""
    sources = [Path(f) for f in files if f.endswith(".py") and TRACES.is_users(f)]
    text = "".join(file.read_text(errors="replace") for file in sources if file.is_file())
    names = {touched.modules[file] for file in others & touched.modules.keys()}
    return not {*names, *_DYNAMIC}.isdisjoint(re.findall(r"\w+", text))


def _stamp(file: str) -> list[int] | None:
    try:
        status = Path(file).stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
