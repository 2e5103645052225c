"""A straight-line program: building one from a whole array, and measuring it."""

from typing import Any, NamedTuple

import numpy as np

from tagbench.codecs.framework.frame import require
from tagbench.codecs.repair.exact import replace_exactly
from tagbench.codecs.repair.fast import replace_in_passes
from tagbench.codecs.repair.pairs import AHEAD, pair_hash
from tagbench.kernels.compiler import kernel, prefetch, widen
from tagbench.kernels.integers import CHUNK, Int64s, Ints, chunks

WIDE_FROM = 2**30  # a cell holds twice a symbol, so this many symbols need 64 bits


class Grammar(NamedTuple):
    """Symbol s is terminals[s] or, past them, a row of `rules`: two symbols below s.

    Terminals are in order of first appearance.
    """

    terminals: Int64s
    rules: Ints
    start: Ints


def symbol_type(symbols: int) -> type[np.signedinteger[Any]]:
    return np.int32 if symbols < WIDE_FROM else np.int64


def build(values: Ints, fast: bool) -> Grammar:
    # Every new symbol, terminal or rule, uses up a cell; so there are fewer than 2n.
    cells: Ints = np.empty(len(values), symbol_type(2 * len(values)))
    terminals = _number_terminals(values, cells)
    rules: Ints = np.empty((len(cells), 2), cells.dtype)  # unwritten rows take no memory
    size, made = replace_in_passes(cells, rules, len(terminals)) if fast else (len(cells), 0)
    size, made = replace_exactly(cells[:size], rules, made, len(terminals))
    return Grammar(terminals, rules[:made], cells[:size] >> 1)


def lengths_of(grammar: Grammar, n: int) -> Int64s:
    """How many values each symbol stands for, or DecodeError unless the start stands for n."""
    lengths = np.ones(len(grammar.terminals) + len(grammar.rules), np.int64)
    fits = add_lengths(grammar.rules, lengths, n) and _has_length(grammar.start, lengths, n)
    require(fits, "its grammar has another length")
    return lengths


def depth_of(rules: Ints, alphabet: int) -> int:
    """The most rules on a way from the start sequence down to a terminal."""
    depths = np.zeros(alphabet + len(rules), np.int64)
    _fill_depths(rules, depths)
    return int(depths.max(initial=0))


def _number_terminals(values: Ints, cells: Ints) -> Int64s:
    """Fills `cells` with plain cells, and returns the value of each terminal."""
    terminals, count, table = np.empty(len(values), np.int64), 0, cells[:0]
    for number, chunk in enumerate(chunks(values)):
        if 3 * (count + len(chunk)) > len(table):
            table = np.zeros(4 << (count + len(chunk)).bit_length(), cells.dtype)
            _number_chunk(terminals[:count], table, terminals, 0, np.empty(count, cells.dtype))
        count = _number_chunk(chunk, table, terminals, count, cells[number * CHUNK :])
    return terminals[:count]


@kernel
def _number_chunk(values: Int64s, table: Ints, terminals: Int64s, count: int, cells: Ints) -> int:
    mask = len(table) - 1
    for i in range(len(values)):
        if i + 2 * AHEAD < len(values):
            prefetch(table, pair_hash(values[i + 2 * AHEAD], 0) & mask)
            prefetch(terminals, table[np.uint64(pair_hash(values[i + AHEAD], 0) & mask)] - 1)
        slot = pair_hash(values[i], 0) & mask
        entry = widen(table[np.uint64(slot)])
        while entry and terminals[np.uint64(entry - 1)] != values[i]:
            slot = (slot + 1) & mask
            entry = widen(table[np.uint64(slot)])
        if not entry:
            terminals[count] = values[i]
            table[slot] = entry = count = count + 1
        cells[i] = 2 * (entry - 1)
    return count


@kernel
def add_lengths(rules: Ints, lengths: Int64s, n: int) -> bool:
    """Fills the last lengths, which are those of `rules`, and tells whether none passes n."""
    first = len(lengths) - len(rules)
    for rule in range(len(rules)):
        lengths[first + rule] = lengths[rules[rule, 0]] + lengths[rules[rule, 1]]
        if lengths[first + rule] > n:
            return False
    return True


@kernel
def _has_length(start: Ints, lengths: Int64s, n: int) -> bool:
    for symbol in start:
        n -= lengths[symbol]
        if n < 0:
            return False
    return n == 0


@kernel
def _fill_depths(rules: Ints, depths: Int64s) -> None:
    first = len(depths) - len(rules)
    for rule in range(len(rules)):
        depths[first + rule] = 1 + max(depths[rules[rule, 0]], depths[rules[rule, 1]])
