"""The LCP array of a whole text, in linear time.

It starts from phi, which gives for each suffix the one that it is compared with. In text order a
common prefix shrinks by at most one a step, so no matched symbol is compared twice.
"""

import numpy as np

from tagbench.arrays.text import AHEAD, gather
from tagbench.kernels.compiler import kernel, prefetch
from tagbench.kernels.integers import Ints


def lcp(text: Ints, sa: Ints, least_match: int) -> Ints:
    """Each row against the row above. Symbols below `least_match` match nothing."""
    phi = np.empty_like(sa)
    _fill_phi(sa, phi)
    _phi_to_plcp(text, phi, least_match)
    return gather(phi, sa, sa.dtype)


@kernel
def _fill_phi(sa: Ints, phi: Ints) -> None:
    n = len(sa)
    phi[sa[0]] = -1
    for row in range(1, n):
        prefetch(phi, sa[min(row + AHEAD, n - 1)])
        phi[sa[row]] = sa[row - 1]


@kernel
def _phi_to_plcp(text: Ints, phi: Ints, least_match: int) -> None:
    """The text's last symbol is unique or matches nothing, so no comparison runs past it."""
    length = 0
    previous = -2
    for here in range(len(phi)):
        other = phi[here]
        if other < 0:
            length = 0
        elif other == previous + 1 and length > 0:
            length -= 1  # the same two suffixes, one symbol on: no need to read the text
        else:
            length = max(length - 1, 0)
            while text[here + length] == text[other + length] >= least_match:
                length += 1
        phi[here] = length
        previous = other
