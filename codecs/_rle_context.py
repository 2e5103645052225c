"""Runs under a context model: guess each head and length, and spell out those not guessed.

The guesses come from how tag arrays arise. A run is often a brief break in a longer one, so a
recent head returns. Rows that are neighbours stay neighbours one text position on, so if a + 1
stood beside b + 1, then a will stand beside b. And a column occurs about once in each document, so
a head's lengths tend to add up to one `usual` total.

One kernel both encodes and decodes, so the two cannot drift apart.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs import _entropy, _range_coder, _varint
from tagbench.codecs._base import Ints
from tagbench.codecs._entropy import Model
from tagbench.codecs._frame import require
from tagbench.codecs._kernel import bit_length, inline, kernel, shift_right
from tagbench.codecs._range_coder import Coder, Counters
from tagbench.codecs._rle_runs import check_lengths
from tagbench.codecs._values import Int64s, bounds, chunks, zigzag

NEXT, PREVIOUS, TOTAL, LENGTH = range(4)  # what is remembered of each head
HEAD_GUESSES, LENGTH_GUESSES = 13, 4
FILLS, SIZES = 4, 4
NONE = -1


class Shape(NamedTuple):
    """What the decoder must be told. Heads are coded less `low`."""

    low: int
    head_width: int
    length_width: int
    usual: int
    relative: int  # whether a head is spelled as its step from the one before


class State(NamedTuple):
    shape: Shape
    memory: Int64s  # a row for each head, by its low bits
    guesses: Int64s
    head_flags: Counters
    length_flags: Counters
    heads: Model
    lengths: Model


def encode(heads: Ints, lengths: Ints) -> bytes:
    low, high = bounds(heads)
    width = (high - low).bit_length()
    shifted = heads.astype(np.int64)
    shifted -= low
    totals = np.zeros(_rows(len(heads), width), np.int64)
    np.add.at(totals, shifted & (len(totals) - 1), lengths)
    sums, frequencies = np.unique(totals[totals > 0], return_counts=True)
    usual = int(sums[frequencies.argmax()]) if len(sums) else 0
    sample = shifted[:: 1 + len(heads) // 4096], shifted[1 :: 1 + len(heads) // 4096]
    steps = zigzag(sample[1] - sample[0][: len(sample[1])])
    relative = len(_entropy.encode(steps)) < len(_entropy.encode(sample[1]))
    shape = Shape(low, width, bounds(lengths)[1].bit_length(), usual, int(relative))
    coder = _range_coder.encoder(len(heads) * (width + shape.length_width + 48) // 4)
    _code_runs(coder, False, _new_state(shape, len(heads)), shifted, lengths.astype(np.int64))
    return b"".join([*map(_varint.signed, shape), _range_coder.finish(coder)])


def decode(data: memoryview, runs: int, n: int) -> Ints:
    cursor = _varint.Cursor(data)
    shape = Shape(*(cursor.signed() for _ in Shape._fields))
    require(0 <= shape.head_width <= 64 and 0 <= shape.length_width < 64, "a width is impossible")
    coder = _range_coder.decoder(cursor.rest)
    heads, lengths = np.zeros(runs, np.int64), np.zeros(runs, np.int64)
    _code_runs(coder, True, _new_state(shape, runs), heads, lengths)
    _range_coder.check_end(coder)
    check_lengths(lengths, n)
    heads += shape.low
    return np.repeat(heads, lengths)


def _rows(runs: int, width: int) -> int:
    return 1 << min(width, runs.bit_length() + 1, 22)


def _new_state(shape: Shape, runs: int) -> State:
    head_width = min(shape.head_width + bool(shape.relative), 64)
    kinds = 2 * FILLS * SIZES
    return State(
        shape,
        np.zeros((_rows(runs, shape.head_width), 4), np.int64),
        np.zeros(HEAD_GUESSES, np.int64),
        _range_coder.new_counters(HEAD_GUESSES * 3 * FILLS * SIZES * SIZES),
        _range_coder.new_counters(LENGTH_GUESSES * 3 * FILLS * SIZES * SIZES),
        _entropy.new_model(head_width, _entropy.precision_for(runs // 4, head_width)),
        _entropy.new_model(
            shape.length_width,
            _entropy.precision_for(8 * runs, shape.length_width, kinds),
            kinds * 2,
        ),
    )


@inline
def _recall(state: State, head: int, what: int) -> int:
    return int(state.memory[np.uint64(head & (len(state.memory) - 1)), what])


@inline
def _fill(state: State, head: int) -> int:
    """Whether the head's total is nothing yet, under half the usual, over half, or all of it."""
    total, usual = _recall(state, head, TOTAL), state.shape.usual
    return (total > 0) + (2 * total > usual) + (total >= usual)


@inline
def _size(state: State, length: int) -> int:
    return (length > 1) + (length > 4) + (length > 4 and 2 * length > state.shape.usual)


@inline
def _flag(coder: Coder, decoding: bool, flags: Counters, context: int, truth: bool) -> int:
    if decoding:
        return _range_coder.get_bit(coder, flags, context)
    _range_coder.put_bit(coder, flags, context, np.int64(truth))
    return int(np.int64(truth))


@inline
def _spell(coder: Coder, decoding: bool, model: Model, context: int, value: int) -> int:
    if decoding:
        return _entropy.get_int(coder, model, context)
    _entropy.put_int(coder, model, context, value)
    return value


@inline
def _is_new(guesses: Int64s, k: int) -> bool:
    repeats = 0
    for j in range(k):
        repeats += guesses[j] == guesses[k]
    return repeats == 0


@inline
def _code_head(coder, decoding, state, heads, lengths, i, how):
    last, guesses = heads[i - 1] if i else 0, state.guesses
    for k in range(3):
        guesses[k] = heads[i - 2 - k] if i >= 2 + k else last
    guesses[3] = _recall(state, last, NEXT) + last
    guesses[4] = _recall(state, last, PREVIOUS) + last
    for k in range(8):
        guesses[5 + k] = last + _recall(
            state, last + (1 + (k >> 2)) * (1 - 2 * (k & 1)), k >> 1 & 1
        )
    before = (how * SIZES + (_size(state, lengths[i - 1]) if i else 0)) * SIZES + _fill(state, last)
    for k in range(HEAD_GUESSES):
        guess = guesses[k]
        if guess != last and _is_new(guesses, k):
            context = (before * HEAD_GUESSES + k) * FILLS + _fill(state, guess)
            if _flag(coder, decoding, state.head_flags, context, guess == heads[i]):
                return guess, k
    if not state.shape.relative:
        return _spell(coder, decoding, state.heads, 0, heads[i]), HEAD_GUESSES
    step = heads[i] - last
    code = _spell(coder, decoding, state.heads, 0, (step << 1) ^ (step >> 63))
    return last + (shift_right(code, 1) ^ -(code & 1)), HEAD_GUESSES


@inline
def _code_length(coder, decoding, state, head, lengths, i, how):
    guesses = state.guesses
    guesses[0] = state.shape.usual - _recall(state, head, TOTAL)
    guesses[1] = _recall(state, head, LENGTH)
    guesses[2] = _recall(state, head + 1, LENGTH)
    guesses[3] = _recall(state, head - 1, LENGTH)
    before = (how * SIZES + (_size(state, lengths[i - 1]) if i else 0)) * FILLS + _fill(state, head)
    for k in range(LENGTH_GUESSES):
        guess = guesses[k]
        if guess > 0 and _is_new(guesses, k):
            context = (before * LENGTH_GUESSES + k) * SIZES + _size(state, guess)
            if _flag(coder, decoding, state.length_flags, context, guess == lengths[i]):
                return guess
    return _spell(coder, decoding, state.lengths, before, lengths[i])


@kernel
def _code_runs(coder: Coder, decoding: bool, state: State, heads: Int64s, lengths: Int64s) -> None:
    how = last = 0
    mask = len(state.memory) - 1
    for i in range(len(heads)):
        head, k = _code_head(coder, decoding, state, heads, lengths, i, how)
        how = (k >= 3) + (k == HEAD_GUESSES)
        heads[i] = head
        lengths[i] = _code_length(coder, decoding, state, head, lengths, i, how)
        state.memory[last & mask, NEXT] = head - last
        state.memory[head & mask, PREVIOUS] = last - head
        state.memory[head & mask, TOTAL] += lengths[i]
        state.memory[head & mask, LENGTH] = lengths[i]
        last = head
        if decoding and _range_coder.exhausted(coder):
            break
