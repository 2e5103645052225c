import json
import os
import re
import subprocess
import sys

import matplotlib as mpl
import pytest
from PIL import Image

from tagbench import report
from tagbench.datasets import InputError


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_what_is_written(plain_run, written):
    names = set(contents(written(plain_run)))
    drawn = ("families", "sweep-copies", "dataset-virus", "access-virus")
    assert {name for name in names if name.startswith("plots/")} == {
        f"plots/{name}.{suffix}" for name in drawn for suffix in ("pdf", "png")
    }
    assert {
        "report.html",
        "tables/sizes.tex",
        "tables/sweep-copies.md",
        "tables/families.tex",
    } <= names
    assert "claims.csv" not in names


def test_figures_are_a_column_wide_with_embedded_fonts(plain_run, written):
    pdf = (written(plain_run) / "plots/sweep-copies.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(3.4 * 72)
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    assert b"/Subtype /Image" not in pdf
    with Image.open(written(plain_run) / "plots/sweep-copies.png") as png:
        assert png.convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_another_process_writes_the_same_bytes_from_the_saved_run(plain_run, written, tmp_path):
    plain_run.save(tmp_path)
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nsavefig.bbox: tight\nfont.size: 30")
    code = "from tagbench import report, store; report.write(store.load('.'), 'again')"
    environment = os.environ | {"PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "1"}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    assert contents(tmp_path / "again") == contents(written(plain_run))


def test_only_our_own_stale_files_are_removed(plain_run, builder, tmp_path):
    folder, style = tmp_path / "run", dict(mpl.rcParams)
    report.write(report.select(plain_run, ["copies"]), folder)
    mine = [folder / "plots/mine.png", folder / "tables/exponents.tex", tmp_path / "outside.md"]
    stale = (folder / "tables/sizes.md").read_bytes()
    for path in mine:
        path.write_bytes(stale)
    ledger = json.loads((folder / ".report.json").read_text())
    ledger["../outside.md"] = ledger["tables/sizes.md"]
    (folder / ".report.json").write_text(json.dumps(ledger))

    report.write(builder().run(), folder)
    assert set(tmp_path.rglob("*.*")) == {*mine, folder / "report.html", folder / ".report.json"}
    assert dict(mpl.rcParams) == style


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", report.UNITS)
def test_degenerate_cells(builder, tmp_path, unit):
    build = builder()
    build.info["suite"]["claims"] = True
    build.cell(build.dataset("empty", n=0, d=None, r=None), "values", "rle", 9, runs=0)
    build.cell("empty", "values", "nothing", 0)
    build.cell("broken", "da", "rle", "crash")
    build.cell(build.dataset("broken too", d=99), "da", "rle", "crash")
    build.sweep("cut short", {1: ["broken"], 2: ["broken too"], 3: ["never reached"]})
    build.info["cells"] = 10
    report.write(build.run(), tmp_path, unit)
    assert {path.stem for path in tmp_path.glob("plots/*.png")} == {"families", "dataset-empty"}
    assert "2 cells verified, 2 failed, 6 not run" in (tmp_path / "report.html").read_text()


@pytest.mark.filterwarnings("error")
def test_hostile_names_stay_inside_the_folder(hostile_run, written):
    folder = written(hostile_run)
    assert set(contents(folder.parents[1])) == {f"a/b/{name}" for name in contents(folder)}
    assert len(list(folder.glob("plots/*.pdf"))) == 5


def test_an_unknown_unit_is_refused_before_anything_is_written(plain_run, tmp_path):
    with pytest.raises(InputError, match="bits-per-symbol"):
        report.write(plain_run, tmp_path, "nats")
    assert not contents(tmp_path)


def test_a_figure_takes_the_width_and_the_font_of_the_journal(swept, tmp_path):
    style = tmp_path / "journal.mplstyle"
    style.write_text("font.family: DejaVu Sans\nsavefig.bbox: tight\ntext.usetex: True\n")
    report.write(swept, tmp_path / "f.pdf", only="sweep-Flu", width="86mm", style=style)
    pdf = (tmp_path / "f.pdf").read_bytes()
    width = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert width == pytest.approx(86 / 25.4 * 72)
    assert (b"DejaVuSans" in pdf, b"STIX" in pdf) == (True, False)


def test_each_query_has_a_table_and_a_figure_and_the_page_has_choices_after_sizes(
    asked_run, written
):
    folder = written(asked_run)
    for query in ("values", "distinct", "extremes"):
        assert (folder / f"plots/queries-{query}-virus.pdf").is_file()
        assert (folder / f"tables/queries-{query}-virus.tex").is_file()
    sizes, _, build = (folder / "report.html").read_text().partition('<section id="build">')
    assert "<h2>Size by codec family" in sizes
    assert re.search(r"<td>smallest</td>\s*<td>sampled</td>", build)
