"""What an author asks of a report: names, one file, a look, and results that can be drawn again."""

import io
import re

import pytest
from rich.console import Console

from tagbench import report, store
from tagbench.cli import main
from tagbench.datasets import InputError
from tagbench.drawing.style import theme
from tagbench.report import naming, plots, size_plots
from tagbench.report.leaders import leaders


@pytest.fixture
def swept(builder):
    """A released run's sweep over a virus's documents, which ends with all nine."""
    build = builder()
    entry = {"source": "Flu", "docs": [2, 4, "all"]}
    build.info["suite"]["dataset"] = [entry]
    points = {d: [build.dataset(f"Flu[docs={d}]", d=d, source="Flu")] for d in (2, 4, 9)}
    for d, (name,) in points.items():
        build.cell(name, "da", "rle", 100 * d)
        build.cell(name, "sa", "rle", 300 * d)
    build.sweep("Flu", points, varied="docs", source="Flu")
    build.cell(build.dataset("fish", r=400), "da", "rle", 50)
    return build.run()


@pytest.fixture
def saved(swept, tmp_path, monkeypatch):
    """The folder `run`, beside us. Whole reports draw no figures, which take long."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tagbench.report.rendering.plots", lambda _: plots.Plots([], []))
    (tmp_path / "run").mkdir()
    swept.save(tmp_path / "run")
    return tmp_path


def shown(run):
    return list(dict.fromkeys(naming.displayed(run).table["dataset"]))


def test_a_whole_dataset_has_its_plain_name_and_a_subset_never_does(swept, view_of):
    assert shown(swept) == shown(report.merge([swept, swept]))
    assert shown(swept) == ["Flu[docs=2]", "Flu[docs=4]", "Flu", "fish"]
    assert shown(report.select(swept, ["*=9]"])) == ["Flu"]
    assert shown(report.select(swept, ["*=4]"])) == ["Flu[docs=4]"]
    names = list(plots.figures(view_of(naming.displayed(swept))))
    assert names == ["size-against-r", "sweep-flu", "dataset-flu", "dataset-fish"]


def test_a_sweep_passes_its_new_name_to_its_points(swept):
    renamed = naming.rename(swept, {"Flu": "H3N2", "fish": "Fish"})
    assert shown(renamed) == ["H3N2[docs=2]", "H3N2[docs=4]", "H3N2", "Fish"]
    assert shown(report.select(renamed, ["Fish"])) == ["Fish"]
    assert shown(naming.rename(swept, {"Flu": "fish", "fish": "Flu"}))[2:] == ["fish", "Flu"]


def test_merged_datasets_never_share_a_name(swept, builder):
    other = builder()
    other.cell("Flu", "da", "rle", 7)
    assert shown(report.merge([swept, other.run()]))[2:] == ["Flu[docs=9]", "fish", "Flu"]


@pytest.mark.parametrize(
    ("names", "why"),
    [
        ({"Flu": "fish"}, "two datasets"),
        ({"fish": "Flu"}, "two datasets"),
        ({"fish": "x", "Flu[docs=2]": "x"}, "two datasets"),
        ({"fisk": "x"}, "did you mean 'fish'"),
        ({"fish": " "}, "empty"),
    ],
)
def test_names_that_would_mislead_are_refused(swept, names, why):
    with pytest.raises(InputError, match=why):
        naming.rename(swept, names)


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
        ("--only sizes --out t.doc", ".tex, .md, .pdf or .png"),
        ("--only size --out t.tex", "choose from sizes"),
        ("--only sizes --out t.pdf", "no figure"),
        ("--width 86 --out t", "86mm"),
        ("--width wide --out t", "86mm"),
        ("--style ggplo --out t", "'ggplot'"),
        ("--style run/run.json --out t", "run.json"),
        ("--rename fish --out t", "OLD=NEW"),
        ("--patterns 32 --out t", "run with --patterns"),
    ],
)
def test_bad_requests_get_one_line_and_write_nothing(saved, capsys, flags, why):
    assert main(["report", "run", *flags.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert why in line
    assert [path.name for path in saved.iterdir()] == ["run"]


def test_a_figure_takes_the_width_and_the_font_of_the_journal(swept, tmp_path):
    style = tmp_path / "journal.mplstyle"
    style.write_text("font.family: DejaVu Sans\nsavefig.bbox: tight\ntext.usetex: True\n")
    report.write(swept, tmp_path / "f.pdf", only="sweep-flu", width="86mm", style=style)
    pdf = (tmp_path / "f.pdf").read_bytes()
    width = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert width == pytest.approx(86 / 25.4 * 72)
    assert (b"DejaVuSans" in pdf, b"STIX" in pdf) == (True, False)


@pytest.mark.parametrize(("width", "size"), [(2.5, 8), (3.4, 11), (7, 14)])
def test_a_bare_figure_keeps_its_labels_and_all_of_them_fit(swept, view_of, tmp_path, width, size):
    (tmp_path / "style").write_text(f"font.size: {size}\nfont.family: sans-serif")
    with theme(bare=True, width=width, style=tmp_path / "style"):
        figure = plots.figures(view_of(naming.displayed(swept)))["size-against-r"].draw().figure
        box = figure.get_tightbbox()
    words = " ".join(text.get_text() for text in figure.texts)
    assert ("BWT runs r" in words, "2 fish" in words, "Real" in words) == (True, True, False)
    assert 0 <= box.x0 < box.x1 <= width
    assert 0 <= box.y0 < box.y1 <= figure.get_figheight()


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


@pytest.mark.parametrize(
    ("labels", "changed", "words"),
    [
        (["monday", "tuesday"], {}, ["monday", "tuesday"]),
        ([], {"tagbench": "0.2.0"}, ["tagbench 0.1.0", "tagbench 0.2.0"]),
        ([], {}, ["version 1", "version 2"]),
    ],
)
def test_versions_of_a_codec_are_told_apart_in_words(builder, tmp_path, labels, changed, words):
    old, new = builder(), builder()
    old.cell("x", "da", "rle", 100)
    new.cell("x", "da", "rle", 90)
    new.info |= changed
    new.info["codecs"]["rle"]["source"] = "b"
    run = report.merge([old.run(), new.run()], labels)
    report.write(run, tmp_path / "t.md", "bytes", only="sizes")
    table = (tmp_path / "t.md").read_text()
    assert f"| rle ({words[0]}) | rle ({words[1]}) |" in table
    assert "differ in source code" in table
    assert list(report.select(run, codecs=[f"rle ({words[1]})"]).table["bytes"]) == [90]


def test_the_codecs_that_matter(builder, view_of):
    build = builder()
    sizes = {"packed": 900, "repair": 10, "repair:mode=fast": 11, "xz": 20, "zstd": 30, "rlz": 40}
    for codec, size in (sizes | {"mine": 500, "lf": 5, "phi": 6}).items():
        build.cell("x", "da", codec, size, access_bytes=45 if codec == "rlz" else 1000)
    run = build.run()
    assert leaders(view_of(run), ["x"], "da") == ["packed", "repair", "xz", "rlz", "mine", "lf"]
    assert len(leaders(view_of(report.select(run, codecs=["*"])), ["x"], "da")) == 9


def test_real_datasets_show_their_best_codecs_bits_a_run(builder, view_of):
    build = builder()
    for name, r in ("a", 100), ("b", 4000):
        build.dataset(name, r=r)
        for codec, size in {"packed": 9000, "rle": 2 * r, "repair": 1000}.items():
            build.cell(name, "da", codec, size)
    build.cell("no rival", "da", "packed", 9000)
    with theme():
        sheet = size_plots.against_r(view_of(build.run()), ["a", "b", "no rival"])
    assert [line.get_xydata().tolist() for line in sheet.panels[0].lines] == [
        [[100, 16]],
        [[4000, 2]],
    ]
    assert "left out" in sheet.caption


def test_a_covered_marker_is_drawn_larger(builder, view_of):
    build = builder()
    points = {d: [build.dataset(f"x{d}", d=d)] for d in (1, 2)}
    for d, (name,) in points.items():
        build.cell(name, "da", "rle", 100)
        build.cell(name, "da", "xz", 100**d)
    build.sweep("x", points)
    view = view_of(build.run(), "bytes")
    with theme():
        under, over, larger, *_ = size_plots.along(view, view.sweeps[0]).panels[0].lines
    assert (larger.get_marker(), list(larger.get_xdata())) == (
        under.get_marker(),
        [pytest.approx(1)],
    )
    assert larger.get_markersize() > 1.3 * over.get_markersize()


def test_a_long_run_ends_in_one_screen(builder):
    build = builder()
    for dataset in ("a", "b", "c"):
        for i in range(12):
            for j, codec in enumerate(("rle", "delta+repair", "zstd")):
                build.cell(dataset, f"tag{i}", codec, 1000 + (i % 3 != j))
    console = Console(file=io.StringIO(), width=80)
    console.print(report.summary(build.run(), brief=True))
    lines = console.file.getvalue().splitlines()
    assert len(lines) <= 22
    winners = [line.split()[1] for line in lines if line.startswith("tag")]
    assert winners == ["rle", "delta+repair", "zstd"] * 4
