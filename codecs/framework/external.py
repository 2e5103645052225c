"""An external program as a codec.

    Gzip = external("gzip", encode=["gzip", "-9n"], decode=["gzip", "-d"])
    Mine = external("mine", ["mine", "c", "{input}", "{output}"], ["mine", "d", ...], "uint64")

A command reads the file `{input}` and writes the file `{output}`; one that lacks a placeholder uses
its standard input or output instead. No shell is involved. The array is raw little-endian `dtype`,
and the encoding is the program's output as it stands. With `dtype="narrowest"` the program gets the
narrowest type that holds the values, and one byte before its output says which.
"""

import re
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

import numpy as np

from tagbench.codecs.framework.base import Codec, CodecError, DecodeError, NotApplicable
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import Ints, bounds

TYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64")


def external(
    name: str, encode: Sequence[str], decode: Sequence[str], dtype: str = "int32"
) -> type[Codec]:
    """A codec class, ready for `register`, that runs these two commands."""
    for key, command in (("encode", encode), ("decode", decode)):
        if isinstance(command, str) or not command or not all(isinstance(w, str) for w in command):
            raise CodecError(f'{name}: {key} must be a list of words, such as ["gzip", "-9"]')
    if dtype not in (*TYPES, "narrowest"):
        raise CodecError(f"{name}: dtype must be {', '.join(TYPES)} or narrowest, not {dtype!r}")
    settings = {
        "__doc__": f"The external program {Path(encode[0]).name}.",
        "name": name,
        "encoder": tuple(encode),
        "decoder": tuple(decode),
        "types": TYPES if dtype == "narrowest" else (dtype,),
        "words": (*encode, "--", *decode, "--", dtype),
    }
    return type("External", (_Program,), settings)


class _Program(Codec):
    encoder: ClassVar[tuple[str, ...]]
    decoder: ClassVar[tuple[str, ...]]
    types: ClassVar[tuple[str, ...]]
    words: ClassVar[tuple[str, ...]]  # all that defines the codec, for a cache key

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        low, high = bounds(values)
        fitting = [t for t in self.types if np.iinfo(t).min <= low and high <= np.iinfo(t).max]
        if not fitting:
            raise NotApplicable(f"{self.name} reads {self.types[0]}, too narrow for {low}..{high}")
        raw = values.astype(np.dtype(fitting[0]).newbyteorder("<"), copy=False)
        header = bytes([self.types.index(fitting[0])]) if len(self.types) > 1 else b""
        return header + self._run(self.encoder, raw.data, CodecError)

    def decode(self, data: bytes) -> Ints:
        which, payload = 0, memoryview(data)
        if len(self.types) > 1:
            if not data or data[0] >= len(self.types):
                raise DecodeError(f"these bytes were not encoded by {self.name}")
            which, payload = data[0], payload[1:]
        kind = np.dtype(self.types[which]).newbyteorder("<")
        raw = self._run(self.decoder, payload, DecodeError)
        if len(raw) % kind.itemsize:
            raise DecodeError(f"{self.name}: {len(raw)} decoded bytes are no array of {kind.name}")
        return np.frombuffer(raw, kind).astype(np.int64)

    def _run(self, command: tuple[str, ...], data: memoryview, failure: type[CodecError]) -> bytes:
        with tempfile.TemporaryDirectory(prefix="tagbench-") as folder:
            files = {name: Path(folder, name) for name in ("input", "output", "stdout", "stderr")}
            files["input"].write_bytes(data)
            named = {name for name in files if any(f"{{{name}}}" in word for word in command)}
            words = [re.sub(r"{(input|output)}", lambda m: str(files[m[1]]), w) for w in command]
            with (
                files["input"].open("rb") as stdin,
                files["stdout"].open("wb") as stdout,
                files["stderr"].open("wb") as stderr,
            ):
                source = subprocess.DEVNULL if "input" in named else stdin
                try:
                    status = subprocess.call(words, stdin=source, stdout=stdout, stderr=stderr)
                except (OSError, ValueError) as error:
                    raise CodecError(
                        f"{self.name}: cannot run {command[0]} "
                        f"({getattr(error, 'strerror', error)}): install it, or give its path"
                    ) from None
            if status:
                raise failure(f"{self.name}: {command[0]} {_ending(status, files['stderr'])}")
            result = files["output" if "output" in named else "stdout"]
            if not result.is_file():
                raise failure(f"{self.name}: {command[0]} wrote no {{output}}: check its arguments")
            return result.read_bytes()


def _ending(status: int, stderr: Path) -> str:
    how = f"exited with status {status}" if status > 0 else f"died ({signal.strsignal(-status)})"
    said = stderr.read_bytes()[-2000:].decode(errors="replace").strip().splitlines()
    return f"{how}: {''.join(filter(str.isprintable, said[-1]))[:200]}" if said else how
