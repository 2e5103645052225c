import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tagbench.drawing.costs import ranked

SMALL = st.integers(1, 6)


def race(entries):
    """Each entry is a size and the times of three rounds."""
    rows = [(size, *sorted(times), times) for size, times in entries]
    costs = pd.DataFrame(rows, columns=["bytes", "low", "ns", "high", "rounds"])
    return ranked(costs.assign(few_patterns=False, run=""), [])


@settings(max_examples=50)
@given(st.lists(st.tuples(SMALL, SMALL), min_size=1))
def test_with_no_spread_the_front_is_what_nothing_dominates(costs):
    front = race((size, [ns] * 3) for size, ns in costs).query("front")
    free = [p for p in costs if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in costs)]
    assert list(zip(front["bytes"], front["ns"], strict=True)) == sorted(free)


@settings(max_examples=50)
@given(st.lists(st.tuples(SMALL, st.lists(SMALL, min_size=3, max_size=3)), min_size=1))
def test_nothing_is_claimed_that_a_round_contradicts(entries):
    costs = list(race(entries).itertuples())
    front = [own for own in costs if own.front]
    assert front[0].bytes == min(size for size, _ in entries)
    assert all(own.unbeaten for own in front)
    for small, large in ((a, b) for a in front for b in front if a.bytes < b.bytes):
        assert max(large.rounds) < min(small.rounds)
    for own in costs:
        assert own.fastest != any(max(other.rounds) < min(own.rounds) for other in costs)
