"""The commands that list codecs, datasets and suites."""

from tagbench import codecs
from tagbench.codecs.framework import registry


def test_lists(cli):
    assert all(name in cli("codecs")[1] for name in codecs.names())
    assert "dengue-2000" in cli("datasets")[1]
    assert "[[dataset]]" in cli("suites", "quick")[1]


def test_a_suites_programs_are_listed_with_their_parameters(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    (suite := tmp_path / "s.toml").write_text(
        '[[external]]\nname = "gz"\nencode = ["gzip", "-{effort}"]\ndecode = ["gunzip"]\n'
        "parameters = { effort = 6 }"
    )
    assert "effort=6" in cli("codecs", "--suite", suite)[1]
