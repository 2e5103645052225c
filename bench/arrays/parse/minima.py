"""The least value of a range, in time that grows with the logarithm of its length."""

import numpy as np

from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s

UNBOUNDED = 2**63 - 1


@kernel
def tree_of(values: Int64s) -> Int64s:
    """The values are the second half, and node k is the lesser of nodes 2k and 2k + 1."""
    tree = np.concatenate((values, values))
    for node in range(len(values) - 1, 0, -1):
        tree[node] = min(tree[2 * node], tree[2 * node + 1])
    return tree


@inline
def least(tree: Int64s, start: int, stop: int) -> int:
    start, stop = start + len(tree) // 2, stop + len(tree) // 2
    found = UNBOUNDED
    while start < stop:
        if start & 1:
            found = min(found, tree[start])
        if stop & 1:
            found = min(found, tree[stop - 1])
        start, stop = (start + 1) >> 1, stop >> 1
    return found
