"""A worker's copy of the working folder gives the user's files, and keeps new ones to itself."""

from tagbench.grid.processes.linked_folder import LinkedFolder

READS = """
    import ctypes, posix
    assert os.stat is posix.stat and os.lstat is posix.lstat and os.access is posix.access
    name = lambda *parts: "_".join(parts)  # so that the source does not spell it
    assert open(name("by", "open")).read() == "mine"
    assert pathlib.Path(name("by", "stat")).exists()
    assert open("../" + name("in", "parent")).read() == "mine"
    assert ctypes.CDLL(None).access(name("by", "c").encode(), os.R_OK) == 0
    assert subprocess.check_output("cat by_sh*", shell=True) == b"mine"
    assert not os.path.exists("absent")
    assert sum(name.startswith("other") for name in os.listdir()) == 600
"""
STASH = "np.save('a.npy', values)\nreturn b''"


def test_a_large_folder_serves_every_kind_of_reader(measured, plugin, tmp_path, monkeypatch):
    (folder := tmp_path / "large").mkdir()
    monkeypatch.chdir(folder)
    for number in range(600):
        (folder / f"other{number}").touch()
    for name in "by_open", "by_stat", "by_c", "by_shell", "../in_parent":
        (folder / name).write_text("mine")
    before = set(folder.iterdir())
    plugins = [plugin("reads", READS), plugin("stash", STASH, "return np.load('a.npy')")]
    grid = {"arrays": ["da"], "codecs": ["reads", "stash"], "plugins": plugins}
    table = measured(tmp_path / "out", "toy", **grid).table
    assert table["status"].tolist() == ["ok", "error"], table["reason"].tolist()
    assert "decode: FileNotFoundError" in table["reason"][1]
    assert set(folder.iterdir()) == before


def test_only_a_lasting_change_counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine").touch()
    linked = LinkedFolder(tmp_path / "copy")
    (new := linked.working_folder / "new").touch()
    assert linked.has_changed()
    new.unlink()
    assert not linked.has_changed()
    new.touch()
    new.replace(linked.working_folder / "mine")
    assert linked.has_changed()
