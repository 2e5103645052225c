"""An integer array becomes bytes, and back."""

from tagbench.codecs._base import (
    Breakdown,
    Codec,
    CodecError,
    DecodeError,
    Index,
    IndexCodec,
    NotApplicable,
    Reader,
)
from tagbench.codecs._registry import get, names, register

__all__ = [
    "Breakdown",
    "Codec",
    "CodecError",
    "DecodeError",
    "Index",
    "IndexCodec",
    "NotApplicable",
    "Reader",
    "get",
    "names",
    "register",
]
