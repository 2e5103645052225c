import pytest

from tagbench.datasets import InputError

VALUES = [851, -7, 0, 100000]
COLUMN = "851\n-7\n0\n100000\n"


@pytest.mark.parametrize(
    "content",
    [
        COLUMN,
        COLUMN.rstrip(),
        COLUMN.replace("\n", "\r\n").encode("utf-16"),
        COLUMN.replace("\n", ";;\r").encode("utf-8-sig"),
        "# made by a program\n\n  851\n\n -7\t\n# half\n+0\n100000\n",
        'Report of 1.2.2024\n,\n"value"\n"851"\n"-7"\n"0"\n"100000"\n',
        'A report\n""\nvalue\n851\n-7E+00\n0\n1E+05\n',
        "851 -7   0 100000 \n\n",
        "851,-7,0,100000,",
        "da\n851\t-7\t0\t100000\n",
        "[851, -7, 0, 100000]\n",
        "[\n  851,\n  -7,\n  0,\n  100000\n]\n",
        "851.0\n-7.\n0.00\n1e+05\n",
        "8.51E+02\n-7.00E+00\n0.0E0\n1.00000E+05\n",
        "".join(f"{value:.18e}\n" for value in VALUES),
    ],
)
@pytest.mark.parametrize("dtype", [None, "uint8", "uint32"])
def test_forms(content, dtype, read):
    assert read(content, dtype=dtype).values.tolist() == VALUES


def test_a_long_text_and_its_line_numbers(read):
    values = [2**63 - 1, -(2**63), *range(150_000)]
    for separator in "\n", " ":
        assert read(separator.join(map(str, values))).values.tolist() == values
    with pytest.raises(InputError, match="line 150003: 'x'"):
        read("\n".join(map(str, [*values, "x"])))


@pytest.mark.parametrize(
    "cell",
    [
        *("1.5", "1.000", "1,234", "1 234", "1.23457e+11", "1.23457E+11", "1e+17", str(2**63)),
        *("NA", "n/a", "nan", "#DIV/0!", "#N/A", '""', "about 5", "5-", "0x1F", "\u22127"),
    ],
)
def test_what_is_not_plainly_an_integer_is_refused_wherever_it_stands(cell, read):
    for before in "value\n", "5\n":
        with pytest.raises(InputError, match="line 2: "):
            read(f"{before}{cell}\n{COLUMN}")
    with pytest.raises(InputError, match="line 1: "):
        read(f"{cell}\n{COLUMN}")


@pytest.mark.parametrize("content", ["0,5\n1,7\n", "1,,2", "851,12,000", '1,"12,345",2', "1, 2 3"])
def test_tables_and_doubtful_rows(content, read):
    with pytest.raises(InputError, match="in digits alone"):
        read(content)


def test_what_is_no_array(read, tmp_path):
    assert read(COLUMN, document="bytes") is read(COLUMN, separator="newline") is None
    assert read("In 1984 and 1985 it rained a lot.\n") is read("2 3\na 011\nb 100\n") is None
    (tmp_path / "851").write_text("a version")
    assert read(COLUMN) is None  # a list of files
