import numpy as np
import pytest

from tagbench.grid.measuring.untimed_file import UntimedFile

SIZES = [[], [3], [3, 50_000, 0, 7], [5000] * 9, [50_000, 50_000]]


@pytest.mark.parametrize("first", SIZES)
@pytest.mark.parametrize("last", SIZES)
def test_the_file_holds_just_what_the_last_call_wrote(first, last, tmp_path):
    draws = np.random.default_rng(0)
    with (tmp_path / "encoding").open("wb") as file:
        out = UntimedFile(file)
        for sizes in first, last:
            out.start_over()
            expected = b""
            for size in sizes:
                piece = draws.integers(1 << 16, size=size, dtype=np.uint16)
                expected += piece.tobytes()
                assert out.write(piece) == 2 * size
                assert out.tell() == len(expected)
                piece[:] = 0  # a codec may reuse its buffer
        out.close()  # as zstandard's writer does
        assert out.finish() == len(expected)
    assert (tmp_path / "encoding").read_bytes() == expected
