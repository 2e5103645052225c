"""`names`, `figure` and `table`, and the options that they share with `write`."""

import io
import pickle
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import matplotlib.pyplot as plt
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.figure import Figure

from tagbench import report
from tagbench.datasets import InputError


def saved(figure, form="pdf"):
    file = io.BytesIO()
    figure.savefig(file, format=form)
    return file.getvalue()


def test_the_names_are_those_of_the_files(plain_run, written):
    names = report.names(plain_run)
    for kind, pattern, on_request in (
        ("figure", "plots/*.pdf", ["speed-", "families-in-memory"]),
        ("table", "tables/*.md", []),
    ):
        files = {path.stem for path in written(plain_run).glob(pattern)}
        listed = {name for name in names if kind in names[name]}
        assert files <= listed
        assert all(name.startswith((*on_request, "dataset-", "access-")) for name in listed - files)


def test_a_figure_can_be_retouched_pickled_shown_and_saved_for_a_publisher(swept):
    figure = report.figure(swept, "sweep-flu", style="classic")
    assert isinstance(figure, Figure)
    figure.axes[0].set_ylabel("$s$")
    figure.axes[0].axhline(500)
    pdf = saved(pickle.loads(pickle.dumps(figure)))
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_style_sets_the_palette_the_labels_the_grid_and_the_fonts(swept, tmp_path):
    style = tmp_path / "own.mplstyle"
    style.write_text(
        "axes.prop_cycle: cycler(color=['ff0000', '00ff00'])\naxes.labelcolor: blue\n"
        "grid.linestyle: :\nfont.size: 11\npdf.fonttype: 3\n"
    )
    figure = report.figure(swept, "sweep-flu", style=style)
    ax = figure.axes[0]
    assert mpl.colors.to_hex(ax.lines[0].get_color()) == "#00ff00"
    assert (ax.yaxis.label.get_color(), ax.yaxis.label.get_size()) == ("blue", 11)
    assert ax.get_ygridlines()[0].get_linestyle() == ":"
    assert b"/Type3" in saved(figure)


def test_a_name_never_gives_another_datasets_figure(builder):
    build = builder()
    sizes = {"globin": 10, "β-globin": 20, "A b": 30, "a B": 40, "Flu_H3": 50}
    for name, size in sizes.items():
        build.cell(name, "da", "rle", size)
    run = build.run()
    for name, size in (sizes | {"flu-h3": 50, "Β Globin": 20}).items():  # noqa: RUF001
        assert report.table(run, f"dataset-{name}", "bytes")["size"].item() == size
    for name in ("δ-globin", "a-b"):
        with pytest.raises(InputError, match="dataset-flu-h3"):
            report.figure(run, f"dataset-{name}")


def test_csv_has_the_numbers_of_the_table(plain_run, text_of):
    read = pd.read_csv(io.StringIO(text_of(plain_run, "sizes", ".csv")), index_col=[0, 1])
    assert (
        read.fillna(0).to_numpy().tolist()
        == report.table(plain_run, "sizes").fillna(0).to_numpy().tolist()
    )


def test_an_idle_option_is_named(plain_run, text_of, caplog):
    text_of(plain_run, "sizes", ".tex", unit="bytes", bare=True, width=3)
    assert not caplog.messages
    text_of(plain_run, "datasets", unit="bytes", style="ggplot")
    assert caplog.messages == ["note: --unit or --style has no effect on datasets.md"]


def test_the_callers_session_is_left_as_it_was(swept):
    def session():
        settings = {key: mpl.rcParams[key] for key in mpl.rcParams if key != "backend"}
        return settings, sns.color_palette(), plt.get_fignums()

    with sns.axes_style("darkgrid"):
        before = session()
        saved(report.figure(swept, "families", style="ggplot"))
        assert session() == before


def test_two_threads_draw_what_each_would_alone(swept):
    def drawn(style):
        return saved(report.figure(swept, "dataset-fish", style=style), "png")

    styles = ["ggplot", "dark_background"]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(drawn, styles * 2)) == list(map(drawn, styles)) * 2
