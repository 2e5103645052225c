"""An external program as a codec.

    Gzip = external("gzip", encode=["gzip", "-9n"], decode=["gzip", "-d"])
    Mine = external("mine", ["mine", "c", "{input}", "{output}"], ["mine", "d", ...], "uint64")
    Xz = external("myxz", ["xz", "-{level}"], ["xz", "-d"], parameters={"level": 6})

A command reads the file `{input}` and writes the file `{output}`; one that lacks a placeholder uses
its standard input or output instead. No shell is involved. The array is raw little-endian `dtype`,
and the encoding is the program's output as it stands. With `dtype="narrowest"` the program gets the
narrowest type that holds the values, and one byte before its output says which. Input and
output pass through temporary files, so they take room on disk and none in memory.

Each of `parameters` is a placeholder too, which a spec such as `myxz:level=1` can set. Braces
around any other name are plain text.
"""

import io
import keyword
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, BinaryIO, ClassVar

import numpy as np

from tagbench.codecs.framework.codec import Codec
from tagbench.codecs.framework.errors import CodecError, DecodeError, NotApplicable
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import CHUNK, Ints
from tagbench.kernels.streams import Stream, joined

TYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64")


def external(
    name: str,
    encode: Sequence[str],
    decode: Sequence[str],
    dtype: str = "int32",
    parameters: Mapping[str, int | float | str] | None = None,
) -> type[Codec]:
    """A codec class, ready for `register`, that runs these two commands.

    `parameters` gives each parameter's default, whose type a spec's value must have too.
    """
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
    }
    defaults = parameters or {}
    for key, default in defaults.items():
        if fault := _parameter_fault(key, default, [*encode, *decode], settings):
            raise CodecError(f"{name}: the parameter {key!r} {fault}")
    fields = {**defaults, "__annotations__": {key: type(defaults[key]) for key in defaults}}
    # `make_dataclass` may give the class this module, and a run would then trust it as built in.
    return dataclass(frozen=True)(type("External", (_ExternalCodec,), settings | fields))


def _parameter_fault(key: str, default: object, words: list[str], taken: Iterable[str]) -> str:
    """What is wrong with a parameter, and the remedy. It is empty if nothing is."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", str(key)):
        return "needs a name of letters, digits and '_' that starts with a letter"
    if key in ("input", "output", *taken, *dir(_ExternalCodec)) or keyword.iskeyword(key):
        return "has a reserved name: give it another"
    if type(default) not in (int, float, bool, str):
        return f"cannot be {default!r:.60}: give one number, text, true or false as its default"
    if not any(f"{{{key}}}" in word for word in words):
        return f"is in neither command: write {{{key}}} where its value belongs"
    return ""


@dataclass(frozen=True)
class _ExternalCodec(Codec):
    """A subclass adds a field for each parameter."""

    encoder: ClassVar[tuple[str, ...]]
    decoder: ClassVar[tuple[str, ...]]
    types: ClassVar[tuple[str, ...]]

    @property
    def words(self) -> list[str]:
        """All that defines the codec, for a cache key."""
        return self._filled((*self.encoder, "--", *self.decoder, "--", *self.types), {})

    def encode(self, values: Ints) -> bytes:
        out = io.BytesIO()
        _ExternalCodec.encode_stream(self, Stream.of(checked(values)), out)
        return out.getvalue()

    def decode(self, data: bytes) -> Ints:
        with self._decoded(memoryview(data)) as (count, chunks):
            return joined(chunks, np.empty(count, np.int64))

    def decode_stream(self, data: memoryview) -> Iterator[Ints]:
        with self._decoded(data) as (_, chunks):
            yield from chunks

    def encode_stream(self, values: Stream, out: BinaryIO) -> None:
        # The limits cost no pass, and settle it if the narrowest type holds them.
        which = 0 if self._fitting(*values.limits) == 0 else self._fitting(values.low, values.high)
        if which is None:
            raise NotApplicable(
                f"{self.name} reads {self.types[0]}, too narrow for {values.low}..{values.high}"
            )
        raw = (chunk.astype(self._kind(which), copy=False).data for chunk in values.chunks())
        with self._run(self.encoder, raw, CodecError) as result:
            out.write(bytes([which]) if len(self.types) > 1 else b"")
            shutil.copyfileobj(result, out)

    def _filled(self, command: Iterable[str], files: Mapping[str, Path]) -> list[str]:
        """The words with their placeholders filled in. One pass leaves a value's braces alone."""
        texts = {
            f"{{{key}}}": str(value).lower() if isinstance(value, bool) else str(value)
            for key, value in (asdict(self) | dict(files)).items()
        }
        return [re.sub(r"{\w+}", lambda m: texts.get(m[0], m[0]), word) for word in command]

    def _fitting(self, low: int, high: int) -> int | None:
        fits = [np.iinfo(kind).min <= low and high <= np.iinfo(kind).max for kind in self.types]
        return fits.index(True) if any(fits) else None

    def _kind(self, which: int) -> np.dtype[Any]:
        return np.dtype(self.types[which]).newbyteorder("<")

    @contextmanager
    def _decoded(self, data: memoryview) -> Iterator[tuple[int, Iterator[Ints]]]:
        which = 0
        if len(self.types) > 1:
            if not data or data[0] >= len(self.types):
                raise DecodeError(f"these bytes were not encoded by {self.name}")
            which, data = data[0], data[1:]
        kind = self._kind(which)
        with self._run(self.decoder, [data], DecodeError) as result:
            size = Path(result.name).stat().st_size
            if size % kind.itemsize:
                raise DecodeError(f"{self.name}: {size} decoded bytes are no array of {kind.name}")
            pieces = iter(lambda: result.read(CHUNK * kind.itemsize), b"")
            yield size // kind.itemsize, (np.frombuffer(p, kind).astype(np.int64) for p in pieces)

    @contextmanager
    def _run(
        self, command: tuple[str, ...], pieces: Iterable[memoryview], failure: type[CodecError]
    ) -> Iterator[BinaryIO]:
        """The file that the command makes of the pieces."""
        with tempfile.TemporaryDirectory(prefix="tagbench-") as folder:
            files = {name: Path(folder, name) for name in ("input", "output", "stdout", "stderr")}
            with files["input"].open("wb") as file:
                file.writelines(pieces)
            named = {name for name in files if any(f"{{{name}}}" in word for word in command)}
            words = self._filled(command, {name: files[name] for name in ("input", "output")})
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
                        f"{self.name}: cannot run {words[0]} "
                        f"({getattr(error, 'strerror', error)}): install it, or give its path"
                    ) from None
            if status:
                raise failure(f"{self.name}: {words[0]} {_describe_exit(status, files['stderr'])}")
            result = files["output" if "output" in named else "stdout"]
            if not result.is_file():
                raise failure(f"{self.name}: {words[0]} wrote no {{output}}: check its arguments")
            with result.open("rb") as made:
                yield made


def _describe_exit(status: int, stderr: Path) -> str:
    how = f"exited with status {status}" if status > 0 else f"died ({signal.strsignal(-status)})"
    said = stderr.read_bytes()[-2000:].decode(errors="replace").strip().splitlines()
    return f"{how}: {''.join(filter(str.isprintable, said[-1]))[:200]}" if said else how
