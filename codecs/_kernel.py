"""How hot loops are compiled, and the machine instructions that numba does not expose."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from tagbench.codecs._sources import sources_of

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile `function` on first use, and keep the machine code on disk."""
    return _compile(function, forceinline=False)


def inline(function: F) -> F:
    """A kernel that is merged into the kernels that call it."""
    return _compile(function, forceinline=True)


def _compile(function: F, forceinline: bool) -> F:
    # numba names its cache files by __qualname__ and watches only the kernel's own file.
    function.__qualname__ += "_" + _source_digest(function.__module__)
    jit = numba.njit(cache=True, nogil=True, error_model="numpy", forceinline=forceinline)
    return cast(F, jit(function))


@cache
def _source_digest(module: str) -> str:
    return sources_of(module).digest()[:10]


def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """prefetch(array, i) starts loading array[i], of a contiguous array. Any i is safe."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        offset = context.cast(builder, args[1], signature.args[1], numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        int32 = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, int32(0), int32(3), int32(1)])

    return numba.void(array, index), generate


prefetch: Callable[[Any, Any], None] = intrinsic(_prefetch)
