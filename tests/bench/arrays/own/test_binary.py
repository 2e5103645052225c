import io
import shutil
import subprocess

import numpy as np
import pytest

from tagbench.datasets import InputError

WRITE_WITH_SDSL = """
#include <sdsl/int_vector.hpp>
template <class V> void save(V values, const char* name) {
    for (size_t i = 0; i < values.size(); i++) values[i] = i * 7 % 251;
    sdsl::store_to_file(values, name);
}
int main() {
    save(sdsl::int_vector<>(1001, 0, 13), "0");
    save(sdsl::int_vector<8>(1001), "8");
    save(sdsl::int_vector<32>(1001), "32");
}
"""


def npy(values):
    np.save(stored := io.BytesIO(), values)
    return stored.getvalue()


@pytest.mark.parametrize(
    ("dtype", "size", "order"),
    [
        *[(name, 4, "little") for name in ("uint32", "u32", "U32", "i32", "uint32_t", "u4", "<i4")],
        *[(name, 5, "little") for name in ("uint40", "u40")],
        *[(name, 8, "little") for name in ("u64", "u8", "int")],
        ("uint8", 1, "little"),
        (">u2", 2, "big"),
    ],
)
def test_types(dtype, size, order, read):
    values = [3, 0, 2 ** (8 * size - 1) - 1]
    content = b"".join(value.to_bytes(size, order) for value in values)
    assert read(content, dtype=dtype).values.tolist() == values


def test_five_bytes_by_name_and_past_one_chunk(read, monkeypatch):
    monkeypatch.setattr("tagbench.arrays.own.binary.CHUNK", 16)
    values = [2**40 - 1 - 3**i for i in range(25)]
    assert (
        read(b"".join(v.to_bytes(5, "little") for v in values), "x.sa5").values.tolist() == values
    )


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("width", [1, 7, 32, 33, 64])
def test_int_vectors_that_store_their_width(width, version, read, monkeypatch):
    monkeypatch.setattr("tagbench.arrays.own.binary.CHUNK", 16)
    values = [3**i % 2 ** min(width, 63) for i in range(50)]
    bits = 50 * width
    header = (bits | width << (64 if version == 2 else 56)).to_bytes(11 - version, "little")
    words = sum(v << i * width for i, v in enumerate(values)).to_bytes(-(-bits // 64) * 8, "little")
    assert read(header + words).values.tolist() == values
    assert read(header + words, "x.sdsl", "uint16").values.tolist() == values
    with pytest.raises(InputError, match="length is not what"):
        read(header + words[:-8], "x.sdsl", "uint8")


def test_a_first_value_that_is_nearly_a_header(read):
    assert read(np.array([63, 5], "<u8").tobytes(), dtype="u64").values.tolist() == [63, 5]


def test_what_sdsl_wrote(read, tmp_path):
    (tmp_path / "write.cpp").write_text(WRITE_WITH_SDSL)
    build = ["g++", "write.cpp", "-lsdsl", "-o", "write"]
    if not shutil.which("g++") or subprocess.run(build, cwd=tmp_path, check=False).returncode:
        pytest.skip("needs g++ and libsdsl-dev")
    subprocess.run(["./write"], cwd=tmp_path, check=True)
    for name, dtype in ("0", None), ("8", "uint8"), ("32", "u32"):
        array = read((tmp_path / name).read_bytes(), dtype=dtype)
        assert array.values.tolist() == [i * 7 % 251 for i in range(1001)]
        assert "read it as an sdsl int_vector" in array.notes[0]


@pytest.mark.parametrize("shape", [(3,), (3, 1), (1, 3), (1, 3, 1)])
def test_a_row_or_a_column(shape, read):
    values = np.asfortranarray(np.array([5, -6, 2**40], ">i8").reshape(shape))
    assert read(npy(values)).values.tolist() == [5, -6, 2**40]


@pytest.mark.parametrize(
    ("content", "name", "dtype", "message"),
    [
        (npy(np.zeros(3)), "x", None, "float64"),
        (npy(np.zeros((2, 2), int)), "x", None, "2-D"),
        (npy(np.zeros(0, int)), "x", None, "no values"),
        (npy(np.array([1, 2**63], np.uint64)), "x", None, "index 1"),
        (npy(np.array([{}])), "x", None, "not a whole .npy"),
        (npy(np.arange(9))[:-1], "x", None, "not a whole .npy"),
        (b"12345", "x.npy", None, "not a whole .npy"),
        (b"12345", "x.bin", None, "--dtype"),
        (b"12345", "x.u32", None, "not a whole number of uint32"),
        (b"12345", "x.bin", "float", "no integer type"),
        (b"12345", "x.bin", "i40", "no integer type"),
        (b"", "x.u32", None, "no values"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, name, dtype, message, read):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(content, name, dtype)
