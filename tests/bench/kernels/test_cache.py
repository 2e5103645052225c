"""Machine code is kept, and is never stale, mixed up or damaged when it is used."""

import sys
import types
from collections import namedtuple

import numba
import numpy as np
import pytest

from tagbench.kernels import cache_folder
from tagbench.kernels.identity import Unknown, identity

KERNEL = """
import helper
from tagbench.codecs.parts import kernel

@kernel
def shifted(x):
    return helper.shift(x)
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The kernel as a new process would see it, with a helper that adds `step`."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    (tmp_path / "kernel.py").write_text(KERNEL)

    def fresh(step=1):
        helper = types.ModuleType("helper")
        helper.shift = numba.njit(lambda x: x + step)
        monkeypatch.setitem(sys.modules, "helper", helper)
        module = types.ModuleType("kernel")
        monkeypatch.setitem(sys.modules, "kernel", module)
        exec(compile(KERNEL, tmp_path / "kernel.py", "exec"), vars(module))
        return module.shifted

    return fresh


def test_code_is_kept_until_a_helper_changes(load):
    assert load()(1) == 2
    again, edited = load(), load(step=5)
    assert (again(1), edited(1)) == (2, 6)
    assert (len(again.stats.cache_hits), len(edited.stats.cache_hits)) == (1, 0)


def test_writers_of_other_types_share_no_file(load, tmp_path):
    load()(1)
    before = {file: file.read_bytes() for file in tmp_path.glob("__pycache__/*")}
    load()(0.5)
    after = {file: file.read_bytes() for file in tmp_path.glob("__pycache__/*")}
    assert (len(before), len(after)) == (1, 2)
    assert before.items() < after.items()
    assert (load()(1), load()(0.5)) == (2, 1.5)


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:900] + bytes(99) + b[999:]])
def test_a_damaged_file_is_compiled_again(damage, load, tmp_path):
    load()(1)
    (file,) = tmp_path.glob("__pycache__/*")
    file.write_bytes(damage(file.read_bytes()))
    for hits in 0, 1:
        kernel = load()
        assert (kernel(1), len(kernel.stats.cache_hits)) == (2, hits)


def test_with_nowhere_to_write_it_runs_and_says_how_to_get_a_cache(
    load, tmp_path, monkeypatch, caplog
):
    (tmp_path / "__pycache__").touch()  # permissions would not stop root
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "__pycache__"))
    cache_folder._advise.cache_clear()
    assert (load()(1), load(step=2)(1)) == (2, 3)
    assert caplog.text.count("set NUMBA_CACHE_DIR") == 1
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    load()(1)
    assert len(list(tmp_path.glob("chosen/*/*"))) == 1


def test_identity_sees_tables_fields_and_overloads():
    def reading(table):
        return numba.njit(lambda i: table[i])

    def overloaded(step):
        def stub(x): ...

        numba.extending.overload(stub)(lambda x: lambda x: x + step)
        return numba.njit(lambda x: stub(x))

    def pair(fields):
        return numba.typeof(namedtuple("Pair", fields)(1, 2))

    for make, one, other in (reading, np.ones(3), np.zeros(3)), (overloaded, 1, 2):
        assert identity(make(one)) == identity(make(one)) != identity(make(other))
    assert identity(pair("a b")) != identity(pair("b a"))
    with pytest.raises(Unknown):
        identity(reading(object()))
