"""An external program is known by its words, and by the content of the files among them."""

import os

from tagbench.codecs.framework import registry
from tagbench.codecs.framework.external import external
from tagbench.grid.measuring.fingerprint import describe_codec


def test_a_file_is_read_and_a_pipe_is_not(tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")  # reading it would never end
    program = external("mine", ["cat", str(table := tmp_path / "table"), str(pipe)], ["cat"])
    monkeypatch.setattr(registry, "_registered", {"mine": program})
    sources = []
    for text in "a", "b", "a":
        table.write_text(text)
        sources.append(describe_codec.__wrapped__("mine")["source"])
    assert sources[0] == sources[2] != sources[1]
