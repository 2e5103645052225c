import pytest

from tagbench import report


@pytest.mark.parametrize(
    ("unit", "size"), [("bytes", 3000), ("bits-per-symbol", 3), (None, 3), ("bits-per-run", 240)]
)
def test_units(plain_run, unit, size):
    assert report.table(plain_run, "sizes", unit).loc[("virus", "da"), "packed"] == size


def test_ties_are_bold_classes_do_not_compete_and_absent_cells_say_why(plain_run, text_of):
    assert text_of(plain_run, "sizes", unit="bytes").splitlines()[2::3] == [
        "| dataset | array | packed | repair | rle | zstd | lf | phi |",
        "| virus | da | 3,000 | **250** | 4,000 | **250** | **20** | \N{EN DASH} |",
    ]
    assert "| sa | **13,000** | timeout |  |  |  | **400** |" in text_of(
        plain_run, "sizes", unit="bytes"
    )
    assert report.table(plain_run, "sizes").loc["virus", "sa"].count() == 2


def test_best_is_by_bytes_and_not_by_rounded_size(builder, text_of):
    build = builder()
    build.cell("x", "da", "a", 100_001)
    build.cell("x", "da", "b", 100_000)
    assert "| x | da | 100 | **100** |" in text_of(build.run(), "sizes")


def test_a_winner_stands_beside_the_number_of_codecs_tried(plain_run):
    best = report.table(plain_run, "best", "bytes").sort_index().loc["virus", "da"]
    assert best.to_numpy().tolist() == [["repair, zstd", 250, 4], ["lf", 20, 1]]


def test_an_undefined_unit_falls_back_to_bytes(builder, text_of):
    build = builder()
    build.cell(build.dataset("own", d=None, r=None), "values", "rle", 1234)
    assert "1,234 B" in text_of(build.run(), "sizes", unit="bits-per-run")
    assert "in bytes" in text_of(build.run(), "best", unit="bits-per-run")


def test_a_sweep_has_a_row_for_each_seed(plain_run):
    table = report.table(plain_run, "sweep-copies", "bytes")
    assert table["repair"].tolist()[:4] == [180, 200, 220, 360]
    assert table.index[3] == ("da", 16, 700)


def test_exponents_are_those_the_sizes_were_made_with(plain_run, text_of):
    assert text_of(plain_run, "exponents").splitlines()[2::2] == [
        "| sweep | array | codec | against d: slope | against d: margin | growing |",
        "| copies | da | packed | 1.00 | 0.00 | d, n |",
    ]
    slopes = report.table(plain_run, "exponents")["against d", "slope"]
    assert slopes["copies", "da", "repair"] == pytest.approx(0.5)


def test_exponents_follow_the_chosen_axis(family_run):
    table = report.table(family_run, "exponents", axis="r")
    assert "against d" not in table
    slopes = table["against r", "slope"]
    assert [slopes["flu", "sa", own] for own in ("delta+repair", "packed")] == pytest.approx([1, 2])
