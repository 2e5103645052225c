"""Reading a grammar in place: find the start symbol that covers a position, and descend.

Symbols are renumbered by length. Their lengths are then a sorted list, at about two bits each.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.coders.elias_fano import EliasFano, predecessor, select
from tagbench.codecs.coders.packing import Packed, get
from tagbench.codecs.framework.reader import CheckedReader, window_of_sums
from tagbench.codecs.repair.grammar import Grammar, depth_of, lengths_of
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s

SAMPLE = 4  # start symbols from one kept prefix sum to the next


class Tree(NamedTuple):
    alphabet: int
    children: Packed  # the left and the right symbol of each rule
    lengths: EliasFano  # of each rule
    start: Packed
    offsets: EliasFano  # where each start symbol begins

    @property
    def nbytes(self) -> int:
        return 8 + sum(
            part.nbytes for part in (self.children, self.lengths, self.start, self.offsets)
        )


class ValueReader(CheckedReader):
    def __init__(self, grammar: Grammar, n: int) -> None:
        super().__init__(n)
        alphabet, lengths = len(grammar.terminals), lengths_of(grammar, n)
        order = np.argsort(lengths, kind="stable")
        number = np.empty_like(order)
        number[order] = np.arange(len(order))
        spans = lengths[grammar.start]
        self.tree = Tree(
            alphabet,
            packing.build(number[grammar.rules[order[alphabet:] - alphabet].ravel()]),
            elias_fano.build(lengths[order[alphabet:]], int(lengths.max(initial=0)) + 1),
            packing.build(number[grammar.start]),
            elias_fano.build(np.cumsum(spans) - spans, n),
        )
        self.terminals, self.depth = packing.build(grammar.terminals), depth_of(grammar)

    @property
    def nbytes(self) -> int:
        return self.tree.nbytes + self.terminals.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather(self.tree, self.terminals, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        _copy(self.tree, self.terminals, start, np.empty(self.depth + 1, np.int64), out)


class SumReader(CheckedReader):
    """Keeps each symbol's sum, modulo the range of the answers: for an SA, in log2 n bits."""

    def __init__(self, values: ValueReader) -> None:
        super().__init__(values.n)
        self.tree, self.depth = values.tree, values.depth
        self.low, self.mask = window_of_sums(values)
        sums = np.append(
            packing.unpack(values.terminals), np.empty(self.tree.lengths.size, np.int64)
        )
        _add_sums(self.tree, sums)
        totals = sums[packing.unpack(self.tree.start)]
        self.sums = packing.build(sums & self.mask)
        self.samples = packing.build(
            ((np.cumsum(totals) - totals)[::SAMPLE] - self.low) & self.mask
        )

    @property
    def nbytes(self) -> int:
        return self.tree.nbytes + self.sums.nbytes + self.samples.nbytes + 16

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather_sums(self.tree, self.sums, self.samples, self.low, self.mask, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        _copy(self.tree, self.sums, start, np.empty(self.depth + 1, np.int64), out)
        out[:1] = self.at(np.array([start])) - self.low
        np.cumsum(out, out=out)
        out &= self.mask
        out += self.low


@inline
def _halves(tree: Tree, symbol: int) -> tuple[int, int, int]:
    """A rule's two symbols, and the length of the left one."""
    at = 2 * (symbol - tree.alphabet)
    left = get(tree.children, at)
    length = select(tree.lengths, left - tree.alphabet) if left >= tree.alphabet else 1
    return left, get(tree.children, at + 1), length


@kernel
def _gather(tree: Tree, terminals: Packed, positions: Int64s, out: Int64s) -> None:
    for i in range(len(out)):
        root, offset = predecessor(tree.offsets, positions[i])
        symbol, within = get(tree.start, root), positions[i] - offset
        while symbol >= tree.alphabet:
            symbol, right, length = _halves(tree, symbol)
            if within >= length:
                symbol, within = right, within - length
        out[i] = get(terminals, symbol)


@kernel
def _copy(tree: Tree, terminals: Packed, start: int, pending: Int64s, out: Int64s) -> None:
    root, offset = predecessor(tree.offsets, start)
    pending[0], top, skip = get(tree.start, root), 1, start - offset
    for i in range(len(out)):
        if top == 0:
            root += 1
            pending[0], top = get(tree.start, root), 1
        top -= 1
        symbol = pending[top]
        while symbol >= tree.alphabet:
            symbol, right, length = _halves(tree, symbol)
            if skip >= length:
                symbol, skip = right, skip - length
            else:
                pending[top] = right
                top += 1
        out[i] = get(terminals, symbol)


@kernel
def _add_sums(tree: Tree, sums: Int64s) -> None:
    for rule in range(tree.lengths.size):
        left, right = get(tree.children, 2 * rule), get(tree.children, 2 * rule + 1)
        sums[tree.alphabet + rule] = sums[left] + sums[right]


@kernel
def _gather_sums(
    tree: Tree, sums: Packed, samples: Packed, low: int, mask: int, positions: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        root, offset = predecessor(tree.offsets, positions[i])
        total = get(samples, root // SAMPLE)
        for before in range(root - root % SAMPLE, root):
            total += get(sums, get(tree.start, before))
        symbol, within = get(tree.start, root), positions[i] - offset
        while symbol >= tree.alphabet:
            symbol, right, length = _halves(tree, symbol)
            if within >= length:
                total += get(sums, symbol)
                symbol, within = right, within - length
        out[i] = low + ((total + get(sums, symbol)) & mask)
