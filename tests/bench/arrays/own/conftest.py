import pytest

from tagbench.arrays.own.reading import read_array
from tagbench.datasets import Options


@pytest.fixture
def read(tmp_path):
    """The array in a file of this content, or None."""

    def read(content, name="x", dtype=None, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_array(tmp_path / name, dtype, Options(**options))

    return read
