"""The arithmetic coder for kernels, on which `entropy` and the context models stand.

    coder = encoder(capacity)                    coder = decoder(data)
    put_bit(coder, counters, i, bit)             bit = get_bit(coder, counters, i)
    put_bits(coder, value, width)                value = get_bits(coder, width)
    put_uniform(coder, value, bound)             value = get_uniform(coder, bound)
    data = finish(coder)                         check_end(coder)

`counters = new_counters(size)` holds adaptive probabilities. Each starts as a frequency count and
turns into a moving average over MEMORY bits. Decoding any bytes is memory-safe and keeps to the
stated bounds; a loop over an untrusted count should stop once `exhausted(coder)`.

For more bytes than memory holds, `Encoder` and `decoders` serve CHUNK items at a time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs.framework.frame import require
from tagbench.codecs.framework.varint import Bytes
from tagbench.kernels.compiler import bit_length, inline, kernel, shift_right, widen
from tagbench.kernels.integers import CHUNK, Int64s

Counters = NDArray[np.int32]

LOW, RANGE, PLACE = range(3)  # a decoder keeps, as LOW, the code's distance from the low end
TOP = 1 << 48
BOTTOM = 1 << 32
UNWRITTEN = 6  # the most zero bytes that a decoder reads past the end
SHARE_BITS = 22
MEMORY = 1023
CHUNK_BYTES = 160 * CHUNK  # each put_ writes 2 bytes or less for a bit, and an item makes under 80
RATES = (65536 * 2 // (2 * np.arange(MEMORY + 1) + 5)).astype(np.int32)


class Coder(NamedTuple):
    state: Int64s
    data: NDArray[np.uint8]


def encoder(capacity: int) -> Coder:
    """Untouched memory costs nothing, so make `capacity`, in bytes, generous."""
    return Coder(np.array([0, TOP, 0], np.int64), np.empty(capacity + 16, np.uint8))


def finish(coder: Coder) -> bytes:
    flush(coder)
    size = int(coder.state[PLACE])
    if size > len(coder.data):
        raise OverflowError("the range coder was given too little capacity")
    last = coder.data[size - 2 : size].tobytes().rstrip(b"\0")
    return b"".join([coder.data[: size - 2].data, last])


def decoder(data: Bytes) -> Coder:
    code = int.from_bytes(bytes(data[:6]).ljust(6, b"\0"))
    return Coder(np.array([code, TOP, 6], np.int64), np.frombuffer(data, np.uint8).copy())


class Encoder:
    """Code up to CHUNK items with `coder`, take what `drain` gives, and so on; then `finish`."""

    def __init__(self) -> None:
        self.coder = encoder(CHUNK_BYTES)
        self.drained = 0

    def drain(self) -> bytes:
        """The bytes that no carry can reach: those before the last one under 255."""
        state, data = self.coder
        written = data[: state[PLACE]].tobytes()
        settled = max(len(written.rstrip(b"\xff")) - 1, 0)
        state[PLACE] = kept = len(written) - settled
        if kept + CHUNK_BYTES > len(data):
            self.coder = Coder(state, np.empty(2 * kept + CHUNK_BYTES, np.uint8))
        self.coder.data[:kept] = data[settled : len(written)]
        self.drained += settled
        return written[:settled]


def decoders(data: Bytes) -> Iterator[Coder]:
    """One decoder again and again, over a window of `data` that is enough for CHUNK more items."""
    start, coder = 0, decoder(data[: 2 * CHUNK_BYTES])
    while True:
        require(not exhausted(coder), "an entropy-coded section has the wrong size")
        place = start + coder.state[PLACE]
        if start + len(coder.data) < min(place + CHUNK_BYTES, len(data)):
            start, coder.state[PLACE] = place, 0
            window = data[start : start + 2 * CHUNK_BYTES]
            coder = Coder(coder.state, np.frombuffer(window, np.uint8).copy())
        yield coder


def check_end(coder: Coder) -> None:
    """Raise DecodeError unless decoding stopped just where encoding did."""
    beyond = coder.state[PLACE] - len(coder.data)
    require(4 <= beyond <= UNWRITTEN, "an entropy-coded section has the wrong size")


def new_counters(size: int) -> Counters:
    """Each holds the chance of a one, less a half, in 22 bits, above a count of 10 bits."""
    return np.zeros(size, np.int32)


@inline
def exhausted(coder: Coder) -> bool:
    return bool(coder.state[PLACE] > len(coder.data) + UNWRITTEN)


@kernel
def flush(coder: Coder) -> None:
    """End a stream, which decodes if zeros follow it, and begin another after it."""
    _emit(coder, coder.state[LOW] + BOTTOM - 1)
    coder.state[LOW] = 0
    coder.state[RANGE] = TOP


@inline
def restart(coder: Coder, start: int, stop: int) -> None:
    """Ready the state for `Coder(coder.state, coder.data[start:stop])` to decode that stream."""
    code = 0
    for place in range(start, start + 6):
        code = code << 8 | (widen(coder.data[place]) if place < stop else 0)
    coder.state[LOW], coder.state[RANGE], coder.state[PLACE] = code, TOP, 6


@kernel
def _emit(coder: Coder, low: int) -> None:
    """Write the top 16 bits of `low`, and carry into the bytes before them."""
    data, place = coder.data, coder.state[PLACE]
    coder.state[PLACE] = place + 2
    if place + 2 <= len(data):
        data[place] = low >> 40
        data[place + 1] = low >> 32
        carry = low >= TOP
        while carry:
            place -= 1
            carry = data[place] == 255
            data[place] += 1


@inline
def _narrow_encoder(coder: Coder, start: int, size: int) -> None:
    low = coder.state[LOW] + start
    if size < BOTTOM:
        _emit(coder, low)
        low = (low & (BOTTOM - 1)) << 16
        size <<= 16
    coder.state[LOW] = low
    coder.state[RANGE] = size


@inline
def _narrow_decoder(coder: Coder, start: int, size: int) -> None:
    code = coder.state[LOW] - start
    if size < BOTTOM:
        data, place = coder.data, coder.state[PLACE]
        coder.state[PLACE] = place + 2
        code = (code & (BOTTOM - 1)) << 16
        code |= (widen(data[place]) << 8) if place < len(data) else 0
        code |= widen(data[place + 1]) if place + 1 < len(data) else 0
        size <<= 16
    coder.state[LOW] = code
    coder.state[RANGE] = size


@inline
def put_with(coder: Coder, chance: int, bit: int) -> None:
    """Code a bit that is one with a `chance` of 1 to 65,535 in 65,536."""
    size = coder.state[RANGE]
    ones = (size >> 16) * chance
    zero = bit - 1  # a mask, because a branch on the bit cannot be predicted
    _narrow_encoder(coder, ones & zero, ones + ((size - 2 * ones) & zero))


@inline
def get_with(coder: Coder, chance: int) -> int:
    size = coder.state[RANGE]
    ones = (size >> 16) * chance
    zero = (ones - 1 - coder.state[LOW]) >> 63
    _narrow_decoder(coder, ones & zero, ones + ((size - 2 * ones) & zero))
    return int(zero + 1)


@inline
def put_share(coder: Coder, start: int, size: int) -> None:
    """Code the symbol that owns `size` of the 2^SHARE_BITS slots, from `start` on."""
    unit = coder.state[RANGE] >> SHARE_BITS
    _narrow_encoder(coder, unit * start, unit * size)
    _narrow_encoder(coder, 0, coder.state[RANGE])  # a rare symbol moves out more than 16 bits


@inline
def peek_slot(coder: Coder) -> int:
    """A slot of the next symbol, which `skip_share` then passes."""
    slot = np.uint64(coder.state[LOW]) // np.uint64(coder.state[RANGE] >> SHARE_BITS)
    return min(widen(slot), (1 << SHARE_BITS) - 1)


@inline
def skip_share(coder: Coder, start: int, size: int) -> None:
    unit = coder.state[RANGE] >> SHARE_BITS
    _narrow_decoder(coder, unit * start, unit * size)
    _narrow_decoder(coder, 0, coder.state[RANGE])


@inline
def chance_of(counter: int) -> int:
    return ((counter >> 16) + 32768) | 1


@inline
def updated(counter: int, bit: int) -> int:
    count = counter & MEMORY
    target = (-bit & ((1 << 22) - 1)) - (1 << 21)
    step = ((target - (counter >> 10)) * RATES[np.uint64(count)]) >> 16
    return int(counter + (step << 10) + (count < MEMORY))


@inline
def put_bit(coder: Coder, counters: Counters, i: int, bit: int) -> None:
    counter = counters[np.uint64(i)]
    counters[np.uint64(i)] = updated(counter, bit)
    put_with(coder, chance_of(counter), bit)


@inline
def get_bit(coder: Coder, counters: Counters, i: int) -> int:
    counter = counters[np.uint64(i)]
    bit = get_with(coder, chance_of(counter))
    counters[np.uint64(i)] = updated(counter, bit)
    return bit


@inline
def put_bits(coder: Coder, value: int, width: int) -> None:
    """Code the low `width` bits of `value`, 0 to 64 of them, as they are."""
    while width > 0:
        step = min(width, 16)
        width -= step
        size = coder.state[RANGE] >> step
        _narrow_encoder(coder, size * (shift_right(value, width) & ((1 << step) - 1)), size)


@inline
def get_bits(coder: Coder, width: int) -> int:
    value = 0
    while width > 0:
        step = min(width, 16)
        width -= step
        value = value << step | _get_digit(coder, coder.state[RANGE] >> step, 1 << step)
    return value


@inline
def _get_digit(coder: Coder, size: int, bound: int) -> int:
    digit = min(widen(np.uint64(coder.state[LOW]) // np.uint64(size)), bound - 1)
    _narrow_decoder(coder, size * digit, size)
    return int(digit)


@inline
def put_uniform(coder: Coder, value: int, bound: int) -> None:
    """Code 0 <= value < bound in log2(bound) bits."""
    rest = max(bit_length(bound - 1) - 16, 0)
    size = coder.state[RANGE] // (((bound - 1) >> rest) + 1)
    _narrow_encoder(coder, size * (value >> rest), size)
    put_bits(coder, value, rest)


@inline
def get_uniform(coder: Coder, bound: int) -> int:
    rest = max(bit_length(bound - 1) - 16, 0)
    digits = ((bound - 1) >> rest) + 1
    top = _get_digit(coder, coder.state[RANGE] // digits, digits)
    return min(top << rest | get_bits(coder, rest), bound - 1)
