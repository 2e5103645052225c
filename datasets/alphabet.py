"""The letters of biological sequences: which are allowed, and their complements."""

import string

from tagbench.datasets.errors import InputError, quoted

GAPS = b"-."
OTHER_GAPS = b"~_!"  # GCG's at the ends of rows, HMMER's, and MACSE's in a shifted codon
BLANKS = b" \t\n\v\f"
LETTERS = string.ascii_letters.encode() + b"*?"  # with the stop codon and the unknown letter
NUCLEOTIDES = b"ACGTURYSWKMBDHVNX?"
NO_SEQUENCES = "numbers, as for traits or genotypes, and no sequence; give DNA, RNA or protein"

_STATES = string.digits.encode() + GAPS + b"?"
_DNA = bytes.maketrans(NUCLEOTIDES, b"TGCAAYRSWMKVHDBNX?")
_RNA = _DNA.replace(b"T", b"U")


def check_letters(sequence: bytes, place: str, allowed: bytes = LETTERS + GAPS) -> None:
    if strangers := sequence.translate(None, allowed):
        if len(sequence.translate(None, _STATES)) < len(strangers) and strangers.isdigit():
            raise InputError(f"{place} holds {NO_SEQUENCES}")
        at = sequence.index(strangers[:1])
        raise InputError(
            f"{place}: character {at + 1}, the start of {quoted(sequence[at : at + 12])}, is no "
            "sequence letter; correct it, or use --document bytes if the file is plain text"
        )


def complements(letters: bytes) -> bytes:
    """The translation table that complements `letters`: as RNA if they hold U but no T."""
    return _RNA if b"U" in letters and b"T" not in letters else _DNA
