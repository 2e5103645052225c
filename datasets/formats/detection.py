"""Tell a sequence file's format from its content, and read it."""

import re
from collections.abc import Callable

from tagbench.datasets.alphabet import check_letters
from tagbench.datasets.errors import InputError, quoted
from tagbench.datasets.formats.blocks import read_clustal, read_stockholm
from tagbench.datasets.formats.fasta import read_fasta, read_fastq
from tagbench.datasets.formats.files import File, plain, text_of
from tagbench.datasets.formats.gfa import read_gfa
from tagbench.datasets.formats.nexus import read_nexus
from tagbench.datasets.formats.phylip import read_phylip
from tagbench.datasets.formats.records import Records

_COMMENTS = rb"(?:\s*+[#;][^\n]*+)*+\s*+"
_SIGNATURES = {  # the first that matches decides
    "Stockholm": rb"(?i)(?:\s*#[^\n]*\n)*?\s*# ?STOCKHOLM",
    "NEXUS": rb"(?i)\s*(\[[^\]]*\]\s*)?#NEXUS",
    "FASTA": _COMMENTS + rb">",
    "FASTQ": _COMMENTS + rb"@(?!(HD|SQ|RG|PG)\t)[^\n]*\n\s*([A-Za-z.*?-]++[ \t]*(\n|\Z)|\+)",
    "GFA": _COMMENTS
    + rb"(H\s+\w\w:\w:|H\s+[SLPW]\t|[SPW]\t[^\t\n]+\t|[LC]\s+\S+\s+[+-]\s|S +\S+ +[ACGTN]+\s)",
    "PHYLIP": _COMMENTS + rb"\d{1,18}[ \t]+\d{1,18}([ \t]+[A-Za-z]{1,2})*[ \t]*\n\s*.*?[A-Za-z]",
    "Clustal": _COMMENTS + rb"(CLUSTAL|[^\n]{0,60}multiple sequence alignment[^\n]{0,20}\n\s*\n)",
    # Pearson's programs skip a title. Prose with a quoted line must not pass for that.
    "titled FASTA": rb"([^>\n][^\n]*\n|\n){1,5}>[^\n]*\n"
    + _COMMENTS
    + rb"([A-Z*.-]+|[ACGTUNacgtun.-]+|[A-Za-z*.-]{30,})[ \t]*(\n|\Z)",
}
_READERS: dict[str, Callable[[bytes], Records]] = {
    "Stockholm": read_stockholm,
    "NEXUS": read_nexus,
    "FASTA": read_fasta,
    "FASTQ": read_fastq,
    "PHYLIP": read_phylip,
    "Clustal": read_clustal,
    "titled FASTA": read_fasta,
}


def sequence_format(content: bytes) -> str | None:
    head = plain(content[: 1 << 18])
    if re.search(rb"[\0\x02-\x08]", head[:1024]):  # NCBI joins headers with \x01
        return None
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, head)), None)


def read_records(file: File, max_size: int) -> Records:
    text, kind = text_of(file), sequence_format(file.content)
    try:
        if kind is None:
            raise InputError(_unknown(text))
        records = read_gfa(text, max_size) if kind == "GFA" else _READERS[kind](text)
        for number, (name, row) in enumerate(zip(records.names, records.rows, strict=True), 1):
            check_letters(row, f"record {number} ({quoted(name)})")
        if not any(row.strip(b"-.") for row in records.rows):
            raise InputError("no record holds any letter; check the step that wrote the file")
    except InputError as error:
        raise InputError(f"{file.path}: {error}") from None
    records.notes = [f"{file.path.name}: {note}" for note in records.notes]
    return records


def _unknown(text: bytes) -> str:
    if re.match(rb"\s*(\[[^\]]*\]\s*)?\d*\s*\(", text):
        return "this is a Newick tree, with no sequences; give it with --tree"
    start = quoted(text[:1024].strip().partition(b"\n")[0], 30)
    return (
        f"it starts with {start}, which is not FASTA, FASTQ, Clustal, Stockholm, PHYLIP, NEXUS or "
        "GFA; convert it, or use --document bytes to take its bytes as they are"
    )
