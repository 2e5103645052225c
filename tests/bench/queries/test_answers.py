"""The expected answers against brute force."""

import pickle
from itertools import product

import numpy as np
import pytest

from tagbench.queries.answers import AnswerCollector, checksums, sample_positions
from tagbench.queries.patterns import Intervals


def collected(values, starts, stops, size):
    collector = AnswerCollector(len(values), {5: Intervals(starts, stops, starts)})
    chunks = np.split(values, range(size, len(values), size))
    assert sum(map(len, collector.watch(chunks))) == len(values)
    return collector.answers()


def checksums_of(groups):
    return checksums(np.concatenate(groups), np.array(list(map(len, groups)))).tolist()


@pytest.mark.parametrize("size", [1, 7, 100])
def test_answers_are_gathered_from_chunks_of_any_size(size):
    values = np.random.default_rng(0).integers(-3, 4, 50) * 2**40
    starts, stops = np.array([40, 0, 3, 3, 49, 3]), np.array([50, 50, 4, 9, 50, 9])
    for first in 0, 2:  # with and without an interval that holds all others
        expected = collected(values, starts[first:], stops[first:], size)
        groups = [values[a:b].tolist() for a, b in zip(starts, stops, strict=True)][first:]
        sets = [sorted(set(group)) for group in groups]
        assert [column.tolist() for column in expected.by_length[5][3:]] == [
            *map(checksums_of, (groups, sets)),
            list(map(len, sets)),
            list(map(min, groups)),
            list(map(max, groups)),
        ]
    assert np.array_equal(expected.samples, values)
    assert np.array_equal(expected.range_values, values[expected.range_start :])


def test_a_checksum_tells_values_and_their_order_apart():
    groups = [list(group) for group in product([0, 1, 2, -1, 2**32, -(2**63)], repeat=5)]
    assert len(set(checksums_of(groups))) == len(groups)


@pytest.mark.parametrize("n", [1, 2**20, 2**20 + 1, 3 * 2**20 - 1, 10**10])
def test_samples_are_distinct_and_even_and_hold_both_ends(n):
    positions = sample_positions(n)
    assert (positions[0], positions[-1], len(positions) <= 2**20) == (0, n - 1, True)
    assert (np.diff(positions) > 0).all()
    assert np.diff(positions).max(initial=0) <= 2 * -(-n // 2**20)


def test_large_answers_take_little_room():
    n, starts = 200_000, np.arange(16)
    expected = collected(np.arange(n), starts, n - starts, 1 << 16)
    assert len(pickle.dumps(expected)) < 5 * n  # the answers hold 32 n values


@pytest.mark.parametrize("n", [10, 3_000_001])
def test_random_samples_are_right_even_and_new_for_each_seed(n):
    values = np.arange(n) * 3
    collector = AnswerCollector(n, {})
    list(collector.watch([values]))
    expected = collector.answers()
    (positions, found), (others, _) = (expected.random_samples(20_000, seed) for seed in (0, 1))
    assert np.array_equal(found, values[positions])
    assert np.bincount(positions * 10 // n) == pytest.approx([2000] * 10, rel=0.08)
    for shift in -1, 0, 1:
        assert np.mean(np.roll(positions, shift) == others) < 0.12
