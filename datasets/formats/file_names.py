"""What a file's name says."""

import os
import re

from tagbench.datasets.formats.opening.files import decode

_COMPRESSED = re.compile(r"(?i)(?<=.)(\.(gz|bgz|bz2|xz|zst|7z))+$")
_EXTENSION = re.compile(r"(?i)(?<=.)\.[a-z][a-z0-9]{0,8}$")
_SEQUENCES = re.compile(
    r"(?i)\.(fa|fas|fasta|fna|faa|fq|fastq|gfa|sto|phy|nex|gb|gbk|gbff|embl|maf)$"
)


def printable(name: str) -> str:
    """A file's name, which on disk may be in any encoding."""
    return decode(os.fsencode(name))


def unpacked_name(name: str) -> str:
    """The name without endings such as .gz."""
    return _COMPRESSED.sub("", name)


def stem(name: str) -> str:
    return _EXTENSION.sub("", unpacked_name(name))


def is_sequence_name(name: str) -> bool:
    return bool(_SEQUENCES.search(unpacked_name(name)))


def is_a2m_name(name: str) -> bool:
    return unpacked_name(name).lower().endswith((".a2m", ".a3m"))
