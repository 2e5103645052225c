"""Tells a user's own code from tagbench, Python and installed libraries."""

import sys
from functools import cache
from pathlib import Path

from tagbench.codecs.framework.chain import Chain
from tagbench.codecs.framework.codec import Codec


def is_built_in(codec: Codec) -> bool:
    """Whether the codec is tagbench's own, and so is every stage of it if it is a chain."""
    if not type(codec).__module__.startswith("tagbench."):
        return False
    return not isinstance(codec, Chain) or is_built_in(codec.inner)


@cache
def is_user_module(module: str) -> bool:
    """Whether the module of this name is a script, a notebook or a file that is not installed."""
    package = module.partition(".")[0]
    if package == "tagbench" or package in sys.stdlib_module_names:
        return False
    if module == "__main__":
        return True
    file = getattr(sys.modules.get(module), "__dict__", {}).get("__file__")
    return isinstance(file, str) and not is_installed(file)


def is_installed(file: str) -> bool:
    """Whether the file belongs to an installed package."""
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
