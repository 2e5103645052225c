"""Imports seaborn without SciPy's statistics and clustering.

seaborn loads those if it can, for plots that we never draw. They take twice as long to import as
seaborn and pandas together.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

_OPTIONAL = ("scipy.stats", "scipy.cluster")
_our_copy: dict[str, Any] = {}  # seaborn's modules, by name


@contextmanager
def light_seaborn() -> Iterator[Any]:
    """Yield seaborn, and then hide our copy, so that a user's own import has all its features."""
    # Another thread might import SciPy while we block it.
    if "seaborn" in sys.modules or threading.active_count() > 1:
        yield import_module("seaborn")
        return
    absent: dict[str, Any] = {name: None for name in _OPTIONAL if name not in sys.modules}
    sys.modules.update(absent | _our_copy)  # a module that is None there cannot be imported
    try:
        yield import_module("seaborn")
    finally:
        for name in list(sys.modules):
            if name in absent:
                del sys.modules[name]
            elif name.partition(".")[0] == "seaborn":
                _our_copy[name] = sys.modules.pop(name)
