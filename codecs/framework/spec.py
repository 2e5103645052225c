"""One stage of a SPEC, `name:key=value,key=value`, becomes a configured codec."""

import inspect
import types
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, Union, get_args, get_origin

from tagbench.codecs.framework.codec import Codec
from tagbench.codecs.framework.errors import CodecError
from tagbench.messages.suggestions import suggest_name

_WANTED = {bool: "true or false", int: "an integer", float: "a number", str: "text"}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@cache
def parameters(cls: type[Codec]) -> Mapping[str, inspect.Parameter]:
    try:
        signature = inspect.signature(cls, eval_str=True)
    except NameError:  # an annotation that only a type checker can resolve
        signature = inspect.signature(cls)
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    return {key: p for key, p in signature.parameters.items() if p.kind in named}


def configure(cls: type[Codec], settings: str) -> Codec:
    valid = parameters(cls)
    given: dict[str, Any] = {}
    for setting in settings.split(",") if settings.strip() else []:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if given and key and not equals and key not in valid:
            raise CodecError(
                f"{cls.name}:{settings} lists several values, but `get` makes one codec: "
                "call it for each value, or give the list to `tagbench.run`"
            )
        if key not in valid:
            remedy = "it takes none"
            if valid:
                defaults = ", ".join(map(_shown, valid.values()))
                remedy = f"it takes {defaults}; {suggest_name(key, valid)}"
            raise CodecError(f"{cls.name} has no parameter {key!r}: {remedy}")
        if not equals or key in given:
            raise CodecError(f"{cls.name}: give {key} once, as {key}=VALUE")
        given[key] = _convert(text, valid[key], cls)
    if unset := [key for key, p in valid.items() if p.default is p.empty and key not in given]:
        raise CodecError(f"{cls.name} needs a parameter: write {cls.name}:{unset[0]}=VALUE")
    return cls(**given)


def _shown(parameter: inspect.Parameter) -> str:
    required = parameter.default is parameter.empty
    return parameter.name if required else f"{parameter.name}={parameter.default}"


def _convert(text: str, parameter: inspect.Parameter, cls: type[Codec]) -> Any:
    """The text as the parameter's type. In a union, the first member that accepts it wins."""
    kinds = [parameter.annotation]
    if get_origin(parameter.annotation) in (Union, types.UnionType):
        kinds = [kind for kind in get_args(parameter.annotation) if kind is not types.NoneType]
    wanted = []
    for kind in kinds:
        if get_origin(kind) is Literal:
            choices = {str(choice): choice for choice in get_args(kind)}
            if text in choices:
                return choices[text]
            wanted += list(choices)
            continue
        if not (isinstance(kind, type) and kind in _WANTED):
            kind = type(parameter.default)
        if kind not in _WANTED:
            return int(text) if text.removeprefix("-").isdecimal() else text
        try:
            return _TRUTH[text.lower()] if kind is bool else kind(text)
        except (KeyError, ValueError):
            wanted.append(_WANTED[kind])
    # In `level=3,block`, a parameter that lacks its `=` reads as a second level.
    remedy = f"; to set {text}, write {text}=VALUE" if text in parameters(cls) else ""
    raise CodecError(
        f"{cls.name}: {parameter.name} must be {' or '.join(wanted)}, not {text!r}{remedy}"
    )
