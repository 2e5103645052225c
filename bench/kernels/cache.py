"""Keeps a kernel's machine code on disk, in place of numba's own cache.

That one misses an edit to a helper in another file, and has an index that two writers can corrupt.
Here each compilation is one file, named by all that went into it, written atomically and read only
if its checksum holds.
"""

import hashlib
import pickle
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize, sigutils
from numba.core.runtime import rtsys

from tagbench.kernels import cache_folder
from tagbench.kernels.identity import Unknown, identity

_TOOLS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
_CHECKSUM_BYTES = 32


class KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any, source: Path) -> None:
        self._dispatcher = dispatcher
        self._source = source

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Unknown):
            name = self._file_name(signature, context)
            for folder in cache_folder.candidates(self._source):
                if payload := _read(folder / name):
                    return _rebuild(payload, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.lifted or compiled.library.has_dynamic_globals:
            return  # it holds addresses of this process
        with suppress(Unknown, OSError):  # a full disk costs only the next compilation
            name = self._file_name(signature, compiled.target_context)
            if folder := cache_folder.writable(self._source):
                _write(folder / name, serialize.dumps(compiled._reduce()))

    def _file_name(self, signature: Any, context: Any) -> str:
        function = self._dispatcher.py_func
        machine = _TOOLS, context.codegen().magic_tuple(), numba.config.BOUNDSCHECK
        kinds = sigutils.normalize_signature(signature)
        key = identity(self._dispatcher, function.__module__, function.__qualname__, kinds, machine)
        return f"{function.__name__.strip('<>')}-{key[:32]}.nbc"


def _rebuild(payload: bytes, context: Any) -> Any:
    # numba would load its whole compiler here, and SciPy with it. Only hashing text needs that.
    if b"_numba_hashsecret" in payload:
        context.refresh()
    rtsys.initialize(context)
    try:
        parts = pickle.loads(payload)
    except (ImportError, AttributeError):  # it names a type that has since moved
        return None
    return compiler.CompileResult._rebuild(context, *parts)


def _read(file: Path) -> bytes | None:
    try:
        content = file.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return payload if hashlib.sha256(payload).digest() == checksum else None


def _write(file: Path, payload: bytes) -> None:
    partial = file.with_suffix(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(hashlib.sha256(payload).digest() + payload)
        partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)
