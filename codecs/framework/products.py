"""A spec with lists of values stands for one ordinary spec for each combination of them."""

import itertools
import math

from tagbench.codecs import CodecError
from tagbench.messages.spec_lists import MOST_SPECS, split_settings


def expand(spec: str) -> list[str]:
    """List the ordinary specs that a spec stands for.

    Names and values are not judged here, because only a worker knows a plugin's parameters.

    Parameters
    ----------
    spec
        A spec in which a value with no `=` continues the parameter before it.

    Returns
    -------
    list of str
        Each combination once, with the last list varying fastest. A stage that has no list keeps
        its spelling.

    Raises
    ------
    CodecError
        If a list has no parameter or an empty value, or if there are too many combinations.

    Examples
    --------
    >>> expand("delta+zstd:level=1,19,block=256")
    ['delta+zstd:level=1,block=256', 'delta+zstd:level=19,block=256']
    """
    stages = [_choices(stage, spec) for stage in spec.split("+")]
    count = math.prod(len(alternatives) for stage in stages for alternatives in stage)
    if count > MOST_SPECS:
        raise CodecError(f"{spec}: the lists make {count:,} specs; keep them to {MOST_SPECS:,}")
    spelled = [map("".join, itertools.product(*stage)) for stage in stages]
    return list(map("+".join, itertools.product(*spelled)))


def _choices(stage: str, spec: str) -> list[list[str]]:
    """The consecutive pieces of a stage's text, each with its alternatives."""
    name, _, settings = stage.partition(":")
    words = [word.strip() for word in settings.split(",")]
    if all("=" in word for word in words[1:]):
        return [[stage]]
    if not all(words):
        raise CodecError(f"{spec}: a value is empty; fill it in, or remove its comma")
    if "=" not in words[0]:
        raise CodecError(f"{spec}: {words[0]!r} has no '='; write NAME=VALUE or NAME=VALUE,VALUE")
    return [
        [f"{',' if number else name + ':'}{key}={value}" for value in dict.fromkeys(values)]
        for number, (key, values) in enumerate(split_settings(settings))
    ]
