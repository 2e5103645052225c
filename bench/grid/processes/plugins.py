"""Users' files of codecs and tags, and their external programs, loaded here or on a worker."""

import atexit
import hashlib
import importlib.util
import inspect
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType

from tagbench import codecs
from tagbench.arrays import tags
from tagbench.datasets import InputError
from tagbench.grid.processes.sources import imported_from

MODULE_PREFIX = "tagbench_plugin_"


@dataclass(frozen=True)
class Plugin:
    """A plugin file and the helpers beside it that it imports, as they were when the run began."""

    path: Path
    files: Mapping[str, bytes]

    @classmethod
    def read(cls, path: Path) -> "Plugin":
        """Reads the files without running them. InputError if they are missing or malformed."""
        if not path.is_file():
            raise InputError(f"{path}: no such plugin file; check the path")
        if path.suffix != ".py":
            raise InputError(f"{path}: a plugin is a Python file; its name must end in .py")
        path = path.resolve()
        try:
            files = imported_from(_module_name(path), path, path.parent).files
        except (SyntaxError, ValueError) as error:
            raise _load_error(path, error) from None
        return cls(path, {str(file.relative_to(path.parent)): file.read_bytes() for file in files})

    def load(self, spare: Path | None = None) -> None:
        """Registers the codecs and tags that the plugin defines.

        A worker gives a folder of its own as `spare`. The plugin runs from a copy there if this
        machine lacks its files, or they have changed.
        """
        name, file = _module_name(self.path), self.path
        if spare:
            if not self._files_unchanged():
                file = self._copy(spare / f"{name}-copy") / self.path.name
            _make_importable(name, file, spare)
        try:
            module = _import(name, file)
        except (Exception, SystemExit) as error:
            raise _load_error(self.path, error) from None
        defined = [c for c in vars(module).values() if inspect.isclass(c) and c.__module__ == name]
        named = [c for c in defined if issubclass(c, codecs.Codec | tags.Tag) and "name" in vars(c)]
        if not named:
            raise InputError(
                f"{self.path}: defines no codec or tag; subclass tagbench.codecs.Codec or "
                "tagbench.arrays.Tag, and give it a `name`"
            )
        for found in dict.fromkeys(named):
            self._register(found)

    def _register(self, found: type) -> None:
        if inspect.isabstract(found):
            missing = " and ".join(sorted(vars(found)["__abstractmethods__"]))
            raise InputError(f"{self.path}: class {found.__name__} lacks {missing}; define that")
        try:
            if issubclass(found, codecs.Codec):
                codecs.register(found)
            elif issubclass(found, tags.Tag):
                tags.register(found)
        except (codecs.CodecError, InputError) as error:
            raise InputError(f"{self.path}: {error}") from None

    def _files_unchanged(self) -> bool:
        paths = {self.path.parent / name: source for name, source in self.files.items()}
        return all(path.is_file() and path.read_bytes() == paths[path] for path in paths)

    def _copy(self, folder: Path) -> Path:
        for name, source in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(source)
        return folder


def read_plugins(files: Iterable[Path]) -> tuple[Plugin, ...]:
    """Each file once, however often and by whichever path it was named."""
    return tuple(map(Plugin.read, {file.resolve(): file for file in files}.values()))


@cache
def bypass_numbas_cache() -> None:
    """Points numba's own cache at a temporary folder.

    A plugin's `cache=True` would otherwise run old code after an edit to a helper in another file.
    """
    from numba.core import config

    config.CACHE_DIR = tempfile.mkdtemp(prefix="numba-")
    atexit.register(shutil.rmtree, config.CACHE_DIR, ignore_errors=True)


def import_in_child(name: str, file: str) -> None:
    """Imports a plugin in a process that it started. If that fails, the worker ends at once.

    A pool would otherwise replace its failing processes for ever.
    """
    process = multiprocessing.current_process()
    # A daemon may have no children. A plugin that starts some on import would do so without end.
    was_daemon, process.daemon = process.daemon, True
    try:
        _import(name, Path(file))
    except Exception:
        traceback.print_exc()
        os.killpg(0, signal.SIGTERM)
    process.daemon = was_daemon


def _import(name: str, file: Path) -> ModuleType:
    bypass_numbas_cache()
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(file.parent))
    sys.dont_write_bytecode = True  # bytecode can outlive an edit made within one second
    spec.loader.exec_module(module)
    return module


def _make_importable(name: str, file: Path, folder: Path) -> None:
    """A process that multiprocessing spawns finds a function by importing its module's name."""
    folder.mkdir(parents=True, exist_ok=True)
    program = f"import {__name__} as plugins\nplugins.import_in_child(__name__, {str(file)!a})\n"
    (folder / f"{name}.py").write_text(program)
    sys.path.append(str(folder))


def _module_name(path: Path) -> str:
    return MODULE_PREFIX + hashlib.sha256(bytes(path)).hexdigest()[:12]


def _load_error(path: Path, error: BaseException) -> InputError:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f", line {f.lineno}" for f in frames if Path(f.filename).name == path.name]
    cause = f"{type(error).__name__}: {error}"
    return InputError(f"{path}{lines[-1] if lines else ''}: {cause}; mend the plugin")
