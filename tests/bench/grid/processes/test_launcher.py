"""Workers start and speak, whatever the state of the process that calls tagbench."""

import subprocess
import sys
from pathlib import Path

from tagbench import codecs, datasets

CALLER = """
import signal, sys
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
sys.path[:0] = sys.argv[1:]
import tagbench
grid = {"arrays": ["da"], "codecs": ["plain", "exits"], "report": False, "jobs": 1}
table = tagbench.run("toy", plugins=["codec_plain.py", "codec_exits.py"], **grid)
print(table["status"].tolist(), table["reason"][1])
"""


def test_a_caller_that_ignores_children_and_has_tagbench_only_on_its_path(plugin, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    (package := tmp_path / "elsewhere/tagbench").mkdir(parents=True)
    parts = {entry.name: entry for entry in Path(sys.modules["tagbench"].__path__[0]).iterdir()}
    for name, entry in (
        parts | {"codecs": codecs.__path__[0], "datasets": datasets.__path__[0]}
    ).items():
        (package / name).symlink_to(entry)
    plugin("plain"), plugin("exits", "os._exit(3)")
    libraries = [folder for folder in sys.path if folder.endswith("-packages")]
    command = [tmp_path / "bare/bin/python", "-c", CALLER, package.parent, *libraries]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "['ok', 'crash'] encode: the worker exited with status 3\n", done.stderr


def test_what_a_plugin_prints_is_not_lost(measured, plugin, tmp_path, monkeypatch, capfd):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    talks = plugin(
        "talks", "print('from Python')", "__import__('ctypes').CDLL(None).puts(b'from C')"
    )
    measured(tmp_path / "out", "toy", arrays=["da"], codecs=["talks"], plugins=[talks])
    assert {"from Python", "from C"} <= set(capfd.readouterr().err.splitlines())
