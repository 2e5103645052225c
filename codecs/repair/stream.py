"""RePair in one pass, in memory that follows the grammar's size and not the array's.

Each stretch of the stream is replaced by the longest symbol that expands to it. Whenever the
sequence of those symbols has doubled, exact RePair shortens it, and its rules are used from then
on. The BWT scatters each region of the text over the whole array, so most rules are found in a
small part of the array. After that, one match covers a whole block of rows.
"""

import numpy as np

from tagbench.codecs.framework.errors import NotApplicable
from tagbench.codecs.repair import trie
from tagbench.codecs.repair.exact import replace_exactly
from tagbench.codecs.repair.expansion import LONGEST, new_expander
from tagbench.codecs.repair.grammar import Grammar, add_lengths
from tagbench.kernels.integers import CHUNK, Int64s
from tagbench.kernels.streams import Stream

SAMPLE = 1 << 22  # cells before the first rules: an array up to this long gets the exact grammar
LEAST = 4  # occurrences that make a rule before the end; rarer pairs are mostly chance so far
LARGEST = 100_000_000  # terminals + 2R + C
CACHE = 1 << 24  # values


def build_in_one_pass(values: Stream) -> Grammar:
    builder, rest = _OnePassBuilder(values.n), np.empty(0, np.int64)
    for chunk in values.chunks():
        # No match may see where a chunk ends, or the grammar would depend on it.
        rest = builder.read(np.concatenate([rest, chunk]), keep=LONGEST)
    builder.read(rest, keep=0)
    return builder.finish()


class _OnePassBuilder:
    """Rules are numbered from `room` on, since the alphabet's size is known only at the end."""

    def __init__(self, n: int) -> None:
        self.n, self.done = n, 0
        # What is never written takes no memory.
        self.room = min(n, 2 * LARGEST + SAMPLE)
        self.terminals, self.alphabet = np.empty(self.room, np.int64), 0
        self.rules, self.made = np.empty((self.room, 2), np.int32), 0
        self.cells, self.size = np.empty(self.room, np.int32), 0
        self.lengths = np.empty(2 * self.room, np.int64)
        self.trie, self.edges = np.zeros((0, 4), np.int64), 0
        self.due = SAMPLE

    def read(self, text: Int64s, keep: int) -> Int64s:
        """Parses `text` until at most `keep` values are left, and returns those."""
        if self.done + len(text) > self.n:
            raise ValueError(f"a stream of {self.n:,} values goes on after them")
        while len(text) > keep:
            if self.size == self.due:
                self._add_rules()
            cells = self.cells[self.size : self.due][:CHUNK]
            self.trie = trie.with_room(self.trie, self.edges + len(cells))
            done, size, alphabet = trie.parse(
                self.trie, text, len(text) - keep, self.terminals, self.alphabet, cells
            )
            self.lengths[self.alphabet : alphabet] = 1
            self.edges += alphabet - self.alphabet
            self.size, self.done, self.alphabet = self.size + size, self.done + done, alphabet
            text = text[done:]
        return text

    def finish(self) -> Grammar:
        if self.done != self.n:
            raise ValueError(f"a stream of {self.n:,} values ended after {self.done:,}")
        del self.trie
        self._replace(least=2)
        rules, start = self.rules[: self.made], self.cells[: self.size] >> 1
        for symbols in rules, start:
            np.subtract(symbols, self.room - self.alphabet, out=symbols, where=symbols >= self.room)
        return Grammar(self.terminals[: self.alphabet], rules, start)

    def _replace(self, least: int) -> None:
        cells, rules = self.cells[: self.size], self.rules[self.made :][: self.size]
        self.size, made = replace_exactly(cells, rules, 0, self.room + self.made, least)
        self.made += made

    def _add_rules(self) -> None:
        first = self.made
        self._replace(LEAST)
        spare = LARGEST - (self.alphabet + 2 * self.made + self.size)
        if spare < LARGEST // 8:
            raise NotApplicable(
                f"the array repeats too little for mode=stream: its first {self.done:,} of "
                f"{self.n:,} values take {LARGEST - spare:,} terminals and grammar symbols. "
                "Try delta+ before it, or another codec"
            )
        self.due = max(SAMPLE, self.size + min(self.size, spare))
        rules, stop = self.rules[: self.made], self.room + self.made
        add_lengths(rules[first:], self.lengths[:stop], self.n)
        expander = new_expander(Grammar(self.terminals, rules, self.cells), self.lengths, CACHE)
        for end in range(stop, self.room + first, -CHUNK):
            begin = max(end - CHUNK, self.room + first)
            self.trie = trie.with_room(self.trie, self.edges + 2 * (end - begin))
            self.edges += trie.insert(self.trie, expander, begin, end)
