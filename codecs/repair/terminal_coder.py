"""The value of each terminal, as bytes.

When the array holds differences, a new one is nearly random, but the value that it leads to tends
to lie near those that earlier new ones led to. So if the running sums span less than the terminals
do, a terminal is stored as the running sum where it first appears.
"""

import numpy as np

from tagbench.codecs.coders import entropy
from tagbench.codecs.framework.frame import Frame
from tagbench.codecs.repair.grammar import Grammar
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s, Ints, bounds


def encode(grammar: Grammar) -> dict[str, int | bytes]:
    low, high = bounds(grammar.terminals)
    if low < 0:
        sums = _converted(grammar, to_sums=True)
        least, most = bounds(sums)
        if most - least <= high - low:
            precision = min(len(sums).bit_length(), entropy.MAX_PRECISION)
            return {"summed": True, "terminals": entropy.encode(sums, precision=precision)}
    return {"terminals": entropy.encode(grammar.terminals)}


def decode(frame: Frame, rules: Ints, start: Ints) -> Grammar:
    stored = entropy.decode(frame.sections["terminals"], frame.fields["alphabet"])
    grammar = Grammar(stored, rules, start)
    if frame.fields["summed"]:
        return grammar._replace(terminals=_converted(grammar, to_sums=False))
    return grammar


def _converted(grammar: Grammar, to_sums: bool) -> Int64s:
    numbers, symbols = grammar.terminals.copy(), len(grammar.terminals) + len(grammar.rules)
    sums, stack = np.empty(symbols, np.int64), np.empty(2 * len(grammar.rules) + 1, np.int64)
    _convert(numbers, grammar.rules, grammar.start, to_sums, np.zeros(symbols, bool), sums, stack)
    return numbers


@kernel
def _convert(
    numbers: Int64s, rules: Ints, start: Ints, to_sums: bool, seen: Ints, sums: Int64s, stack: Ints
) -> None:
    """Walks the forest. `sums` gets each symbol's sum; on the stack, ~symbol closes a rule."""
    total = 0
    for root in start:
        stack[0], top = root, 1
        while top:
            top -= 1
            symbol = stack[top]
            if symbol < 0:
                sums[~symbol] = total - sums[~symbol]
                continue
            if seen[symbol]:
                total += sums[symbol]
            elif symbol < len(numbers):
                sums[symbol] = numbers[symbol] if to_sums else numbers[symbol] - total
                total += sums[symbol]
                numbers[symbol] = total if to_sums else sums[symbol]
            else:
                rule, sums[symbol] = symbol - len(numbers), total
                stack[top], stack[top + 1], stack[top + 2] = ~symbol, rules[rule, 1], rules[rule, 0]
                top += 3
            seen[symbol] = True
