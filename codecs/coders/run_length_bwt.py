"""The plain run-length BWT that an index holds anyway: Mäkinen and Navarro's, with nothing added.

Elias-Fano keeps where the runs start in the last column and where they land in the first. A wavelet
matrix over the heads takes a run's number from one to the other: it sorts them stably, a bit at a
time from the lowest. That is about r (2 log2(n / r) + 5 + 1.5 log2 sigma) bits. In a kernel:

    run, start = elias_fano.predecessor(bwt.starts, row)
    elias_fano.select(bwt.landings, place_of(bwt, run)) + row - start        # LF(row)
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs.coders import elias_fano
from tagbench.codecs.coders.bwt_runs import Runs
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.permutation import starts_of
from tagbench.kernels.compiler import inline, popcount, widen
from tagbench.kernels.integers import Int64s


class RunLengthBwt(NamedTuple):
    starts: EliasFano  # and n, after the last
    landings: EliasFano
    bits: Int64s  # a row of words for each level of the matrix
    ones: NDArray[np.uint32]  # before each word
    zeros: Int64s  # in each level

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self)


def build(runs: Runs, n: int) -> RunLengthBwt:
    """DecodeError unless the runs have n rows."""
    starts = elias_fano.build(np.append(starts_of(runs.lengths, n), n), n + 1)
    alphabet, symbols = np.unique(runs.heads, return_inverse=True)
    shape = max(len(alphabet) - 1, 0).bit_length(), len(symbols) // 64 + 1
    bits, ones = np.zeros(shape, np.int64), np.zeros(shape, np.uint32)
    zeros, lengths = np.zeros(len(bits), np.int64), runs.lengths
    for level in range(len(bits)):
        is_one = (symbols >> level & 1).astype(bool)
        padded = np.pad(is_one, (0, 64 * shape[1] - len(is_one)))
        bits[level] = np.packbits(padded, bitorder="little").view("<i8")
        ones[level, 1:] = np.cumsum(padded.reshape(-1, 64).sum(axis=1)[:-1])
        zeros[level] = np.count_nonzero(~is_one)
        order = np.argsort(is_one, kind="stable")
        symbols, lengths = symbols[order], lengths[order]
    return RunLengthBwt(starts, elias_fano.build(starts_of(lengths, n), n), bits, ones, zeros)


@inline
def place_of(bwt: RunLengthBwt, run: int) -> int:
    """The run's number in the first column."""
    for level in range(len(bwt.zeros)):
        at, bit = np.uint64(run >> 6), run & 63
        word = bwt.bits[level, at]
        ones = widen(bwt.ones[level, at]) + popcount(word & ((1 << bit) - 1))
        run += (bwt.zeros[level] + 2 * ones - run & -(word >> bit & 1)) - ones
    return run
