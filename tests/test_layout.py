"""What import-linter does not see: private names, and the names that stay stable."""

import ast
import importlib
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_no_module_imports_a_private_name_of_another():
    files = [f for top in ("bench", "codecs", "datasets") for f in (ROOT / top).rglob("*.py")]
    imported = [
        f"{node.module}.{alias.name}"
        for file in files
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("tagbench")
        for alias in node.names
    ]
    assert imported
    assert [name for name in imported if "._" in name] == []


def test_every_stable_name_imports_and_no_other_is_exported():
    section = (ROOT / "docs/cli.md").read_text().partition("## What stays stable")[2]
    rows = re.findall(r"^\| `(tagbench[\w.]*)` \| (.*) \|", section, re.M)
    assert len(rows) >= 7
    for name, cell in rows:
        module = importlib.import_module(name)
        assert sorted(re.findall(r"`(\w+)`", cell)) == sorted(module.__all__)
        assert all(hasattr(module, public) for public in module.__all__)
