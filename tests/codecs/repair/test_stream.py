"""One-pass RePair, with a sample so small that nearly all of an array goes through the trie."""

import io
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tagbench import codecs, datasets
from tagbench.arrays import Arrays
from tagbench.codecs.framework.errors import NotApplicable
from tagbench.codecs.repair import expansion, stream
from tagbench.kernels.streams import Stream, recut

CODEC = codecs.get("repair:mode=stream")
VALUES = st.sampled_from([0, 1, 2, -1, 2**32, 2**63 - 1, -(2**63)])


@pytest.fixture(scope="module", autouse=True)
def small():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stream, "SAMPLE", 16)
        patch.setattr(stream, "CACHE", 2 * expansion.LONGEST + 99)
        patch.setattr(expansion, "CACHE", expansion.LONGEST + 99)
        yield


@pytest.fixture(scope="module")
def arrays():
    arrays = Arrays(datasets.load("pangenome:length=3000,species=1,genomes=80"))
    return {"da": arrays["da"], "dsa": np.diff(arrays["sa"], prepend=0)}


def encoded(values):
    out = io.BytesIO()
    CODEC.encode_stream(values, out)
    return out.getvalue()


def assert_round_trip(values):
    data = CODEC.encode(values)
    assert np.array_equal(CODEC.decode(data), values)
    assert np.array_equal(np.concatenate([*CODEC.decode_stream(memoryview(data))]), values)


def symbols(data):
    counts = CODEC.breakdown(data).counts
    return 2 * counts["rules"] + counts["start_length"]


@given(st.lists(st.tuples(st.lists(VALUES, min_size=1), st.integers(1, 90)), min_size=1))
def test_repeats_of_any_values_come_back(repeats):
    assert_round_trip(np.concatenate([np.tile(unit, times) for unit, times in repeats]))


def test_strings_that_fool_polynomial_fingerprints_come_back():
    thue_morse = np.array([position.bit_count() & 1 for position in range(1 << 15)])
    assert_round_trip(np.concatenate([thue_morse, 1 - thue_morse, np.zeros(200_000, np.int64)]))


@pytest.mark.parametrize("name", ["da", "dsa"])
def test_the_grammar_is_nearly_the_exact_one(name, arrays, monkeypatch):
    values = arrays[name]
    assert_round_trip(values)
    monkeypatch.setattr(stream, "SAMPLE", len(values) // 10)
    exact = codecs.get("repair").encode(values)
    assert symbols(exact) != symbols(CODEC.encode(values)) < 1.1 * symbols(exact)
    monkeypatch.setattr(stream, "SAMPLE", len(values))
    assert CODEC.encode(values) == exact


@pytest.mark.parametrize("size", [7, expansion.LONGEST, expansion.LONGEST + 1])
def test_the_bytes_do_not_depend_on_the_cuts(size, arrays):
    values = arrays["da"][:20_000].astype(np.int64)
    cut = Stream(len(values), 0, int(values.max()), partial(recut, [values], size))
    assert encoded(cut) == CODEC.encode(values)


def test_an_array_that_does_not_repeat_is_refused_before_its_end(monkeypatch):
    monkeypatch.setattr(stream, "LARGEST", 4000)
    assert_round_trip(np.arange(1700))
    with pytest.raises(NotApplicable, match=r"repeats too little .* first 2,048 of 50,000 values"):
        CODEC.encode(np.arange(50_000))


@pytest.mark.parametrize("n", [99, 101])
def test_a_stream_of_another_length_than_it_states_is_refused(n):
    with pytest.raises(ValueError, match=f"a stream of {n} values"):
        encoded(Stream(n, 0, 99, lambda: iter([np.arange(100)])))


@pytest.mark.slow
def test_a_stream_past_32_bits():
    block, blocks = np.arange(1 << 16) % 1000 << 40, (1 << 16) + 1
    n = len(block) * blocks
    data = encoded(Stream(n, 0, 999 << 40, lambda: (block.copy() for _ in range(blocks))))
    assert np.array_equal(CODEC.open(data).range(n - len(block), n), block)
