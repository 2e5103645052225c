"""Lets one kernel run on two forms of a structure."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from tagbench.kernels.compiler_passes import KernelChoice

T = TypeVar("T")


def by_form(
    form: type, for_that_form: Callable[..., T], otherwise: Callable[..., T]
) -> Callable[..., T]:
    """A function for kernels that is one of two `inline` kernels with the same arguments.

    The choice is made at compile time, by whether the first argument is of the named tuple `form`.
    """

    def choose(first: Any) -> Callable[..., T]:
        return for_that_form if first.instance_class is form else otherwise

    def choose_now(first: Any, *others: Any) -> T:
        return (for_that_form if type(first) is form else otherwise)(first, *others)

    if numba.config.DISABLE_JIT:
        return choose_now
    return cast(Callable[..., T], KernelChoice(choose, {}, {}))
