"""report.html, in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from tagbench import report
from tagbench.drawing.text import printable

BROWSER = next(filter(None, map(shutil.which, ("google-chrome", "chromium", "chrome"))), None)
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--dump-dom"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
PROBE = """<script>
const column = (i, table = "#table") =>
  [...document.querySelectorAll(`${table} tbody tr`)].map((row) => row.children[i].textContent);
const set = (id, value) => {
  const input = document.getElementById(id);
  input[input.type === "checkbox" ? "checked" : "value"] = value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
};
const sort = (i) => document.querySelectorAll("#table th button")[i].click();
addEventListener("load", () => {
  const seen = {};
  STEPS
  document.body.textContent = JSON.stringify(seen);
});
</script>"""
needs_browser = pytest.mark.skipif(not BROWSER, reason="no Chromium on PATH")


def browse(folder, tmp_path, steps):
    """What `steps` puts in `seen`, on a copy of the page that has no other file beside it."""
    copy = tmp_path / "copy.html"
    copy.write_bytes((folder / "report.html").read_bytes() + PROBE.replace("STEPS", steps).encode())
    command = [BROWSER, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", copy.as_uri()]
    page = subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", page, re.DOTALL)[1]))


@needs_browser
def test_sorting_filtering_and_breakdowns(plain_run, written, tmp_path):
    steps = """
    seen.first = document.querySelector("section").id;
    seen.images = [...document.images].map((image) => image.naturalWidth > 0);
    seen.all = column(0).length;
    set("dataset", "virus");
    sort(6); seen.up = column(6);
    sort(6); seen.down = column(6);
    set("only-best", true); set("array", "da"); seen.best = column(2).sort();
    set("only-best", false); set("array", ""); set("search", "NO ANSWER"); seen.found = column(4);
    set("parts-array", "sa"); seen.parts = column(3, "#breakdown");
    """
    sizes = ["20", "250", "250", "400", "3,000", "4,000", "13,000"]
    assert browse(written(plain_run), tmp_path, steps) == {
        "first": "summary",
        "images": [True] * 3,
        "all": len(plain_run.table),
        "up": [*sizes, "", ""],
        "down": [*reversed(sizes), "", ""],
        "best": ["lf", "repair", "zstd"],
        "found": ["timeout"],
        "parts": ["payload 393 header 7 ", "payload 12,993 header 7 "],
    }


@needs_browser
def test_names_stay_text(hostile_run, hostile_names, written, tmp_path):
    steps = """
    seen.title = document.title;
    seen.scripts = document.scripts.length;
    seen.names = column(0).slice(0, 10);
    """
    assert browse(written(hostile_run), tmp_path, steps) == {
        "title": f"tagbench: {hostile_names[1]}",
        "scripts": 3,
        "names": [printable(name) for name in hostile_names],
    }


def test_the_page_refers_to_nothing_outside_itself(plain_run, written):
    page = (written(plain_run) / "report.html").read_text()
    assert set(re.findall(r'(?:src|href)="(#|\w+:|.)', page)) == {"#", "data:"}
    assert not re.search(r"url\(|@import|fetch\(", page)


def test_the_page_names_its_data_and_has_its_notes_and_no_figure_twice(builder, tmp_path):
    build = builder()
    build.info["suite"]["name"] = "custom"
    build.dataset("flu", provenance={"tree": "inferred"}, conventions={"terminators": "distinct"})
    build.cell("flu", "da", "packed", 900)
    build.cell("flu", "da", "rle", 100)
    report.write(build.run(), tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "<h1>tagbench: flu</h1>" in page
    assert re.findall(r"<figcaption>plots/(.*?).pdf", page) == ["families"]
    assert (tmp_path / "plots/dataset-flu.pdf").is_file()
    for note in ("tree was inferred", "terminators: distinct"):
        assert note in page.partition('id="notes"')[2].partition("</section>")[0]
        assert not any(note in path.read_text() for path in tmp_path.glob("tables/*"))
