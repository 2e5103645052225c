"""A user's tag is built apart from the other arrays, within the run's limits."""

import numpy as np
import pytest

from tagbench import codecs, datasets
from tagbench.arrays import Arrays, Conventions, measures
from tagbench.grid.runner import Resources

TAGS = """
import time
import numpy as np
from tagbench.arrays import Tag

class Thirds(Tag):
    name = "thirds"

    def values(self, collection):
        return np.arange(collection.n) // 3

class Hog(Tag):
    name = "hog"

    def values(self, collection):
        return np.ones(2**26, np.int64)[: collection.n]

class Hang(Tag):
    name = "hang"

    def values(self, collection):
        time.sleep(600)
"""


@pytest.fixture
def tags(tmp_path):
    (tmp_path / "tags.py").write_text(TAGS)
    return [str(tmp_path / "tags.py")]


def test_a_tag_that_passes_a_limit_fails_alone(measured, tags, tmp_path):
    grid = {"arrays": ["hang", "hog", "da"], "codecs": ["zstd"], "plugins": tags}
    table = measured(tmp_path / "out", "toy", resources=Resources(2, 3, 500 << 20), **grid).table
    assert list(table["status"]) == ["timeout", "memory", "ok"]
    assert table["reason"][0] == "tag hang: no answer within the --timeout of 3 s"
    assert "past the --memory-limit of 500 MiB" in table["reason"][1]


@pytest.mark.parametrize(("build", "position"), [("sort", "suffix"), ("parse", "bwt")])
def test_the_array_is_the_tag_in_bwt_order(build, position, measured, tags, tmp_path):
    arrays = Arrays(datasets.load("toy"), Conventions(tag_position=position))
    right = (arrays["sa"] - (position == "bwt")) % 45 // 3
    grid = {"arrays": ["thirds"], "codecs": ["packed", "locate"], "plugins": tags}
    table = measured(tmp_path / "out", "toy", build=build, tag_position=position, **grid).table
    assert set(table["array_sha256"]) == {measures.checksum(right.astype(np.int64))}
    located = codecs.get("locate").encode(right, codecs.Index(arrays["bwt"], arrays["sa"]))
    assert table["bytes"][1] == len(located)
