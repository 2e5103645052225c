"""A plugin's own processes can import it."""

from pathlib import Path

import pytest

from tagbench.datasets import InputError
from tagbench.grid.runner import Resources

POOL = """
    if not hasattr(Plugin, "folder"):
        with __import__("multiprocessing").get_context("spawn").Pool(1) as pool:
            Plugin.folder = pool.apply(folder)
    assert Plugin.folder == HERE
"""


def status_with_pool(measured, plugin, tmp_path, more=""):
    file = Path(plugin("pool", POOL))
    file.write_text(file.read_text() + "def folder(): return HERE\n" + more)
    grid = {"arrays": ["da"], "codecs": ["pool"], "plugins": [str(file)]}
    return measured(tmp_path / "out", "toy", resources=Resources(1, 60), **grid).table["status"][0]


def test_a_spawned_pool_works(measured, plugin, tmp_path):
    assert status_with_pool(measured, plugin, tmp_path) == "ok"


def test_a_pool_that_cannot_import_the_plugin_fails_at_once(measured, plugin, tmp_path, capfd):
    more = "assert not __import__('multiprocessing').parent_process(), 'not in a child'"
    assert status_with_pool(measured, plugin, tmp_path, more) == "crash"
    assert "AssertionError: not in a child" in capfd.readouterr().err


def test_a_pool_that_is_started_on_import_does_not_multiply(measured, plugin, tmp_path, capfd):
    more = """
import concurrent.futures, multiprocessing
assert multiprocessing.current_process().name.count(":") < 2  # the test's own brake
pool = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
pool.submit(folder).result()
"""
    with pytest.raises(InputError, match="while loading plugins"):
        status_with_pool(measured, plugin, tmp_path, more)
    assert "not allowed to have children" in capfd.readouterr().err
