"""Nothing that a report did not write, or that was edited since, is lost."""

import pytest

from tagbench.cli import main
from tagbench.store import report_files
from tagbench.store.report_files import replace_report

TABLE = "tables/sizes.tex"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    found = {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
    return {name: found[name] for name in found if name not in (".report.json", "run.json")}


def test_report_out_keeps_the_users_files(builder, tmp_path, caplog):
    builder().run().save(tmp_path)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/report.html").write_text("mine")
    assert main(["report", str(tmp_path), "--out", str(tmp_path / "mine")]) == 0
    assert (tmp_path / "mine/report.html").read_text() == "mine"
    assert "made-up" in (tmp_path / "mine/report.new.html").read_text()
    assert "kept report.html" in caplog.text


def test_edits_outlive_every_redraw_and_deleting_them_frees_the_name(tmp_path):
    (tmp_path / "run.json").touch()
    replace_report(tmp_path, {TABLE: b"1", "report.html": b"1"})
    (tmp_path / TABLE).write_bytes(b"edited")
    replace_report(tmp_path, {})  # as a new run does first
    for version in b"2", b"3":
        replace_report(tmp_path, {TABLE: version})
        assert contents(tmp_path) == {TABLE: b"edited", "tables/sizes.new.tex": version}
    (tmp_path / "tables/sizes.new.tex").write_bytes(b"edited too")
    replace_report(tmp_path, {TABLE: b"4"})
    assert (tmp_path / "tables/sizes.new2.tex").read_bytes() == b"4"
    (tmp_path / TABLE).unlink()
    replace_report(tmp_path, {TABLE: b"5"})
    assert contents(tmp_path) == {TABLE: b"5", "tables/sizes.new.tex": b"edited too"}


@pytest.mark.parametrize("ledger", [None, '{"passed": 3}', '{"tables/si'])
def test_a_results_folder_without_its_ledger(ledger, tmp_path, caplog):
    replace_report(tmp_path, {TABLE: b"old", "report.html": b"same", "plots/mine.png": b"mine"})
    (tmp_path / "run.json").touch()
    (tmp_path / ".report.json").unlink()
    expected = {TABLE: b"new", "report.html": b"same", "plots/mine.png": b"mine"}
    if ledger:
        (tmp_path / ".report.json").write_text(ledger)
        expected["earlier/files-1/.report.json"] = ledger.encode()
    replace_report(tmp_path, {})
    replace_report(tmp_path, {TABLE: b"new", "report.html": b"same"})
    assert contents(tmp_path) == expected | {f"earlier/files-{2 if ledger else 1}/{TABLE}": b"old"}
    assert f"moved {TABLE}" in caplog.text


def test_links_and_folders_are_the_users(tmp_path):
    (tmp_path / "report.html").symlink_to("nowhere")
    (tmp_path / "claims.md").mkdir()
    replace_report(tmp_path, {"report.html": b"1", "claims.md": b"2"})
    assert (tmp_path / "report.html").is_symlink()
    assert contents(tmp_path) == {"report.new.html": b"1", "claims.new.md": b"2"}


def test_an_interrupted_redraw_leaves_nothing_that_looks_edited(tmp_path, monkeypatch):
    names, replacing = (TABLE, "report.html"), report_files.replacing

    def interrupted(path):
        if path.name == "report.html":
            raise KeyboardInterrupt
        return replacing(path)

    replace_report(tmp_path, dict.fromkeys(names, b"1"))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(report_files, "replacing", interrupted)
        replace_report(tmp_path, dict.fromkeys(names, b"2"))
    replace_report(tmp_path, dict.fromkeys(names, b"3"))
    assert contents(tmp_path) == dict.fromkeys(names, b"3")
