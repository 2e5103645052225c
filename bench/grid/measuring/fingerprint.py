"""Identifies the code behind a result, so that a result is reused only while it holds."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from tagbench import codecs
from tagbench.codecs.framework.registry import stages
from tagbench.codecs.framework.spec import parameters
from tagbench.grid.processes.registered import BY_VALUE
from tagbench.grid.processes.sources import sources_of


def digest(*parts: Any) -> str:
    """A short hash of values that JSON or `repr` can spell."""
    text = json.dumps(parts, sort_keys=True, default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


@cache
def describe_codec(spec: str) -> dict[str, Any]:
    """Its kind, its stages' parameters, a hash of their source, and their libraries' versions."""
    kind = "index" if isinstance(codecs.get(spec), codecs.IndexCodec) else "general"
    chain = stages(spec)
    bases = {base.__module__ for stage in chain for base in type(stage).__mro__}
    modules = {type(stage).__module__ for stage in chain}
    code = describe_code(modules | {base for base in bases if base.startswith("tagbench.")})
    return {
        "kind": kind,
        "parameters": [_settings(stage) for stage in chain],
        "source": digest(code["source"], [_command_line(stage) for stage in chain]),
        "libraries": code["libraries"],
    }


def describe_code(modules: Iterable[str], without: tuple[str, ...] = ()) -> dict[str, Any]:
    """A hash of the modules and their helpers, and the versions of the libraries they import.

    `without` names modules and packages of tagbench, into which imports are not followed.
    """
    names = set(modules)
    sources = [sources_of(name, without) for name in names - BY_VALUE.keys()]
    digests = [source.digest for source in sources] + [BY_VALUE[n] for n in names & set(BY_VALUE)]
    libraries = {library for source in sources for library in source.libraries} - {"tagbench"}
    versions = {name: version for name in sorted(libraries) if (version := version_of(name))}
    return {"source": digest(sorted(digests)), "libraries": versions}


@cache
def version_of(library: str) -> str | None:
    """The installed version of what is imported as `library`."""
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(library)
    owners = _distributions().get(library)
    return metadata.version(owners[0]) if owners else None


@cache
def _distributions() -> dict[str, list[str]]:
    return dict(metadata.packages_distributions())


def _settings(stage: codecs.Codec) -> dict[str, Any]:
    values = {key: getattr(stage, key, None) for key in parameters(type(stage))}
    plain = {key: value for key, value in values.items() if isinstance(value, int | float | str)}
    return {"name": stage.name, **plain}


def _command_line(stage: codecs.Codec) -> list[str]:
    """An external codec's arguments, with the content of those that are files."""
    described = []
    for word in getattr(stage, "words", ()):
        with suppress(OSError):
            if (path := Path(shutil.which(word) or word)).is_file():  # a device may have no end
                with path.open("rb") as file:
                    word = hashlib.file_digest(file, "sha256").hexdigest()
        described.append(word)
    return described
