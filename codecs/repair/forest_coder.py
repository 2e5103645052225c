"""A grammar as bytes: its parse forest in post-order, with each rule expanded only once.

A node is a new terminal, a new rule over the two nodes before it, or a leaf that repeats an earlier
symbol. Each new symbol says how many leaves will repeat it. Symbols with similar counts share a
bucket, and leave it after their last repeat. A leaf is coded as a bucket and a place in it, so it
costs about the entropy of the symbols that can still come, and takes constant time.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import entropy, range_coder
from tagbench.codecs.coders.entropy import IntegerModel
from tagbench.codecs.coders.range_coder import Coder
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.repair import terminal_coder
from tagbench.codecs.repair.grammar import Grammar, symbol_type
from tagbench.kernels.compiler import bit_length, inline, kernel
from tagbench.kernels.integers import Int64s, Ints

RULE, TERMINAL, LEAF = range(3)
BUCKETS = 64  # one for each bit length of a number of repeats
UNSEEN = -1


class SymbolBuckets(NamedTuple):
    """Bucket s holds symbols[firsts[s]:stops[s]]."""

    repeats: Ints  # that each symbol has left
    symbols: Ints
    firsts: Int64s
    stops: Int64s
    kinds: IntegerModel
    choices: IntegerModel


def encode(grammar: Grammar) -> dict[str, int | bytes]:
    """The fields and sections of a frame."""
    terminals, rules, start = grammar
    count = len(terminals) + len(rules)
    repeats = np.full(count, -1, start.dtype)
    np.add.at(repeats, rules.ravel(), start.dtype.type(1))
    np.add.at(repeats, start, start.dtype.type(1))
    coder = range_coder.encoder(16 * (2 * len(rules) + len(start)))
    places, order = np.full_like(repeats, UNSEEN), np.empty(len(rules), start.dtype)
    stack = np.empty(2 * len(rules) + 1, np.int64)
    _put_forest(coder, _new_buckets(repeats.copy()), repeats, rules, start, places, stack, order)
    return {
        "alphabet": len(terminals),
        "rules": len(rules),
        "start_length": len(start),
        **terminal_coder.encode(grammar),
        "repeats": entropy.encode(np.append(repeats[: len(terminals)], repeats[order])),
        "forest": range_coder.finish(coder),
    }


def decode(frame: Frame) -> Grammar:
    return terminal_coder.decode(frame, *decode_forest(frame))


def decode_forest(frame: Frame) -> tuple[Ints, Ints]:
    """The rules and the start sequence."""
    alphabet, count, length = (frame.fields[key] for key in ("alphabet", "rules", "start_length"))
    sizes = min(alphabet, count, length) >= 0 and alphabet <= count + length <= frame.n
    # No coded bit costs under 1 / 65,536 of a bit, so the bytes bound the nodes.
    require(sizes and count + length <= len(frame.sections["forest"]) + 1 << 19, "it is too short")
    repeats = entropy.decode(frame.sections["repeats"], alphabet + count)
    nodes = 2 * count + length
    require(((repeats >= 0) & (repeats <= nodes)).all(), "a symbol repeats too often")
    kind = symbol_type(alphabet + nodes)
    rules, stack = np.empty((count, 2), kind), np.empty(count + length, kind)
    coder = range_coder.decoder(frame.sections["forest"])
    require(_get_forest(coder, _new_buckets(repeats.astype(kind)), rules, stack), "it is no forest")
    range_coder.check_end(coder)
    return rules, stack[:length]


def _new_buckets(repeats: Ints) -> SymbolBuckets:
    sizes = np.bincount(np.frexp(repeats[repeats > 0])[1], minlength=BUCKETS)
    firsts = np.cumsum(sizes) - sizes
    width = int(repeats.max(initial=0)).bit_length()
    kinds, choices = entropy.new_model(2, 1, 9), entropy.new_model(width.bit_length(), 6, 3)
    return SymbolBuckets(
        repeats, np.empty(sizes.sum(), repeats.dtype), firsts, firsts.copy(), kinds, choices
    )


@inline
def _add_to_bucket(buckets: SymbolBuckets, symbol: int) -> int:
    bucket = bit_length(buckets.repeats[symbol])
    if bucket:
        buckets.symbols[buckets.stops[bucket]] = symbol
        buckets.stops[bucket] += 1
    return int(buckets.stops[bucket] - (bucket > 0))


@inline
def _take_from_bucket(buckets: SymbolBuckets, bucket: int, place: int) -> int:
    """The symbol at a place. If that uses it up, the bucket's last symbol moves there."""
    symbol = buckets.symbols[place]
    buckets.repeats[symbol] -= 1
    if buckets.repeats[symbol] == 0:
        buckets.stops[bucket] -= 1
        buckets.symbols[place] = buckets.symbols[buckets.stops[bucket]]
    return int(symbol)


@kernel
def _put_forest(
    coder: Coder,
    buckets: SymbolBuckets,
    repeats: Ints,
    rules: Ints,
    start: Ints,
    places: Ints,
    stack: Int64s,
    order: Ints,
) -> None:
    """`order` gets the rules as the decoder will number them."""
    alphabet = len(repeats) - len(rules)
    recent = made = 0  # the kinds of the last two nodes
    for root in start:
        stack[0], top = root, 1
        while top:
            top -= 1
            symbol = stack[top]
            if symbol >= alphabet and places[symbol] == UNSEEN:
                stack[top] = ~symbol
                stack[top + 1], stack[top + 2] = (
                    rules[symbol - alphabet, 1],
                    rules[symbol - alphabet, 0],
                )
                top += 3
                continue
            kind = RULE if symbol < 0 else TERMINAL if places[symbol] == UNSEEN else LEAF
            entropy.put_int(coder, buckets.kinds, recent, kind)
            if kind == RULE:
                order[made] = symbol = ~symbol
                made += 1
            if kind == LEAF:
                bucket, place = bit_length(repeats[symbol]), places[symbol]
                first = buckets.firsts[bucket]
                entropy.put_int(coder, buckets.choices, recent % 3, bucket)
                range_coder.put_uniform(coder, place - first, buckets.stops[bucket] - first)
                _take_from_bucket(buckets, bucket, place)
                places[buckets.symbols[place]] = place
            else:
                places[symbol] = _add_to_bucket(buckets, symbol)
            recent = recent % 3 * 3 + kind


@kernel
def _get_forest(coder: Coder, buckets: SymbolBuckets, rules: Ints, stack: Ints) -> bool:
    """Leaves the start sequence on the stack, and tells whether the nodes made a forest."""
    alphabet = len(buckets.repeats) - len(rules)
    recent = made = seen = top = 0
    for _ in range(len(stack) + len(rules)):
        kind = entropy.get_int(coder, buckets.kinds, recent)
        if kind == RULE and top >= 2 and made < len(rules):
            top -= 2
            rules[made, 0], rules[made, 1] = stack[top], stack[top + 1]
            symbol = alphabet + made
            made += 1
        elif kind == TERMINAL and seen < alphabet:
            symbol = seen
            seen += 1
        elif kind == LEAF:
            bucket = entropy.get_int(coder, buckets.choices, recent % 3)
            first, stop = buckets.firsts[bucket], buckets.stops[bucket]
            if first == stop:
                return False
            symbol = _take_from_bucket(
                buckets, bucket, first + range_coder.get_uniform(coder, stop - first)
            )
        else:
            return False
        if top == len(stack) or range_coder.exhausted(coder):
            return False
        if kind != LEAF:
            _add_to_bucket(buckets, symbol)
        stack[top] = symbol
        top += 1
        recent = recent % 3 * 3 + kind
    return made == len(rules) and seen == alphabet
