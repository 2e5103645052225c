import pytest

from tagbench.drawing.style import theme
from tagbench.report import plots


@pytest.mark.parametrize(("width", "size"), [(2.5, 8), (3.4, 11), (7, 14)])
def test_a_bare_figure_keeps_its_labels_and_all_of_them_fit(swept, view_of, tmp_path, width, size):
    (tmp_path / "style").write_text(f"font.size: {size}\nfont.family: sans-serif")
    with theme(bare=True, width=width, style=tmp_path / "style"):
        grid = plots.figures(view_of(swept, displayed=True))["size-against-r"].draw()
        grid.picture("size-against-r")
        figure = grid.figure
        box = figure.get_tightbbox()
    words = " ".join(text.get_text() for text in figure.texts)
    assert ("BWT runs r" in words, "size (bytes)" in words, "Real" in words) == (True, True, False)
    assert 0 <= box.x0 < box.x1 <= width
    assert 0 <= box.y0 < box.y1 <= figure.get_figheight()
