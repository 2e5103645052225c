"""From names to codecs.

A built-in is the module or package of its name in `tagbench.codecs`, holding a Codec subclass with
that `name`; it is imported when first asked for. Others join by `register`, or through the
entry-point group `tagbench.codecs`. A class may define a static `missing()` that says what to
install, or None.
"""

import importlib
import inspect
import pkgutil
import re
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any, TypeVar

from tagbench.codecs.framework.codec import ChainStage, Codec, IndexCodec
from tagbench.codecs.framework.errors import CodecError
from tagbench.codecs.framework.spec import configure, parameters
from tagbench.messages.suggestions import suggest_name

C = TypeVar("C", bound=type[Codec])

_NOT_CODECS = ("framework", "coders", "contract", "parts")
_registered: dict[str, type[Codec]] = {}


@dataclass(frozen=True)
class CodecListing:
    """One codec's row in `tagbench codecs`. `missing` says why it cannot run, if it cannot."""

    name: str
    summary: str
    parameters: dict[str, Any]
    index_aware: bool
    missing: str | None


def get(spec: str) -> Codec:
    """Make the codec that a spec describes.

    Parameters
    ----------
    spec
        A name with optional parameters, such as "zstd:level=3", or a chain of them joined by "+",
        such as "delta+repair:mode=fast".

    Returns
    -------
    Codec
        A new object. A chain is one codec too.

    Raises
    ------
    CodecError
        If a name, a parameter or the order of the chain is wrong, or a library is missing.

    Examples
    --------
    >>> import numpy as np
    >>> codec = get("delta+zstd:level=3")
    >>> codec.decode(codec.encode(np.array([10, 11, 12, 20]))).tolist()
    [10, 11, 12, 20]
    """
    *before, codec = stages(spec)
    for stage in reversed(before):
        if not isinstance(stage, ChainStage):
            raise CodecError(f"{spec}: {stage.name} gives bytes, so it can only be the last stage")
        if isinstance(codec, IndexCodec):
            raise CodecError(f"{spec}: {codec.name} reads the index, so it must stand alone")
        codec = stage.then(codec)
    return codec


def stages(spec: str) -> list[Codec]:
    """Each stage of a SPEC, configured."""
    configured = []
    for stage in spec.split("+"):
        name, _, settings = stage.partition(":")
        cls = find(name.strip())
        if missing := _missing(cls):
            raise CodecError(missing)
        configured.append(configure(cls, settings))
    return configured


def names() -> list[str]:
    """List the codecs that `get` knows.

    Returns
    -------
    list of str
        The names of built-in, installed and registered codecs, in alphabetical order.

    Examples
    --------
    >>> "repair" in names()
    True
    """
    return sorted({*built_in(), *_entry_points(), *_registered})


def register(cls: C) -> C:
    """Make a codec known to `get` under its `name`. It works as a decorator too.

    Parameters
    ----------
    cls
        A subclass of `Codec`. A class defined again, as in a notebook, replaces the old one.

    Returns
    -------
    type
        The same class.

    Raises
    ------
    CodecError
        If it is no complete codec, or its name is malformed or belongs to another codec.
    """
    _check_class(cls)
    old = _registered.get(cls.name)
    redefined = repr(old) == repr(cls) and not hasattr(cls, "words")  # externals look alike
    if old is not cls and not redefined and cls.name in names():
        raise CodecError(f"the codec name {cls.name!r} is taken: give {cls.__name__} another")
    _registered[cls.name] = cls
    return cls


def registered() -> list[type[Codec]]:
    return list(_registered.values())


def catalogue() -> list[CodecListing]:
    entries = []
    for name in names():
        try:
            cls = find(name)
        except CodecError as error:  # one broken package must not hide the other codecs
            entries.append(CodecListing(name, "", {}, False, str(error)))
            continue
        summary = (cls.__doc__ or "").strip().partition("\n")[0]
        defaults = {
            k: None if p.default is p.empty else p.default for k, p in parameters(cls).items()
        }
        entries.append(
            CodecListing(name, summary, defaults, issubclass(cls, IndexCodec), _missing(cls))
        )
    return entries


@cache
def built_in() -> tuple[str, ...]:
    modules = pkgutil.iter_modules([str(Path(__file__).parents[1])])
    return tuple(module.name for module in modules if module.name not in _NOT_CODECS)


@cache
def _entry_points() -> dict[str, list[EntryPoint]]:
    found: dict[str, list[EntryPoint]] = {}
    for point in entry_points(group="tagbench.codecs"):
        found.setdefault(point.name, []).append(point)
    return found


def find(name: str) -> type[Codec]:
    if name in _registered:
        return _registered[name]
    points = _entry_points().get(name, [])
    if len(points) + (name in built_in()) > 1:
        raise CodecError(
            f"the codec name {name!r} is taken: rename or uninstall {points[-1].value}"
        )
    if points:
        return _load(points[0])
    if name not in built_in():
        raise CodecError(f"unknown codec {name!r}; {suggest_name(name, names())}")
    return _built_in_class(name)


@cache
def _built_in_class(name: str) -> type[Codec]:
    module = importlib.import_module(f"tagbench.codecs.{name}")
    classes = [c for c in vars(module).values() if inspect.isclass(c) and issubclass(c, Codec)]
    return next(
        c for c in classes if c.__module__ == module.__name__ and vars(c).get("name") == name
    )


def _load(point: EntryPoint) -> type[Codec]:
    try:
        cls: type[Codec] = point.load()
    except Exception as error:
        raise CodecError(
            f"codec {point.name} cannot be loaded from {point.value}: {error}"
        ) from error
    _check_class(cls)
    if cls.name != point.name:
        raise CodecError(f"{point.value} is named {cls.name!r}: give its entry point that name too")
    return cls


def _check_class(cls: Any) -> None:
    if not (isinstance(cls, type) and issubclass(cls, Codec)):
        raise CodecError(f"{cls!r} is no codec: subclass tagbench.codecs.Codec")
    name = getattr(cls, "name", None)
    if not (isinstance(name, str) and re.fullmatch(r"\w[\w.-]*", name)):
        raise CodecError(f"{cls.__name__} needs a `name` of letters, digits, '_', '.' and '-'")
    if inspect.isabstract(cls):
        raise CodecError(f"{name} must define {' and '.join(sorted(cls.__abstractmethods__))}")


def _missing(cls: type[Codec]) -> str | None:
    missing = getattr(cls, "missing", None)
    return missing() if callable(missing) else None
