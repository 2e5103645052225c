"""How hot loops are compiled, and the machine instructions that numba does not expose."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from tagbench.kernels.cache import KernelCache
from tagbench.kernels.compiler_passes import InlinedKernel, Kernel
from tagbench.kernels.interpreter import interpreted

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function with numba on first use, and keep its machine code on disk.

    The code is compiled again when the function, a constant or function that it uses, or one of
    numba's settings changes. Indices are not checked, and a division by zero raises no error.

    Parameters
    ----------
    function
        A function of numbers, arrays and tuples that numba can compile in nopython mode.

    Returns
    -------
    callable
        The compiled function, which Python and other kernels can call.

    Raises
    ------
    numba.TypingError
        At the first call, if numba cannot compile the function for those arguments.

    Examples
    --------
    >>> import numpy as np
    >>> @kernel
    ... def count_runs(values):
    ...     runs = 1
    ...     for i in range(1, len(values)):
    ...         runs += values[i] != values[i - 1]
    ...     return runs
    >>> count_runs(np.array([7, 7, 2, 2, 7]))
    3
    """
    return _compile(function, forceinline=False)


def inline(function: F) -> F:
    """A kernel that is merged into its callers. It counts no references, so cannot allocate."""
    return _compile(function, forceinline=True)


def _compile(function: F, forceinline: bool) -> F:
    if numba.config.DISABLE_JIT:
        return cast(F, interpreted(function))
    options = {
        "nopython": True,
        "nogil": True,
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "_nrt": not forceinline,  # reference counts cost atomic operations that LLVM often keeps
    }
    compiled = (InlinedKernel if forceinline else Kernel)(function, {}, options)
    source = Path(function.__code__.co_filename)
    if source.is_file():
        compiled._cache = KernelCache(compiled, source.absolute().parent)
    return cast(F, compiled)


@inline
def set_row(table: Any, row: int, values: tuple[int, ...]) -> None:
    """`table[row] = values`, for which numba would spend two seconds compiling an error message."""
    for column, value in enumerate(values):
        table[row, column] = value


def instruction(definition: Callable[..., Any], in_python: Callable[..., Any]) -> Any:
    """A numba intrinsic, and the function that stands for it when kernels are not compiled."""
    return interpreted(in_python) if numba.config.DISABLE_JIT else intrinsic(definition)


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


prefetch: Callable[[Any, Any], None] = instruction(_prefetch, lambda array, index: None)


def _word_instruction(emit: Callable[..., Any], in_python: Callable[[int], int]) -> Any:
    """A function of one int64, for kernels, from the code that `emit(builder, word)` writes."""

    def definition(_typing: Any, word: Any) -> Any:
        return numba.int64(numba.int64), lambda _c, builder, _s, args: emit(builder, args[0])

    return instruction(definition, lambda word: in_python(int(word) % 2**64))


def _shift_right(_typing: Any, word: Any, bits: Any) -> Any:
    """shift_right(word, bits) fills with zeros where >> copies the sign; 0 <= bits < 64."""
    signature = numba.int64(numba.int64, numba.int64)
    return signature, lambda _c, builder, _s, args: builder.lshr(*args)


# All take and give int64, read as 64 bits: numba turns a mix of int64 and uint64 into floats.
widen = cast(Callable[[Any], int], np.int64)  # in a kernel, int() leaves a narrow type narrow
shift_right: Callable[[Any, Any], int] = instruction(
    _shift_right, lambda word, bits: (int(word) % 2**64) >> int(bits)
)
popcount: Callable[[Any], int] = _word_instruction(lambda b, word: b.ctpop(word), int.bit_count)
trailing_zeros: Callable[[Any], int] = _word_instruction(
    lambda b, word: b.cttz(word, cgutils.false_bit),
    lambda word: (word & -word).bit_length() - 1 if word else 64,
)
bit_length: Callable[[Any], int] = _word_instruction(
    lambda b, word: b.sub(word.type(64), b.ctlz(word, cgutils.false_bit)), int.bit_length
)
