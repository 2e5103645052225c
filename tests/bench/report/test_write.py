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
from tagbench.drawing.marks import marks
from tagbench.drawing.sheet import Sheet
from tagbench.drawing.style import theme
from tagbench.grid.suites.suite import DEFAULT_CODECS
from tagbench.report import plots


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def figures(monkeypatch, view_of):
    """The matplotlib figures of a run by name, unrendered."""

    def draw(run, unit="bits-per-symbol"):
        monkeypatch.setattr(Sheet, "picture", lambda sheet, name: (name, sheet))
        with theme():
            drawn = plots.plots(view_of(run, unit))
        return dict(drawn.pictures), drawn.left_out

    return draw


def test_what_is_written(plain_run, written):
    names = set(contents(written(plain_run)))
    drawn = ("sweep-copies", "dataset-virus", "access-virus")
    assert {name for name in names if name.startswith("plots/")} == {
        f"plots/{name}.{suffix}" for name in drawn for suffix in ("pdf", "png")
    }
    assert {"report.html", "tables/sizes.tex", "tables/sweep-copies.md"} <= names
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


def test_a_summary_loads_nothing_that_draws(plain_run, tmp_path):
    plain_run.save(tmp_path)
    code = (
        "import sys, rich; from tagbench import report, store;"
        "rich.print(report.summary(store.load('.')));"
        "assert not {'matplotlib', 'seaborn', 'jinja2', 'scipy.special'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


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
    assert [path.name for path in tmp_path.glob("plots/*.png")] == ["dataset-empty.png"]
    assert "2 cells verified, 2 failed, 6 not run" in (tmp_path / "report.html").read_text()


@pytest.mark.filterwarnings("error")
def test_hostile_names_stay_inside_the_folder(hostile_run, written):
    folder = written(hostile_run)
    assert set(contents(folder.parents[1])) == {f"a/b/{name}" for name in contents(folder)}
    assert len(list(folder.glob("plots/*.pdf"))) == 3


def test_an_unknown_unit_is_refused_before_anything_is_written(plain_run, tmp_path):
    with pytest.raises(InputError, match="bits-per-symbol"):
        report.write(plain_run, tmp_path, "nats")
    assert not contents(tmp_path)


def test_a_sweep_shows_medians_their_spread_and_what_was_fixed(plain_run, figures):
    sheet = figures(plain_run, "bytes")[0]["sweep-copies"]
    (axes,) = sheet.panels
    packed, repair, constant, linear = axes.lines
    assert list(packed.get_xdata()) == pytest.approx([4, 16, 64, 256])
    assert list(repair.get_ydata()) == pytest.approx([200, 400, 800, 1600])
    assert list(constant.get_ydata()) == pytest.approx([200] * 4)
    assert list(linear.get_ydata()) == pytest.approx([200, 800, 3200, 12800])
    (band,) = axes.collections
    assert {180, 220, 1440, 1760} <= set(band.get_paths()[0].vertices[:, 1])
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert "period = 999" in sheet.caption


def test_a_codec_has_one_mark_in_every_figure_and_run(plain_run, figures):
    repair = marks({"repair": "general"})["repair"]
    for sheet in figures(plain_run)[0].values():
        looks = {(line.get_color(), line.get_marker()) for line in sheet.panels[0].lines}
        assert (repair.colour, repair.marker) in looks
    crowded = marks(dict.fromkeys([*DEFAULT_CODECS, "other", "mine"], "general"))
    assert crowded["mine"] == marks({"mine": "general"})["mine"]
    assert len({crowded[codec].colour for codec in DEFAULT_CODECS}) == len(DEFAULT_CODECS)


def test_forty_codecs_are_told_apart_in_a_legend_that_fits(wide_run, figures):
    figure = figures(report.select(wide_run, codecs=["*"]))[0]["sweep-wide"].figure
    (axes,) = figure.axes
    assert len({(line.get_color(), line.get_marker()) for line in axes.lines[:40]}) == 40
    with theme():
        legend = figure.legends[0].get_window_extent()
    assert 0 <= legend.x0 < legend.x1 <= figure.bbox.x1
    assert legend.y1 < axes.bbox.y0


def test_unrelated_datasets_are_never_joined_and_the_broadest_are_drawn(builder, figures):
    build = builder()
    for i in range(plots.MOST + 1):
        build.cell(build.dataset(f"set{i}", n=1000 + i, d=i + 1), "da", "rle", 100)
        build.cell(f"set{i}", "sa", "rle", "error" if i == 3 else 100)
    sheets, left_out = figures(build.run())
    assert left_out == ["dataset-set3"]
    assert {"dataset-set0", "overview"} <= sheets.keys()
    assert {line.get_linestyle() for line in sheets["overview"].panels[0].lines} == {"None"}
