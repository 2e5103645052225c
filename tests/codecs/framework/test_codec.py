"""Subclasses of codecs that stream."""

import io
from dataclasses import dataclass

import numpy as np

from tagbench import codecs
from tagbench.codecs.contract.streams import cut
from tagbench.codecs.packed import BitPacking


def test_a_subclass_with_its_own_encode_is_not_bypassed(streamed):
    @dataclass(frozen=True)
    class Reversed(BitPacking):
        def encode(self, values):
            return super().encode(values[::-1])

        def decode(self, data):
            return super().decode(data)[::-1]

    codec, values = Reversed(), np.arange(9)
    data = streamed(codec, cut(values, [2]))
    assert not codec.can_stream
    assert data == BitPacking().encode(values[::-1])
    assert np.array_equal(*codec.decode_stream(memoryview(data)), values)


def test_a_plugins_new_encode_is_not_bypassed_by_its_parents_streaming():
    class Parent(codecs.Codec):
        def encode(self, values):
            return b"parent"

        def decode(self, data):
            return np.zeros(1, np.int64)

        def encode_stream(self, values, out):
            out.write(b"parent")

    class Child(Parent):
        def encode(self, values):
            return b"child"

    Child().encode_stream(codecs.Stream.of(np.zeros(1, np.int64)), out := io.BytesIO())
    assert (Parent().can_stream, Child().can_stream, out.getvalue()) == (True, False, b"child")
