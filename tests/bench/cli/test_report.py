import os
import subprocess
import sys
from pathlib import Path

import pytest

from tagbench import store
from tagbench.cli import main
from tagbench.report import items


@pytest.fixture
def saved(swept, tmp_path, monkeypatch):
    """The folder `run`, beside us. Whole reports draw no figures, which take long."""
    monkeypatch.chdir(tmp_path)
    tables = [entry for entry in items.CONTENTS if not entry.draw]
    monkeypatch.setattr(items, "CONTENTS", tables)
    (tmp_path / "run").mkdir()
    swept.save(tmp_path / "run")
    return tmp_path


def test_one_table_is_one_file_and_an_edited_one_stays(saved, capsys):
    command = ["report", "run", "--only", "sizes", "--out", "paper/t.tex", "--bare"]
    command += ["--rename", "Flu[docs=9]=d=9 & more"]
    assert main(command) == main(command) == 0
    (table,) = (saved / "paper").iterdir()
    assert r"d=9 \& more" in table.read_text()
    assert r"\caption" not in table.read_text()
    assert "bits per symbol" in capsys.readouterr().out
    table.write_text("edited")
    assert (main(command), table.read_text()) == (2, "edited")
    assert main([*command, "--overwrite"]) == 0
    assert "toprule" in table.read_text()


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("--only sizes", "--out table.tex"),
        ("--out t.tex", "--only"),
        ("--only sizes --out t.doc", ".tex, .md, .csv, .svg, .pdf or .png"),
        ("--only size --out t.tex", "did you mean 'sizes'"),
        ("--only zzz --out t.tex", "families, members, best"),
        ("--only sizes --out t.pdf", "no figure"),
        ("--width 86 --out t", "86mm"),
        ("--width wide --out t", "86mm"),
        ("--style ggplo --out t", "'ggplot'"),
        ("--style run/run.json --out t", "run.json"),
        ("--rename fish --out t", "OLD=NEW"),
        ("--axis q --out t", "r, d and n"),
        ("--patterns 32 --out t", "run with --patterns"),
    ],
)
def test_bad_requests_get_one_line_and_write_nothing(saved, capsys, flags, why):
    assert main(["report", "run", *flags.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert why in line
    assert [path.name for path in saved.iterdir()] == ["run"]


def test_a_chosen_report_can_be_drawn_again_and_no_results_are_lost(saved, swept):
    def sizes(folder):
        return (saved / folder / "tables/sizes.md").read_text()

    assert main(["report", "run", "--array", "sa", "--rename", "Flu=H3N2", "--out", "part"]) == 0
    first = sizes("part")
    assert main(["report", "part"]) == 0
    assert sizes("part") == first
    assert "H3N2" in first
    assert set(store.load("part").table["dataset"]) == {f"Flu[docs={d}]" for d in (2, 4, 9)}

    assert main(["report", "part", "--dataset", "*=2]"]) == 0
    assert len(store.load("part").table) == 3
    assert main(["report", "run", "--array", "da", "--out", "part"]) == 0
    assert set(store.load("part").table["array"]) == {"da"}
    assert set(store.load("part/earlier/files-1").table["array"]) == {"sa"}
    assert main(["report", "part", "--out", "run"]) == 0
    assert store.load("run").table.equals(swept.table)


def test_a_plugin_joins_the_committed_matrix_in_two_commands(cli, plugin, tmp_path):
    matrix = Path(__file__).parents[3] / "results/matrix"
    mine = ["--plugin", plugin("mine"), "--codec", "mine", "--array", "da", "--no-report"]
    run = ["run", "--suite", "matrix", "--dataset", "bat-rabies-372", "--out", tmp_path / "mine"]
    assert cli(*run, *mine)[0] == 0
    both = ["report", matrix, tmp_path / "mine", "--only", "families", "--out"]
    assert cli(*both, tmp_path / "t.md")[0] == 0
    lines = [line.strip("| ").split(" | ") for line in (tmp_path / "t.md").read_text().splitlines()]
    (row,) = (dict(zip(lines[2], line, strict=True)) for line in lines[4:])
    cells = store.load(matrix).table.query("dataset == 'bat-rabies-372' and array == 'da'")
    assert lines[0][0].startswith("bat-rabies-372 ")
    assert (row["array"], row["mine"]) == ("da", "64.0")
    members = cells[cells.codec.isin(["rle", "rle:model=context"])]
    assert row["run-length"] == f"{members.bits_per_symbol.min():.2f}"


def test_a_notebooks_backend_does_not_stop_a_figure(saved):
    code = (
        "import os, sys; sys.modules['matplotlib_inline'] = None; from tagbench.cli import main;"
        "status = main('report run --only families --out f.svg'.split());"
        "assert 'inline' in os.environ['MPLBACKEND']; sys.exit(status)"
    )
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert (saved / "f.svg").read_text().count("<svg") == 1
