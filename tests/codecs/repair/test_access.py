"""Both forms of the readers, against slices of the array."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tagbench import codecs, datasets
from tagbench.arrays import Arrays
from tagbench.codecs.repair import forest_coder
from tagbench.codecs.repair.grammar import Grammar, build
from tagbench.codecs.repair.sums import sums_of

FORMS = ["repair", "repair:form=compact"]
SPECS = [*FORMS, *(f"delta+{form}" for form in FORMS)]
SMALL = st.integers(-3, 3)
ANY = SMALL | st.sampled_from([2**40, 2**62, -(2**62), 2**63 - 1, -(2**63)])


def repeats_of(values):
    units = st.tuples(st.lists(values, min_size=1, max_size=20), st.integers(1, 9))
    return st.lists(units, min_size=1).map(lambda r: np.concatenate([np.tile(*u) for u in r]))


def assert_answers(spec, values):
    codec = codecs.get(spec)
    reader = codec.open(codec.encode(values))
    assert np.array_equal(reader.at(np.arange(len(values))), values)
    ends = np.sort(np.random.default_rng(0).integers(0, len(values) + 1, (2, 30)), axis=0)
    starts, stops = np.append(ends, [[0, len(values)], [len(values)] * 2], axis=1)
    slices = [values[start:stop] for start, stop in zip(starts, stops, strict=True)]
    assert np.array_equal(reader.ranges(starts, stops), np.concatenate(slices))
    found, offsets = reader.distinct(starts, stops)
    assert [list(s) for s in np.split(found, offsets[1:-1])] == [sorted({*s}) for s in slices]
    least, greatest = reader.extremes(starts[starts < stops], stops[starts < stops])
    assert [*zip(least, greatest, strict=True)] == [(min(s), max(s)) for s in slices if len(s)]


@pytest.mark.parametrize("spec", SPECS)
@given(repeats_of(SMALL) | repeats_of(ANY))
@example(np.zeros(0, np.int64))
@example(np.array([-(2**62), 0, -1]))
@example(np.random.default_rng(0).integers(0, 9, 3000))
def test_queries_are_answered(spec, values):
    assert_answers(spec, values)


@given(repeats_of(SMALL), st.sampled_from([0, 2**63 - 4, 3 - 2**63]))
def test_sums_take_no_more_bits_than_their_range(offsets, base):
    values = base + offsets
    _, low, mask = sums_of(build(np.diff(values, prepend=0), False))
    assert (low, mask) == (values.min(), 2 ** int(np.ptp(offsets)).bit_length() - 1)


@pytest.mark.parametrize("spec", FORMS)
def test_a_trillion_values_are_opened_and_searched_without_expanding_them(spec):
    """Symbol k + 3 is 5 7 repeated 2^k times, and a 9 stands between two of the last."""
    doublings = [[k, k] for k in range(3, 42)]
    rules, start = np.array([[0, 1], *doublings], np.int32), np.array([42, 2, 42], np.int32)
    half, codec = 2**40, codecs.get(spec)
    fields = forest_coder.encode(Grammar(np.array([5, 7, 9]), rules, start))
    data = codec.pack(2 * half + 1, **fields)
    reader, sums = codec.open(data), codec.open_sums(data)
    assert list(reader.range(half - 2, half + 3)) == [5, 7, 9, 5, 7]
    found, offsets = reader.distinct(np.array([1, 1]), np.array([half, 2 * half]))
    assert (list(found), list(offsets)) == ([5, 7, 5, 7, 9], [0, 2, 5])
    assert list(sums.at(np.array([half - 1, 2 * half]))) == [6 * half, 12 * half + 9]
    assert list(next(codec.decode_stream(memoryview(data)))[:4]) == [5, 7, 5, 7]


@pytest.mark.parametrize(("array", "chain"), [("da", ""), ("sa", "delta+")])
def test_the_compact_form_has_the_same_bytes_and_a_smaller_reader(array, chain):
    values = Arrays(datasets.load("pangenome:length=3000,species=3,genomes=20"))[array]
    plain, compact = (codecs.get(chain + form) for form in FORMS)
    data = plain.encode(values)
    assert compact.encode(values) == data
    assert compact.open(data).nbytes < 0.8 * plain.open(data).nbytes
    assert np.array_equal(compact.open(data).at(np.arange(len(values))), values)
