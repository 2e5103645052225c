"""What a run tells each of its workers, and how a worker's call can fail."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tagbench.grid.processes.plugins import Plugin, read_plugins
from tagbench.grid.processes.registered import Registered, registered_here
from tagbench.grid.suites.suite import Suite


@dataclass(frozen=True)
class Setup:
    scratch: Path
    plugins: tuple[Plugin, ...] = ()
    external: tuple[dict[str, Any], ...] = ()
    timeout: float | None = None
    memory_limit: int | None = None
    on_cluster: bool = False
    registered: tuple[Registered, ...] = ()
    kept: Path | None = None  # scratch files that outlast a stopped run
    free_bytes: float = math.inf

    @classmethod
    def of(cls, suite: Suite, scratch: Path, **limits: Any) -> "Setup":
        external = tuple(_located(program, suite.folder) for program in suite.external)
        specs = [s for entry in suite.entries for specs in entry.codecs().values() for s in specs]
        names = {stage.partition(":")[0].strip() for spec in specs for stage in spec.split("+")}
        names |= {array for entry in suite.entries for array in entry.settings.get("arrays", ())}
        registered = tuple(registered_here(names))
        return cls(scratch, read_plugins(suite.plugins), external, registered=registered, **limits)

    @property
    def heartbeat(self) -> Path:
        return self.scratch / "heartbeat"


class Fault(Exception):
    """A cell's status other than `ok`, and the reason."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(status, reason)
        self.status = status
        self.reason = " ".join(reason.split())[:500]


def _located(program: dict[str, Any], folder: Path) -> dict[str, Any]:
    """An external codec, with the files that it names beside the suite made absolute."""

    def locate(word: str) -> str:
        try:
            return str((folder / word).absolute()) if (folder / word).is_file() else word
        except OSError:  # too long for a file name, as an inline script is
            return word

    return program | {key: list(map(locate, program[key])) for key in ("encode", "decode")}
