"""An integer array becomes bytes, and back."""

from tagbench.codecs.framework.base import (
    Breakdown,
    Codec,
    CodecError,
    DecodeError,
    Index,
    IndexCodec,
    NotApplicable,
    Reader,
)
from tagbench.codecs.framework.registry import get, names, register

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
