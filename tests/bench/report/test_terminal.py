import io
import subprocess
import sys

import pytest
from rich.cells import cell_len
from rich.console import Console

from tagbench import report
from tagbench.drawing.text import printable
from tagbench.grid.suites.suite import DEFAULT_CODECS


def shown(run, width=80, unit="bits-per-symbol"):
    console = Console(file=io.StringIO(), width=width)
    console.print(report.summary(run, unit))
    text = console.file.getvalue()
    assert max(map(cell_len, text.splitlines())) <= width
    return text


def test_best_codecs_are_marked_and_failures_explained(plain_run):
    text = shown(plain_run, unit="bytes")
    rows = [line.split() for line in text.splitlines()]
    assert ["packed", "repair", "rle", "zstd", "lf", "phi"] in rows
    assert ["da", "3k", "250*", "4k", "250*", "20+", "-"] in rows
    assert ["sa", "13k*", "fail", "400+"] in rows
    assert "timeout repair on virus/sa: no answer in 5 s" in text
    assert "copies[256,0]" in text
    assert "copies[64,0]" not in text


@pytest.mark.parametrize("width", [40, 80])
@pytest.mark.parametrize("unit", report.UNITS)
def test_every_size_of_the_default_codecs_fits_the_terminal(builder, unit, width):
    build = builder()
    for i in range(12):
        for j, codec in enumerate(DEFAULT_CODECS):
            build.cell("x", f"graph_po{i:x}", codec, 11 + 977 * (i + j) ** 2)
    lines = shown(build.run(), width=width, unit=unit).splitlines()
    rows = [line.split() for line in lines if line.startswith(tuple(DEFAULT_CODECS))]
    sizes = [size for _, *own in rows for size in own]
    assert len(sizes) == 12 * len(DEFAULT_CODECS)
    assert sum(size.endswith("*") for size in sizes) == 12
    assert "…" not in "".join(sizes)


def test_forty_codecs_go_down_the_page(wide_run):
    assert shown(wide_run).count("delta+zstd:level=") == 40


def test_markup_stays_text(hostile_run, hostile_names):
    text = shown(hostile_run, width=400)
    assert all(printable(name) in text for name in hostile_names)


def test_an_empty_run(builder):
    assert shown(builder().run()) == "0 cells verified.\n"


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


def test_one_screen_keeps_the_users_codec_and_says_where_packing_wins(builder):
    build = builder()
    for i in range(20):
        for codec in "packed", "rle", "delta", "repair", "zstd", "xz", "rlz", "mine":
            build.cell("x", f"tag{i}", codec, 100 if codec == "packed" else 200)
    console = Console(file=io.StringIO(), width=80)
    console.print(report.summary(build.run(), brief=True))
    _, head, row, *_ = console.file.getvalue().splitlines()
    assert head.split()[2:] == ["run-length", "differential", "grammar", "zstd", "xz", "mine"]
    assert "none beats packed" in row


def test_a_summary_loads_nothing_that_draws(plain_run, tmp_path):
    plain_run.save(tmp_path)
    code = (
        "import sys, rich; from tagbench import report, store;"
        "rich.print(report.summary(store.load('.')));"
        "assert not {'matplotlib', 'seaborn', 'jinja2', 'scipy.special'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
