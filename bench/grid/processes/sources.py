"""The source files and libraries that a module depends on, found by following its imports.

A cell's key rests on this, since a results folder must never serve a size measured with other code.
"""

import ast
import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib.machinery import PathFinder
from pathlib import Path

_IMPORT_LINE = re.compile(rb"^[ \t]*((?:from +\S+ +)?import (?:\([^)]*\)|.*))", re.MULTILINE)


@dataclass(frozen=True)
class Sources:
    """A module's own files, and the libraries that they import."""

    files: tuple[Path, ...]
    libraries: tuple[str, ...]  # imported top-level names that are neither ours nor Python's

    @cached_property
    def digest(self) -> str:
        """A hash of the files' contents, wherever they are installed."""
        hashes = sorted(hashlib.sha256(file.read_bytes()).digest() for file in self.files)
        return hashlib.sha256(b"".join(hashes)).hexdigest()


@cache
def sources_of(module: str, without: tuple[str, ...] = ()) -> Sources:
    """An imported module's file, and every file of the same project that it imports, at any depth.

    The project is the module's top-level package or, for a lone file that was not installed, the
    folder that holds it. `without` names modules and packages of tagbench that are left out.
    """
    file = Path(str(sys.modules[module].__file__))
    in_package = hasattr(sys.modules[module.partition(".")[0]], "__path__")
    installed = file.parent.name in ("site-packages", "dist-packages")
    return imported_from(module, file, None if in_package or installed else file.parent, without)


def imported_from(
    module: str, file: Path, beside: Path | None, without: tuple[str, ...] = ()
) -> Sources:
    """Follows the imports that lead into the folder `beside` or, without one, into the package."""
    top = module.partition(".")[0]
    files = {module: file}
    libraries = set()
    first_module = _first_of_ours if top == "tagbench" else _first_module
    left_out = tuple(f"tagbench.{name}." for name in (*without, "messages"))  # those decide nothing
    todo = [module]
    while todo:
        name = todo.pop()
        for candidates in _imports(name, files[name]):
            root = candidates[0].partition(".")[0]
            if root in sys.stdlib_module_names:
                continue
            found = [first_module(candidates, beside) if root == top or beside else None]
            if not found[0]:
                libraries.add(root)
            elif beside:  # a helper package's __init__ runs too
                found.append(_first_module((root,), beside))
            for helper, path in filter(None, found):
                if helper not in files and not f"{helper}.".startswith(left_out):
                    files[helper] = path
                    todo.append(helper)
    return Sources(tuple(files.values()), tuple(sorted(libraries - {top})))


def _first_module(names: tuple[str, ...], beside: Path | None) -> tuple[str, Path] | None:
    """The first of `names` that is a module, and its file. Imports nothing."""
    for name in names:
        parts = name.split(".")
        folders = [str(beside)] if beside else []
        origin = None
        for depth in range(1, len(parts) + 1):
            prefix = ".".join(parts[:depth])
            if not beside and prefix in sys.modules:
                spec = sys.modules[prefix].__spec__
            else:
                spec = PathFinder.find_spec(parts[depth - 1], folders)
            origin = spec.origin if spec else None
            folders = list(spec.submodule_search_locations or []) if spec else []
        if origin:
            return name, Path(origin)
    return None


# Only tagbench's modules are cached: a user's files may come and go between a notebook's runs.
_first_of_ours = cache(_first_module)


def _imports(module: str, file: Path) -> Iterator[tuple[str, ...]]:
    """For each imported name, the modules that it may mean, the more specific first."""
    if file.suffix != ".py":
        return
    package = module.split(".") if file.name == "__init__.py" else module.split(".")[:-1]
    for node in _import_statements(file.read_bytes(), ours=package[:1] == ["tagbench"]):
        if isinstance(node, ast.Import):
            yield from ((alias.name,) for alias in node.names)
        else:
            anchor = package[: len(package) + 1 - node.level] if node.level else []
            base = ".".join([*anchor, node.module] if node.module else anchor)
            yield from ((f"{base}.{alias.name}", base) for alias in node.names if base)


@lru_cache(maxsize=512)
def _import_statements(source: bytes, ours: bool) -> list[ast.Import | ast.ImportFrom]:
    found = []
    todo: list[ast.AST] = []
    if ours:  # parsing all of tagbench would take longer than a small run's cells
        with suppress(SyntaxError):  # a line of prose began like an import
            todo = [ast.parse(b"\n".join(_IMPORT_LINE.findall(source)))]
    todo = todo or [ast.parse(source)]
    while todo:  # through statements only: ast.walk would take longer than the parsing
        node = todo.pop()
        if isinstance(node, ast.Import | ast.ImportFrom):
            found.append(node)
        for block in "body", "orelse", "handlers", "finalbody", "cases":
            todo += getattr(node, block, ())
    return found
