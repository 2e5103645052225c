"""The buffers that a codec's code keeps between calls: in itself, its classes and its modules."""

import gc
import mmap
import sys
from collections.abc import Iterator, Mapping, Sequence
from types import FrameType, FunctionType, ModuleType
from typing import Any

import numpy as np

from tagbench.codecs.contract.user_code import is_built_in, is_user_module
from tagbench.codecs.framework.codec import Codec

_CONTAINERS = {"builtins", "collections", "functools", "types", "_thread", "_io", "tagbench"}
_LONG_LIST = 32  # a list of at least this many numbers counts as one buffer
_ATOMS = (int, float, str, np.generic)


class RetainedState:
    """Finds the buffers that a codec has come to keep since this object was made.

    A built-in codec's modules and classes are not searched, because they keep nothing; a test
    checks that once. The codec object and its reader always are.
    """

    def __init__(self, codec: Codec) -> None:
        self._codec = codec
        self._modules = [] if is_built_in(codec) else _user_modules()
        # Held, so that no new buffer gets an old one's id.
        self._before = {id(owner): owner for owner, _ in self._buffers()}

    def sizes(self, *more_roots: object) -> list[int]:
        """The bytes of each new buffer that the codec's code, or `more_roots`, can reach."""
        found = {id(owner): size for owner, size in self._buffers(*more_roots)}
        return [size for key, size in found.items() if key not in self._before]

    def could_answer(self, n: int, encoded_bytes: int) -> bool:
        """Whether the new buffers could hold the encoding or the n values, as a cache would."""
        sizes = self.sizes()
        return encoded_bytes in sizes or sum(sizes) >= max(n, 1)

    def _buffers(self, *more_roots: object) -> Iterator[tuple[object, int]]:
        own = type(self._codec).__module__.partition(".")[0]
        todo = [self._codec, *self._modules, *more_roots]
        seen = {id(vars(sys.modules["builtins"])), id(sys.modules)}
        while todo:
            item = todo.pop()
            if id(item) in seen:
                continue
            seen.add(id(item))
            if buffer := _as_buffer(item):
                yield buffer
            elif _is_searched(item, own):
                todo += gc.get_referents(item)


def _user_modules() -> list[ModuleType]:
    return [module for name, module in list(sys.modules.items()) if is_user_module(name)]


def _as_buffer(item: Any) -> tuple[object, int] | None:
    """The owner of the memory behind `item`, and its size."""
    kind = type(item)
    if issubclass(kind, np.ndarray):
        return _as_buffer(item.base) or (item if item.base is None else item.base, item.nbytes)
    if kind is memoryview or issubclass(kind, mmap.mmap):
        try:
            return _as_buffer(item.obj) if kind is memoryview else (item, len(item))
        except ValueError:  # closed
            return None
    if kind in (bytes, bytearray):
        return item, len(item)
    if kind.__module__ == "array" and hasattr(item, "tobytes"):
        return item, len(item) * item.itemsize
    if kind in (list, tuple) and _is_long_and_numeric(item):
        return item, sys.getsizeof(item)
    return None


def _is_long_and_numeric(items: Sequence[object]) -> bool:
    return len(items) >= _LONG_LIST and all(isinstance(items[i], int | np.integer) for i in (0, -1))


def _is_searched(item: Any, own: str) -> bool:
    """Whether to look inside `item`: yes for a container or a user's code, no for a library's."""
    kind = type(item)
    if issubclass(kind, (*_ATOMS, FrameType)):
        return False
    is_code = issubclass(kind, ModuleType | FunctionType | type)
    if issubclass(kind, ModuleType):
        module = vars(item).get("__name__")
    else:
        module = getattr(item if is_code else kind, "__module__", None)
    package = str(module).partition(".")[0]
    if not is_code and (package in _CONTAINERS or issubclass(kind, Mapping)):
        return True
    return package == own != "tagbench" or is_user_module(str(module))
