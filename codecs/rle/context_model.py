"""RunChunks under a context model: guess each head and length, and code those not guessed in full.

The guesses come from how tag arrays arise. A run is often a brief break in a longer one, so a
recent head returns. Rows that are neighbours stay neighbours one text position on, so if a + 1
stood beside b + 1, then a will stand beside b. And a column occurs about once in each document, so
a head's lengths tend to add up to one `usual` total.

One kernel both encodes and decodes, so the two cannot drift apart.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import entropy, range_coder
from tagbench.codecs.coders.entropy import IntegerModel
from tagbench.codecs.coders.range_coder import Coder, Counters
from tagbench.codecs.framework import varint
from tagbench.codecs.framework.frame import require
from tagbench.codecs.rle.runs import RunChunks, paired
from tagbench.kernels.compiler import inline, kernel, shift_right, widen
from tagbench.kernels.integers import CHUNK, Int64s, zigzag
from tagbench.kernels.streams import Stream

NEXT, PREVIOUS, TOTAL, LENGTH = range(4)  # what is remembered of each head
SHIFTS = (0, 1, -1, 2, -2)  # the heads, counted from this one, whose past is a guess
RECENT = 3
HEAD_GUESSES, LENGTH_GUESSES = RECENT + 2 * len(SHIFTS), 4
FILLS, SIZES = 4, 4
CONTEXTS = 3 * SIZES * FILLS


class RunModelHeader(NamedTuple):
    """What the decoder must be told. Heads are coded less `low`."""

    low: int
    head_width: int
    length_width: int
    usual: int
    relative: int  # whether a head that is not guessed is coded as its step from the one before


class RunModel(NamedTuple):
    header: RunModelHeader
    memory: Int64s  # a row for each head, by its low bits
    guesses: Int64s
    head_flags: Counters
    length_flags: Counters
    heads: IntegerModel
    lengths: IntegerModel


class _RunCoder:
    """Carries the model, and the last runs, from one chunk of runs to the next."""

    def __init__(self, header: RunModelHeader, runs: int, decoding: bool) -> None:
        self.state, self.decoding, self.guess = _new_state(header, runs), decoding, 0
        self.heads = self.lengths = np.empty(0, np.int64)

    def code(self, coder: Coder, heads: Int64s, lengths: Int64s) -> tuple[Int64s, Int64s]:
        first = len(self.heads)
        heads, lengths = np.append(self.heads, heads), np.append(self.lengths, lengths)
        self.guess = _code_runs(coder, self.decoding, self.state, heads, lengths, first, self.guess)
        self.heads, self.lengths = heads[-RECENT - 1 :].copy(), lengths[-RECENT - 1 :].copy()
        return heads[first:], lengths[first:]


def encode(heads: Stream, lengths: Stream) -> Iterator[bytes]:
    def shifted() -> RunChunks:
        return paired((chunk - heads.low for chunk in heads.chunks()), lengths.chunks())

    width = (heads.high - heads.low).bit_length()
    usual = _usual_total(shifted(), _rows(heads.n, width))
    header = RunModelHeader(
        heads.low, width, lengths.high.bit_length(), usual, _steps_are_cheaper(heads)
    )
    yield b"".join(map(varint.signed, header))
    coding, encoder = _RunCoder(header, heads.n, False), range_coder.Encoder()
    for runs in shifted():
        coding.code(encoder.coder, *runs)
        yield encoder.drain()
    yield range_coder.finish(encoder.coder)


def decode(data: memoryview, runs: int) -> RunChunks:
    cursor = varint.Cursor(data)
    header = RunModelHeader(*(cursor.signed() for _ in RunModelHeader._fields))
    require(0 <= header.head_width <= 64 and 0 <= header.length_width < 64, "a width is impossible")
    coding, coders = _RunCoder(header, runs, True), range_coder.decoders(cursor.rest)
    for start in range(0, runs, CHUNK):
        blank = np.zeros(min(CHUNK, runs - start), np.int64)
        heads, lengths = coding.code(next(coders), blank, blank)
        yield heads + header.low, lengths
    range_coder.check_end(next(coders))


def _rows(runs: int, width: int) -> int:
    return 1 << min(width, runs.bit_length() + 1, 22)


def _usual_total(runs: RunChunks, rows: int) -> int:
    totals = np.zeros(rows, np.int64)
    for heads, lengths in runs:
        np.add.at(totals, heads & (rows - 1), lengths)
    sums, frequencies = np.unique(totals[totals > 0], return_counts=True)
    return int(sums[frequencies.argmax()]) if len(sums) else 0


def _steps_are_cheaper(heads: Stream) -> int:
    sample = np.arange(1, heads.n, 1 + heads.n // 4096)
    places, done = np.stack([sample - 1, sample]), 0
    picked = np.empty_like(places)
    for chunk in heads.chunks():
        here = (places >= done) & (places < done + len(chunk))
        picked[here] = chunk[places[here] - done] - heads.low
        done += len(chunk)
    before, sampled = picked
    return int(len(entropy.encode(zigzag(sampled - before))) < len(entropy.encode(sampled)))


def _new_state(header: RunModelHeader, runs: int) -> RunModel:
    head_width = min(header.head_width + bool(header.relative), 64)
    length_precision = entropy.precision_for(8 * runs, header.length_width, CONTEXTS)
    return RunModel(
        header,
        np.zeros((_rows(runs, header.head_width), 4), np.int64),
        np.zeros(HEAD_GUESSES, np.int64),
        range_coder.new_counters(CONTEXTS * HEAD_GUESSES * FILLS),
        range_coder.new_counters(CONTEXTS * LENGTH_GUESSES * SIZES),
        entropy.new_model(head_width, entropy.precision_for(runs // 4, head_width)),
        entropy.new_model(header.length_width, length_precision, CONTEXTS),
    )


@inline
def _recall(state: RunModel, head: int, what: int) -> int:
    return int(state.memory[np.uint64(head & (len(state.memory) - 1)), what])


@inline
def _fill_class(state: RunModel, head: int) -> int:
    """Whether the head's total is nothing yet, under half the usual, over half, or all of it."""
    total, usual = _recall(state, head, TOTAL), state.header.usual
    return widen(total > 0) + (2 * total > usual) + (total >= usual)


@inline
def _size_class(state: RunModel, length: int) -> int:
    return widen(length > 1) + (length > 4) + (length > 4 and 2 * length > state.header.usual)


@inline
def _code_flag(coder: Coder, decoding: bool, flags: Counters, context: int, truth: bool) -> int:
    if decoding:
        return range_coder.get_bit(coder, flags, context)
    range_coder.put_bit(coder, flags, context, widen(truth))
    return widen(truth)


@inline
def _code_integer(
    coder: Coder, decoding: bool, model: IntegerModel, context: int, value: int
) -> int:
    if decoding:
        return entropy.get_int(coder, model, context)
    entropy.put_int(coder, model, context, value)
    return value


@inline
def _is_new(guesses: Int64s, k: int) -> bool:
    """Whether guess k differs from all before it."""
    j = 0
    while guesses[np.uint64(j)] != guesses[np.uint64(k)]:
        j += 1
    return j == k


@inline
def _context(state: RunModel, guess: int, length: int, head: int) -> int:
    """The context of every choice: which guess gave this head, the last length, the head's fill."""
    source = widen(guess >= RECENT) + (guess == HEAD_GUESSES)
    return (source * SIZES + _size_class(state, length)) * FILLS + _fill_class(state, head)


@inline
def _code_head(
    coder: Coder, decoding: bool, state: RunModel, base_context: int, heads: Int64s, i: int
) -> tuple[int, int]:
    """Head i, and the number of the guess that gave it."""
    last, guesses = heads[i - 1] if i else 0, state.guesses
    for k in range(HEAD_GUESSES):
        if k < RECENT:
            guess = heads[i - 2 - k] if i >= 2 + k else last
        else:
            distance, side = SHIFTS[(k - RECENT) >> 1], (k - RECENT) & 1
            guess = last + _recall(state, last + distance, side)
        guesses[k] = guess
        if guess != last and _is_new(guesses, k):
            context = (base_context * HEAD_GUESSES + k) * FILLS + _fill_class(state, guess)
            if _code_flag(coder, decoding, state.head_flags, context, guess == heads[i]):
                return guess, k
    step = heads[i] - last
    code = (step << 1) ^ (step >> 63) if state.header.relative else heads[i]
    code = _code_integer(coder, decoding, state.heads, 0, code)
    head = last + (shift_right(code, 1) ^ -(code & 1)) if state.header.relative else code
    return head, HEAD_GUESSES


@inline
def _code_length(
    coder: Coder, decoding: bool, state: RunModel, base_context: int, head: int, length: int
) -> int:
    for k in range(LENGTH_GUESSES):
        if k == 0:
            guess = state.header.usual - _recall(state, head, TOTAL)
        else:
            guess = _recall(state, head + SHIFTS[k - 1], LENGTH)
        state.guesses[k] = guess
        if guess > 0 and _is_new(state.guesses, k):
            context = (base_context * LENGTH_GUESSES + k) * SIZES + _size_class(state, guess)
            if _code_flag(coder, decoding, state.length_flags, context, guess == length):
                return guess
    return _code_integer(coder, decoding, state.lengths, base_context, length)


@kernel
def _code_runs(
    coder: Coder,
    decoding: bool,
    state: RunModel,
    heads: Int64s,
    lengths: Int64s,
    first: int,
    guess: int,
) -> int:
    """Codes the runs from `first` on. `guess` gave the head before; the last one's is returned."""
    last, length = (heads[first - 1], lengths[first - 1]) if first else (0, 0)
    memory, mask = state.memory, len(state.memory) - 1
    for i in range(first, len(heads)):
        base_context = _context(state, guess, length, last)
        head, guess = _code_head(coder, decoding, state, base_context, heads, i)
        base_context = _context(state, guess, length, head)
        length = _code_length(coder, decoding, state, base_context, head, lengths[i])
        heads[i], lengths[i] = head, length
        memory[last & mask, NEXT] = head - last
        memory[head & mask, PREVIOUS] = last - head
        memory[head & mask, TOTAL] += length
        memory[head & mask, LENGTH] = length
        last = head
        if decoding and range_coder.exhausted(coder):
            break
    return guess
