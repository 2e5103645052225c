"""The LCP arrays, in linear time.

All start from phi, which gives for each suffix the one that it is compared with. In text order a
common prefix shrinks by at most one a step, so no matched symbol is compared twice.
"""

import numpy as np

from tagbench.arrays.text import AHEAD, gather, slices
from tagbench.kernels.compiler import kernel, prefetch
from tagbench.kernels.integers import Ints


def lcp(text: Ints, sa: Ints, least_match: int) -> Ints:
    """Each row against the row above. Symbols below `least_match` match nothing."""
    phi = np.empty_like(sa)
    _fill_phi(sa, phi)
    _phi_to_plcp(text, phi, least_match)
    return gather(phi, sa, sa.dtype)


def ilcp(text: Ints, sa: Ints, da: Ints, d: int) -> Ints:
    """Each row against the previous row of its document."""
    phi = np.empty_like(sa)
    _fill_document_phi(sa, da, np.full(d, -1, sa.dtype), phi)
    _phi_to_plcp(text, phi, 0)
    return gather(phi, sa, sa.dtype)


def ilcp_max(ilcp: Ints, da: Ints, d: int) -> Ints:
    """Turns `ilcp`, in place, into the longer match with the document's previous and next rows."""
    _raise_to_next_row(ilcp, da, np.full(d, -1, np.int64))
    return ilcp


def lcp_end(lcp: Ints, sa: Ints, da: Ints, ends: Ints) -> Ints:
    """Turns `lcp`, in place, into the longer match with both neighbours, cut at the terminator."""
    for piece in slices(len(sa)):
        below = lcp[piece.start + 1 : piece.stop + 1]
        longest = lcp[piece].copy()
        longest[: len(below)] = np.maximum(longest[: len(below)], below)
        lcp[piece] = np.minimum(longest, ends.take(da[piece]) + 1 - sa[piece])
    return lcp


@kernel
def _fill_phi(sa: Ints, phi: Ints) -> None:
    n = len(sa)
    phi[sa[0]] = -1
    for row in range(1, n):
        prefetch(phi, sa[min(row + AHEAD, n - 1)])
        phi[sa[row]] = sa[row - 1]


@kernel
def _fill_document_phi(sa: Ints, da: Ints, latest: Ints, phi: Ints) -> None:
    n = len(sa)
    for row in range(n):
        prefetch(phi, sa[min(row + AHEAD, n - 1)])
        phi[sa[row]] = latest[da[row]]
        latest[da[row]] = sa[row]


@kernel
def _phi_to_plcp(text: Ints, phi: Ints, least_match: int) -> None:
    """The text's last symbol is unique, so no comparison runs past it."""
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


@kernel
def _raise_to_next_row(ilcp: Ints, da: Ints, latest: Ints) -> None:
    for row in range(len(da)):
        above = latest[da[row]]
        if above >= 0:
            ilcp[above] = max(ilcp[above], ilcp[row])
        latest[da[row]] = row
