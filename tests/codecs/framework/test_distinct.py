"""Sets from candidates, by each way of sorting, against Python's own sets."""

from itertools import product

import numpy as np

from tagbench.codecs.contract.cases import draw
from tagbench.codecs.framework.checked_reader import sets_of


def test_groups_of_every_size_and_spread():
    sizes = [0, 1, 2, 5, 32, 33, 500, 5000]
    spreads = [1, 2, 64, 65, 2000, 2**17 - 64, 2**17 + 64, 2**34, 2**64 - 1]
    groups = []
    for seed, (size, spread) in enumerate(product(sizes, spreads)):
        for low in 0, -1000, -(2**63), 2**63 - 1 - spread // 2:
            group = draw(size, spread, seed) + low
            groups += [group, group[draw(size, size // 3 + 1, seed)].repeat(2)]
    values, offsets = sets_of(np.concatenate(groups), np.cumsum([0, *map(len, groups)]))
    found = [part.tolist() for part in np.split(values, offsets[1:-1])]
    assert found == [sorted(set(group.tolist())) for group in groups]
