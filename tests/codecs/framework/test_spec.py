"""A parameter's text becomes a value of its annotated type."""

from dataclasses import make_dataclass
from typing import Literal

import pytest

from tagbench.codecs import CodecError, get
from tagbench.codecs.framework.spec import configure


def converted(annotation, text):
    cls = make_dataclass("Mine", [("x", annotation, None)], namespace={"name": "mine"})
    return configure(cls, f"x={text}").x


@pytest.mark.parametrize(
    ("annotation", "text", "expected"),
    [
        (None | float, "0.5", 0.5),
        (int | float, "0.5", 0.5),
        (int | float, "2", 2),
        (str | int, "2", "2"),
        (Literal["auto"] | int, "auto", "auto"),
        (Literal["auto"] | int, "8", 8),
        (bool | None, "no", False),
    ],
)
def test_a_union_takes_its_first_member_that_fits(annotation, text, expected):
    value = converted(annotation, text)
    assert (value, type(value)) == (expected, type(expected))


def test_a_refusal_names_every_member():
    with pytest.raises(CodecError, match="mine: x must be auto or an integer, not 'big'"):
        converted(Literal["auto"] | int | None, "big")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("delta+zstd:level=1,19", "zstd:level=1,19 lists several values, but `get` makes one"),
        ("zstd:level=3,block", "give block once, as block=VALUE"),
        ("zstd:level=block", "not 'block'; to set block, write block=VALUE"),
    ],
)
def test_a_list_is_told_from_a_forgotten_equals_sign(spec, message):
    with pytest.raises(CodecError, match=message):
        get(spec)
