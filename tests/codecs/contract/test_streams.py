"""The contract catches codecs that stream wrongly, and readers that answer wrongly."""

import numpy as np
import pytest

from tagbench import codecs
from tagbench.codecs.contract.cases import draw
from tagbench.codecs.contract.comparing import Broken
from tagbench.codecs.contract.streams import check_queries, check_streaming

VALUES = draw(300, 20, 0)


class Steps(codecs.Codec):
    name = "steps"

    def encode(self, values):
        return np.diff(values, prepend=0).tobytes()

    def decode(self, data):
        return np.frombuffer(data, np.int64).cumsum()

    def encode_stream(self, values, out):
        previous = 0
        for chunk in values.chunks():
            out.write(np.diff(chunk, prepend=previous).tobytes())
            previous = chunk[-1]


class ForgetsTheLastChunk(Steps):
    def encode_stream(self, values, out):
        for chunk in values.chunks():
            out.write(self.encode(chunk))


class RestartsItsSums(Steps):
    def decode_stream(self, data):
        return (self.decode(data[start : start + 800]) for start in range(0, len(data), 800))


@pytest.mark.parametrize(
    ("flawed", "message"),
    [(ForgetsTheLastChunk, "uneven sizes, wrote other bytes"), (RestartsItsSums, "decode_stream")],
)
def test_flawed_streaming_is_found(flawed, message):
    data = Steps().encode(VALUES)
    check_streaming(Steps(), VALUES, None, data)
    with pytest.raises(Broken, match=message):
        check_streaming(flawed(), VALUES, None, data)


class Plain(codecs.Reader):
    nbytes = VALUES.nbytes

    def at(self, positions):
        return VALUES[positions]

    def range(self, start, stop):
        return VALUES[start:stop]


class ReadsEmptyIntervals(Plain):
    def ranges(self, starts, stops):
        return super().ranges(starts, np.maximum(stops, starts + 1))


class KeepsRepeats(Plain):
    def distinct(self, starts, stops):
        return self.ranges(starts, stops), np.append(0, np.cumsum(stops - starts))


class MissesTheLastRow(Plain):
    def extremes(self, starts, stops):
        return super().extremes(starts, np.maximum(stops - 1, starts + 1))


class WantsToeholds(Plain):
    takes_toeholds = True


@pytest.mark.parametrize(
    ("flawed", "message"),
    [
        (ReadsEmptyIntervals, "ranges gave"),
        (KeepsRepeats, "distinct"),
        (MissesTheLastRow, "extremes"),
        (WantsToeholds, "takes toeholds"),
    ],
)
def test_flawed_answers_are_found(flawed, message):
    codec = Steps()
    codec.open = lambda data: Plain()
    check_queries(codec, VALUES, None, b"")
    codec.open = lambda data: flawed()
    with pytest.raises(Broken, match=message):
        check_queries(codec, VALUES, None, b"")
