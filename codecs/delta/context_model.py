"""Steps under an adaptive model, in which a step's size depends on the sizes of the two before it.

The values themselves are never a context: the model sees only what a differential code sees.
"""

import numpy as np

from tagbench.codecs.coders import entropy, range_coder
from tagbench.codecs.coders.entropy import Model
from tagbench.codecs.coders.range_coder import Coder
from tagbench.codecs.delta import step_codes
from tagbench.codecs.framework.frame import Frame
from tagbench.kernels.compiler import bit_length, inline, kernel
from tagbench.kernels.integers import Int64s, Ints


def encode(values: Ints, low: int, top: int) -> dict[str, bytes]:
    lengths, digits, classes = _models(len(values), top)
    coder = range_coder.encoder(len(values) * (lengths.width + 8) // 4)
    recent = np.zeros(2, np.int64)
    for codes in step_codes.codes(values, low, top):
        _put(coder, lengths, digits, classes, recent, codes)
    return {"steps": range_coder.finish(coder)}


def decode(frame: Frame) -> Ints:
    low, top = frame.fields["low"], frame.fields["top"]
    coder = range_coder.decoder(frame.sections["steps"])
    out = np.empty(frame.n, np.int64)
    _get(coder, *_models(frame.n, top), low, top, out)
    range_coder.check_end(coder)
    return out


def _models(count: int, top: int) -> tuple[Model, Model, Int64s]:
    """Models of bit lengths and of digits, and each length's class: more for more values."""
    width = (top % 2**64).bit_length()
    kinds = min(1 << max(count.bit_length() - 8, 0) // 2, width + 1)
    classes = np.arange(width + 1) * kinds // (width + 1)
    contexts = 2 * kinds if count >> 16 else 1
    return (
        entropy.new_model(width, 0, kinds * kinds),
        entropy.new_model(width, entropy.precision_for(count, width), contexts),
        classes,
    )


@inline
def _contexts(classes: Int64s, digits: Model, last: int, before: int) -> tuple[int, int]:
    kind = classes[bit_length(last)]
    several = len(digits.counters) > digits.stride
    return kind * (classes[-1] + 1) + classes[bit_length(before)], several * (2 * kind + (last & 1))


@kernel
def _put(
    coder: Coder, lengths: Model, digits: Model, classes: Int64s, recent: Int64s, codes: Int64s
) -> None:
    for i in range(len(codes)):
        for_length, for_digits = _contexts(classes, digits, recent[0], recent[1])
        entropy.put_length(coder, lengths, for_length, bit_length(codes[i]))
        entropy.put_digits(coder, digits, for_digits, codes[i])
        recent[0], recent[1] = codes[i], recent[0]


@kernel
def _get(
    coder: Coder, lengths: Model, digits: Model, classes: Int64s, low: int, top: int, out: Int64s
) -> None:
    value = last = before = 0
    for i in range(len(out)):
        for_length, for_digits = _contexts(classes, digits, last, before)
        length = entropy.get_length(coder, lengths, for_length)
        last, before = entropy.get_digits(coder, digits, for_digits, length), last
        value = step_codes.after(value, last, top)
        out[i] = low + value
        if range_coder.exhausted(coder):
            break
