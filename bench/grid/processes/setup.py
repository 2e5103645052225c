"""What a run tells each of its workers, and how a worker's call can fail."""

import math
import time
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from tagbench.grid.processes.plugins import Plugin, read_plugins
from tagbench.grid.processes.registered import RegisteredClass, registered_here
from tagbench.grid.suites.suite import Suite


@dataclass(frozen=True)
class Setup:
    """A run's folders, limits and users' code. It travels to every worker."""

    scratch: Path
    plugins: tuple[Plugin, ...] = ()
    external: tuple[dict[str, Any], ...] = ()
    timeout: float | None = None
    memory_limit: int | None = None
    on_cluster: bool = False
    registered: tuple[RegisteredClass, ...] = ()
    user_records: Path | None = None  # what a stopped run keeps of the cells of users' code
    free_bytes: float = math.inf
    has_entry_points: bool = False  # an installed package adds codecs or tags
    began_ns: int = field(default_factory=time.time_ns)

    @classmethod
    def of(cls, suite: Suite, scratch: Path, **limits: Any) -> "Setup":
        """The setup for a suite. `limits` are further fields."""
        external = tuple(_with_absolute_paths(program, suite.folder) for program in suite.external)
        specs = [s for entry in suite.entries for specs in entry.codecs().values() for s in specs]
        names = {stage.partition(":")[0].strip() for spec in specs for stage in spec.split("+")}
        names |= {array for entry in suite.entries for array in entry.settings.get("arrays", ())}
        registered = tuple(registered_here(names))
        groups = entry_points().groups & {"tagbench.codecs", "tagbench.tags"}
        return cls(
            scratch,
            read_plugins(suite.plugins),
            external,
            registered=registered,
            has_entry_points=bool(groups),
            **limits,
        )

    @property
    def has_user_code(self) -> bool:
        """Whether workers run any code but tagbench's, and so must watch what it does."""
        return bool(self.plugins or self.external or self.registered or self.has_entry_points)

    @property
    def heartbeat(self) -> Path:
        """The file that the run touches every second. Workers end when it is removed."""
        return self.scratch / "heartbeat"


class Fault(Exception):
    """A cell's status other than `ok`, and the reason."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(status, reason)
        self.status = status
        self.reason = " ".join(reason.split())[:500]


def _with_absolute_paths(program: dict[str, Any], folder: Path) -> dict[str, Any]:
    """An external codec, with the files that it names beside the suite made absolute."""

    def locate(word: str) -> str:
        try:
            return str((folder / word).absolute()) if (folder / word).is_file() else word
        except OSError:  # too long for a file name, as an inline script is
            return word

    return program | {key: list(map(locate, program[key])) for key in ("encode", "decode")}
