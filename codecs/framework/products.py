"""A spec with lists of values stands for one ordinary spec for each combination of them."""

import itertools
import math

from tagbench.codecs import CodecError
from tagbench.messages.spec_lists import MOST_SPECS, split_settings


def expand(spec: str) -> list[str]:
    """The ordinary specs that a spec stands for. One without a list comes back as it is.

    Examples
    --------
    >>> expand("delta+zstd:level=1,19,block=256")
    ['delta+zstd:level=1,block=256', 'delta+zstd:level=19,block=256']
    """
    stages = []
    for stage in spec.split("+"):
        name, _, settings = stage.partition(":")
        stages.append((name.strip(), split_settings(settings)))
    count = math.prod(len(values) for _, settings in stages for _, values in settings)
    if count == 1:
        return [spec]
    if count > MOST_SPECS:
        raise CodecError(f"{spec}: the lists make {count:,} specs; keep them to {MOST_SPECS:,}")
    choices = [_stage_specs(name, settings) for name, settings in stages]
    return ["+".join(chain) for chain in itertools.product(*choices)]


def _stage_specs(name: str, settings: list[tuple[str, list[str]]]) -> list[str]:
    if not settings:
        return [name]
    choices = [[f"{key}={value}" for value in values] for key, values in settings]
    return [f"{name}:{','.join(chosen)}" for chosen in itertools.product(*choices)]
