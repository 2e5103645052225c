"""An integer array becomes bytes, and back."""

from tagbench.codecs.framework.base import (
    Breakdown,
    Codec,
    CodecError,
    DecodeError,
    Index,
    IndexCodec,
    IndexStream,
    NotApplicable,
    Reader,
)
from tagbench.codecs.framework.registry import get, names, register
from tagbench.kernels.streams import Stream

__all__ = [
    "Breakdown",
    "Codec",
    "CodecError",
    "DecodeError",
    "Index",
    "IndexCodec",
    "IndexStream",
    "NotApplicable",
    "Reader",
    "Stream",
    "get",
    "names",
    "register",
]
