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

__all__ = [
    "Breakdown",
    "Codec",
    "CodecError",
    "DecodeError",
    "Index",
    "IndexCodec",
    "NotApplicable",
    "Reader",
]
