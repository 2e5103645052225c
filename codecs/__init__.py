"""An integer array becomes bytes, and back."""

from tagbench.codecs.framework.codec import Breakdown, Codec, IndexCodec
from tagbench.codecs.framework.errors import CodecError, DecodeError, NotApplicable
from tagbench.codecs.framework.index import Index, IndexStream
from tagbench.codecs.framework.reader import Reader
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
