"""Runs kernels as plain Python under NUMBA_DISABLE_JIT=1, so that a debugger can step through them.

Kernels count on the machine's arithmetic, in which every integer has 64 bits and wraps around.
Python's integers never wrap, and NumPy's narrow ones wrap too soon. So a kernel's integers are
made int64 as they are passed, returned, or read from an array. NumPy adds two truth values as
`or`, so a kernel that counts them must `widen` the first.
"""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any

import numpy as np

_in_kernel = ContextVar("in_kernel", default=False)


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, with the arithmetic that it would have if it were compiled."""

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        convert = _for_kernel if _in_kernel.get() else _for_python
        token = _in_kernel.set(True)
        try:
            with np.errstate(all="ignore"):
                return convert(function(*map(_for_kernel, arguments), **named))
        finally:
            _in_kernel.reset(token)

    return call


class _KernelArray(np.ndarray[Any, Any]):
    """An array that widens an integer as it is read, and cuts one short as it is written."""

    def __getitem__(self, index: Any) -> Any:
        return _for_kernel(super().__getitem__(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, np.asarray(_for_kernel(value)))


def _for_kernel(value: Any) -> Any:
    if type(value) is int:
        return np.int64((value + 2**63) % 2**64 - 2**63)
    if isinstance(value, np.integer) and value.itemsize < 8:
        return np.int64(value)
    if isinstance(value, np.ndarray):
        return value.view(_KernelArray)
    return _each(_for_kernel, value) if isinstance(value, tuple) else value


def _for_python(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        return np.asarray(value)
    return _each(_for_python, value) if isinstance(value, tuple) else value


def _each(convert: Callable[[Any], Any], items: tuple[Any, ...]) -> Any:
    """A tuple of the same kind, which may be a named one."""
    return tuple.__new__(type(items), map(convert, items))
