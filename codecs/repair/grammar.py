"""A straight-line program: building one from an array, measuring it, and expanding it."""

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
    require(
        _add_lengths(grammar.rules, grammar.start, n, lengths), "its grammar has another length"
    )
    return lengths


def depth_of(grammar: Grammar) -> int:
    """The most rules on a way from the start sequence down to a terminal."""
    depths = np.zeros(len(grammar.terminals) + len(grammar.rules), np.int64)
    _fill_depths(grammar.rules, depths)
    return int(depths.max(initial=0))


def expand(grammar: Grammar, n: int) -> Int64s:
    lengths = lengths_of(grammar, n)
    out, count = np.empty(n, np.int64), len(grammar.rules)
    _expand(*grammar, lengths, np.full(count, -1), np.empty(count + 1, np.int64), out)
    return out


def _number_terminals(values: Ints, cells: Ints) -> Int64s:
    """Fills `cells` with plain cells, and returns the value of each terminal."""
    terminals, count, table = np.empty(len(values), np.int64), 0, cells[:0]
    for number, chunk in enumerate(chunks(values)):
        if 3 * (count + len(chunk)) > len(table):
            table = np.zeros(4 << (count + len(chunk)).bit_length(), cells.dtype)
            _look_up(terminals[:count], table, terminals, 0, np.empty(count, cells.dtype))
        count = _look_up(chunk, table, terminals, count, cells[number * CHUNK :])
    return terminals[:count]


@kernel
def _look_up(values: Int64s, table: Ints, terminals: Int64s, count: int, cells: Ints) -> int:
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
def _add_lengths(rules: Ints, start: Ints, n: int, lengths: Int64s) -> bool:
    first = len(lengths) - len(rules)
    for rule in range(len(rules)):
        lengths[first + rule] = lengths[rules[rule, 0]] + lengths[rules[rule, 1]]
        if lengths[first + rule] > n:
            return False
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


@kernel
def _expand(
    terminals: Int64s,
    rules: Ints,
    start: Ints,
    lengths: Int64s,
    written_at: Int64s,
    stack: Int64s,
    out: Int64s,
) -> None:
    """A rule is expanded once, and copied from there whenever it returns."""
    done = 0
    for root in start:
        stack[0], top = root, 1
        while top:
            top -= 1
            symbol = stack[top]
            rule = symbol - len(terminals)
            if rule < 0:
                out[done] = terminals[symbol]
            elif written_at[rule] >= 0:
                source, target = out[written_at[rule] :], out[done:]
                for i in range(lengths[symbol]):
                    target[i] = source[i]
            else:
                written_at[rule] = done
                stack[top], stack[top + 1] = rules[rule, 1], rules[rule, 0]
                top += 2
                continue
            done += lengths[symbol]
