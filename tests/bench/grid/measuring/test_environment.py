"""A key changes with the code that can change its result, and with no other."""

from functools import cache
from pathlib import Path

import pytest

import tagbench
from tagbench import codecs, datasets
from tagbench.grid.measuring import environment, fingerprint
from tagbench.grid.processes import sources

FOLDERS = {"bench": tagbench, "codecs": codecs, "datasets": datasets}
CELLS = {"rle", "delta+zstd", "locate"}
EDITS = {
    "datasets/formats/parsers/nexus.py": set(),
    "datasets/generators/pangenome.py": set(),
    "datasets/catalog/entries.py": set(),
    "bench/report/writing.py": set(),
    "bench/cli/run.py": set(),
    "bench/messages/suggestions.py": set(),
    "bench/grid/suites/suite.py": set(),
    "bench/grid/scheduling/recorder.py": set(),
    "codecs/repair/exact.py": set(),
    "datasets/collection.py": {"building"},
    "bench/arrays/lcp.py": {"building"},
    "codecs/rle/runs.py": {"rle"},
    "codecs/zstd.py": {"delta+zstd"},
    "codecs/delta/chain.py": {"delta+zstd"},
    "codecs/locate/r_index.py": {"locate", "searching", "building"},
    "bench/grid/measuring/reader_timing.py": CELLS,
    "bench/grid/processes/clock.py": {*CELLS, "searching", "building"},
    "bench/kernels/compiler.py": {*CELLS, "searching", "building"},
}


def keys():
    sources.sources_of.cache_clear()
    fingerprint.describe_codec.cache_clear()
    found = environment.inspect_environment(sorted(CELLS))
    of_cells = {spec: (found.codecs[spec], found.measuring) for spec in CELLS}
    return of_cells | {"building": found.building, "searching": found.searching}


keys_before = cache(keys)


@pytest.mark.parametrize("name", EDITS)
def test_what_an_edit_discards(name, monkeypatch):
    top, _, rest = name.partition("/")
    file, read_bytes = Path(FOLDERS[top].__path__[0], rest), Path.read_bytes
    assert file.is_file()
    before = keys_before()
    monkeypatch.setattr(Path, "read_bytes", lambda f: read_bytes(f) + b"# edited\n" * (f == file))
    assert {key for key, value in keys().items() if value != before[key]} == EDITS[name]


def teardown_module():
    keys()  # so that no edited hash stays in a cache
