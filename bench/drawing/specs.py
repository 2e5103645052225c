"""What a codec's spec says: its stages, its settings and its family."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from tagbench.codecs.framework.registry import built_in

YARDSTICK = "packed"
NO_WINNER = f"none beats {YARDSTICK}"
_OF_LAST_STAGE = {"rle": "run-length", "delta": "differential", "repair": "grammar"}
MAIN_FAMILIES = (*_OF_LAST_STAGE.values(), "zstd")


class Spec(NamedTuple):
    """A spec, taken apart.

    Attributes
    ----------
    stages
        The name of each stage.
    settings
        The values that it spells out, by the place of the stage and the name of the parameter.
    version
        What tells the versions of a merged report apart, as " (monday)" does.
    """

    stages: tuple[str, ...]
    settings: Mapping[tuple[int, str], str]
    version: str

    @classmethod
    def parse(cls, text: str) -> "Spec":
        """The inverse of `str`."""
        version = re.search(r"( \[\d+\])+$| \(.*\)$|$", text)
        assert version
        stages = [stage.partition(":") for stage in text[: version.start()].split("+")]
        settings = {
            (place, key.strip()): value.strip()
            for place, (_, _, written) in enumerate(stages)
            for key, value in re.findall(r"([^,=]+)=([^,]*)", written)
        }
        return cls(tuple(name.strip() for name, _, _ in stages), settings, version[0])

    def __str__(self) -> str:
        stages = []
        for place, name in enumerate(self.stages):
            own = [f"{key}={value}" for (i, key), value in self.settings.items() if i == place]
            stages.append(f"{name}:{','.join(own)}" if own else name)
        return "+".join(stages) + self.version

    @property
    def family(self) -> str:
        """That of the last stage. Each version of a codec is a family of its own."""
        last = self.stages[-1]
        return (
            "+".join(self.stages) + self.version if self.version else _OF_LAST_STAGE.get(last, last)
        )

    @property
    def is_users(self) -> bool:
        """Whether it ends in a plugin or an external program."""
        return self.stages[-1] not in built_in()

    def with_defaults(self, about: Mapping[str, Any]) -> dict[tuple[int, str], str]:
        """The value of every parameter, given the codec's entry in run.json."""
        known = {
            (place, key): str(value)
            for place, stage in enumerate(about.get("parameters", ()))
            for key, value in stage.items()
            if key != "name"
        }
        return known | dict(self.settings)


def renamed_spec(text: str, names: Mapping[str, str]) -> str:
    """A new name for a codec passes to every chain and setting in which it occurs."""
    spec = Spec.parse(text)
    if text in names or not names.keys() & set(spec.stages):
        return names.get(text, text)
    return str(spec._replace(stages=tuple(names.get(name, name) for name in spec.stages)))
