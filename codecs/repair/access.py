"""Reading a grammar in place: find the start symbol that covers a position, and descend.

The right symbols that the descent passes wait on a stack, and hold the values that follow.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import packing
from tagbench.codecs.coders.elias_fano import predecessor
from tagbench.codecs.coders.packing import Packed
from tagbench.codecs.framework.checked_reader import CheckedReader
from tagbench.codecs.repair.forms import (
    STRIDE,
    Form,
    PlainGrammar,
    children_of,
    cursor_at,
    length_of,
    root_at,
    totals_before,
    weight_of,
)
from tagbench.codecs.repair.grammar import Grammar, depth_of, lengths_of
from tagbench.codecs.repair.sums import sums_of
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s

SAMPLE_BITS = 2  # a plain form keeps the prefix sum at every fourth offset, a compact one at each


class PrefixSums(NamedTuple):
    """SymbolSums are kept modulo the range of the answers: for an SA, in log2 n bits."""

    samples: Packed  # the sum before every 2^bits-th offset, less `low`
    bits: int
    low: int
    mask: int


class _GrammarReaderBase(CheckedReader):
    prefixes: PrefixSums | None = None

    def __init__(self, grammar: Grammar, n: int, form: type[Form], weights: Int64s) -> None:
        super().__init__(n)
        self.form = form.of(grammar, lengths_of(grammar, n), weights, n)
        self.depth = depth_of(grammar.rules, len(grammar.terminals))

    @property
    def nbytes(self) -> int:
        return 8 + sum(part.nbytes for part in self.form[1:])

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather(self.form, self.prefixes, positions, self._stack(), out)

    def _range(self, start: int, out: Int64s) -> None:
        starts = np.array([start], np.int64)
        _copy(self.form, self.prefixes, starts, starts + len(out), self._stack(), out)

    def _ranges(self, starts: Int64s, stops: Int64s) -> Int64s:
        out = np.empty((stops - starts).sum(), np.int64)
        _copy(self.form, self.prefixes, starts, stops, self._stack(), out)
        return out

    def _stack(self) -> Int64s:
        return np.empty(self.depth + 1, np.int64)


class GrammarReader(_GrammarReaderBase):
    def __init__(self, grammar: Grammar, n: int, form: type[Form]) -> None:
        super().__init__(grammar, n, form, grammar.terminals)
        self.symbols = len(grammar.terminals) + len(grammar.rules)

    def _candidates(self, starts: Int64s, stops: Int64s) -> tuple[Int64s, Int64s]:
        lengths = stops - starts
        out = np.empty(np.minimum(lengths, self.form.alphabet).sum(), np.int64)
        offsets, marks = np.zeros(len(starts) + 1, np.int64), packing.zero_words(self.symbols)
        marked = np.empty(min(self.symbols, 2 * lengths.max(initial=0) + self.depth), np.int64)
        _distinct_values(self.form, starts, stops, self._stack(), marks, marked, out, offsets)
        return out, offsets


class GrammarSumReader(_GrammarReaderBase):
    """At each position, the sum of the values up to it."""

    prefixes: PrefixSums

    def __init__(self, grammar: Grammar, n: int, form: type[Form]) -> None:
        sums, low, mask = sums_of(grammar)
        super().__init__(grammar, n, form, sums & mask)
        stride, bits = (1, SAMPLE_BITS) if form is PlainGrammar else (STRIDE, 0)
        samples = totals_before(grammar.start, sums)[:: stride << bits]
        self.prefixes = PrefixSums(packing.build((samples - low) & mask), bits, low, mask)

    @property
    def nbytes(self) -> int:
        return super().nbytes + self.prefixes.samples.nbytes + 16


@inline
def _seek(
    form: Form, prefixes: PrefixSums | None, position: int, stack: Int64s
) -> tuple[int, int, int, int]:
    """The terminal at a position, the stack's height, the cursor, and the sum before it."""
    number, offset = predecessor(form.offsets, position)
    total = behind = 0
    if prefixes is not None:
        total = packing.get(prefixes.samples, number >> prefixes.bits)
        behind = number & ((1 << prefixes.bits) - 1)
    cursor, between = cursor_at(form, number - behind)
    symbol, cursor = root_at(form, cursor)
    for _ in range(behind):
        total += weight_of(form, symbol)
        symbol, cursor = root_at(form, cursor)
    within, top = position - offset, 0
    for _ in range(between):
        length = length_of(form, symbol)
        if within < length:
            break
        if prefixes is not None:
            total += weight_of(form, symbol)
        within -= length
        symbol, cursor = root_at(form, cursor)
    while symbol >= form.alphabet:
        symbol, right = children_of(form, symbol - form.alphabet)
        length = length_of(form, symbol)
        if within < length:
            stack[top] = right
            top += 1
        else:
            if prefixes is not None:
                total += weight_of(form, symbol)
            symbol, within = right, within - length
    return symbol, top, cursor, total


@inline
def _following(form: Form, stack: Int64s, top: int, cursor: int) -> tuple[int, int, int]:
    if top:
        return stack[top - 1], top - 1, cursor
    symbol, cursor = root_at(form, cursor)
    return symbol, 0, cursor


@inline
def _answer(prefixes: PrefixSums | None, value: int, total: int) -> int:
    if prefixes is not None:
        return prefixes.low + (total & prefixes.mask)
    return value


@kernel
def _gather(
    form: Form, prefixes: PrefixSums | None, positions: Int64s, stack: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        symbol, _, _, total = _seek(form, prefixes, positions[i], stack)
        value = weight_of(form, symbol)
        out[i] = _answer(prefixes, value, total + value)


@kernel
def _copy(
    form: Form,
    prefixes: PrefixSums | None,
    starts: Int64s,
    stops: Int64s,
    stack: Int64s,
    out: Int64s,
) -> None:
    size = 0
    for k in range(len(starts)):
        if starts[k] == stops[k]:
            continue
        symbol, top, cursor, total = _seek(form, prefixes, starts[k], stack)
        stack[top] = symbol
        top += 1
        for _ in range(stops[k] - starts[k]):
            symbol, top, cursor = _following(form, stack, top, cursor)
            while symbol >= form.alphabet:
                symbol, stack[top] = children_of(form, symbol - form.alphabet)
                top += 1
            value = weight_of(form, symbol)
            total += value
            out[size] = _answer(prefixes, value, total)
            size += 1


@kernel
def _distinct_values(
    form: Form,
    starts: Int64s,
    stops: Int64s,
    stack: Int64s,
    marks: Int64s,
    marked: Int64s,
    out: Int64s,
    offsets: Int64s,
) -> None:
    """Marks each symbol that an interval enters, and passes it whole when it returns."""
    size = 0
    for k in range(len(starts)):
        left, count = stops[k] - starts[k], 0
        if left:
            symbol, top, cursor, _ = _seek(form, None, starts[k], stack)
        while left > 0:
            word, bit = np.uint64(symbol >> 6), 1 << (symbol & 63)
            if marks[word] & bit:
                left -= length_of(form, symbol)
            else:
                marks[word] |= bit
                marked[count] = word
                count += 1
                if symbol >= form.alphabet:
                    symbol, stack[top] = children_of(form, symbol - form.alphabet)
                    top += 1
                    continue
                out[size] = weight_of(form, symbol)
                size += 1
                left -= 1
            if left > 0:
                symbol, top, cursor = _following(form, stack, top, cursor)
        for i in range(count):
            marks[marked[i]] = 0
        offsets[k + 1] = size
