"""Tell a sequence file's format from its content, and read it."""

import re
import shlex
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from tagbench.datasets.alphabet import GAPS, OTHER_GAPS, check_letters, invalid_characters
from tagbench.datasets.errors import InputError, quoted
from tagbench.datasets.formats.file_names import is_a2m_name, is_sequence_name
from tagbench.datasets.formats.opening.files import InputFile, check_text, plain_text
from tagbench.datasets.formats.opening.unsupported import is_binary
from tagbench.datasets.formats.parsers import biopython
from tagbench.datasets.formats.parsers.clustal_stockholm import read_clustal, read_stockholm
from tagbench.datasets.formats.parsers.fasta import read_fasta, read_fastq, read_lines
from tagbench.datasets.formats.parsers.gfa import read_gfa_rows
from tagbench.datasets.formats.parsers.maf import read_maf
from tagbench.datasets.formats.parsers.nexus import read_nexus
from tagbench.datasets.formats.parsers.phylip import read_phylip
from tagbench.datasets.formats.parsers.records import Records, SequenceRow

_COMMENTS = rb"(?:\s*+[#;][^\n]*+)*+\s*+"
_TITLE = rb"(?:[^>\n][^\n]*+\n|\n){0,30}?"
_SIGNATURES = {  # the first that matches decides
    "VCF": rb"\s*##fileformat=VCF|(?:\s*+##[^\n]*+)*+\s*+#CHROM\s+POS\s+ID\s+REF\s+ALT\s",
    "MediaWiki": rb"(?s)\s*(<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<mediawiki[\s>]",
    "Stockholm": rb"(?i)(?:\s*#[^\n]*\n)*?\s*# ?STOCKHOLM",
    "NEXUS": rb"(?i)\s*(\[[^\]]*\]\s*)?#NEXUS",
    # A FASTA header can start like PIR's: `>P1;size=3`. Then no title and no * follow.
    "PIR": rb"(?:\s*+[#;][^\n]*+|\s*+C;[^\n]*+)*+\s*+>(P1|F1|D1|DL|DC|RL|RC|N3|N1|XX);[^=\n]*\n"
    + rb"(?![A-Za-z-]+\n[^*>]*+>)",
    "FASTA": _COMMENTS + rb">",
    "FASTQ": _COMMENTS + rb"@(?!(HD|SQ|RG|PG)\t)[^\n]*\n\s*([A-Za-z.*?-]++[ \t]*(\n|\Z)|\+)",
    "GFA": _COMMENTS
    + rb"(H\s+\w+:\w:|H\s+[SLPW]\t|[SPWQZ]\t[^\t\n]+\t|[LCJ]\s+\S+\s+[+-]\s|S +\S+ +[ACGTN]+\s)",
    "MAF": rb"(\s*track[^\n]*)?(\s*##maf\b|" + _COMMENTS + rb"a\b[^\n]*\n\s*s\s+\S+\s+\d+\s+\d+\s)",
    "PHYLIP": _COMMENTS + rb"\d{1,18}[ \t]+\d{1,18}([ \t]+[A-Za-z]{1,2})*[ \t]*\n\s*.*?[A-Za-z]",
    "GenBank": _TITLE + rb"LOCUS[ \t]+\S[^\n]*(\d (bp|aa)\b|\n\s*(DEFINITION|FEATURES|ORIGIN))",
    "Swiss-Prot": _COMMENTS + rb"ID   \S+ +(Reviewed|Unreviewed|STANDARD|PRELIMINARY);",
    "EMBL": _COMMENTS + rb"ID   \S[^\n]*\n\s*(XX|SQ|FH|[A-Z]{2}  )",
    "MSF": _TITLE + rb"[^\n]*\bMSF: +\d+ +Type: ",
    "Clustal": _COMMENTS
    + rb"(CLUSTAL|[^\n]{0,60}(multiple sequence alignment|(?i:clustal ?[wx]? format))"
    + rb"[^\n]{0,60}\n\s*\n)",
    # Pearson's programs skip a title. Prose with a quoted line must not pass for that.
    "titled FASTA": rb"([^>\n][^\n]*\n|\n){1,5}>[^\n]*\n"
    + _COMMENTS
    + rb"([A-Z*.-]+|[ACGTUNacgtun.-]+|[A-Za-z*.-]{30,})[ \t]*(\n|\Z)",
    # Nor must a list of words pass for sequences.
    "lines": rb"(?=[^A-Za-z]*+[A-Za-z])(?:"
    + _COMMENTS
    + rb"(?:[A-Z*?.-]++|(?i:[RYSWKMBDHV]?[ACGTUN-])++|[A-Za-z*?.-]{30,}+)[ \t]*+(?:\n|\Z))++"
    + _COMMENTS
    + rb"[A-Za-z]{0,30}\Z",
}
_READERS: dict[str, Callable[[InputFile], Records]] = {
    "Stockholm": read_stockholm,
    "NEXUS": read_nexus,
    "PIR": biopython.read_pir,
    "FASTA": read_fasta,
    "FASTQ": read_fastq,
    "GFA": read_gfa_rows,
    "MAF": read_maf,
    "PHYLIP": read_phylip,
    "GenBank": partial(biopython.read_flat_file, "GenBank"),
    "Swiss-Prot": partial(biopython.read_flat_file, "Swiss-Prot"),
    "EMBL": partial(biopython.read_flat_file, "EMBL"),
    "MSF": biopython.read_msf,
    "Clustal": read_clustal,
    "titled FASTA": read_fasta,
    "lines": read_lines,
}
# Letters that are no nucleotides: in lower case, or in a text with spaces.
_WORDS = rb"(?s)[efijlopqz]|\A(?=.*[EFIJLOPQZ]).*[A-Z] [A-Z]"
_SIGNS_OF_PROSE = {"FASTA": _WORDS, "titled FASTA": _WORDS, "lines": rb"[a-z]"}
_AS_DASHES = bytes.maketrans(OTHER_GAPS, b"-" * len(OTHER_GAPS))


def sequence_format(head: bytes) -> str | None:
    if head.startswith(b"BCF\x02"):
        return "VCF"
    if is_binary(text := plain_text(head)):
        return None
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, text)), None)


def read_records(source: InputFile) -> Records:
    """The file's rows, which hold only letters, `-` and `.`."""
    check_text(source.path, source.head)
    kind = sequence_format(source.head)
    if kind == "VCF":
        raise InputError("a VCF holds variants, not sequences; give it alone, with --reference")
    if kind == "MediaWiki":
        raise InputError("a MediaWiki dump is not read among sequence files; give it alone")
    if kind is None:
        raise InputError(_explain_unknown(source.path, plain_text(source.head)))
    records = _READERS[kind](source)
    return replace(records, rows=_checked_rows(records))


def _checked_rows(records: Records) -> Iterator[SequenceRow]:
    has_letters, other_gaps = False, set()
    for number, (name, row) in enumerate(records.rows, 1):
        if invalid := invalid_characters(row):
            row = row.translate(_AS_DASHES)
            check_letters(row, f"record {number} ({quoted(name)})")
            other_gaps |= {chr(gap) for gap in OTHER_GAPS if gap in invalid}
        has_letters = has_letters or bool(row.strip(GAPS))
        yield name, row
    if not has_letters:
        raise InputError("no record holds any letter; check the step that wrote the file")
    records.notes += [f"read {gap!r} as a gap" for gap in sorted(other_gaps)]


def _explain_unknown(path: Path, text: bytes) -> str:
    if re.match(rb"\s*(\[[^\]]*\]\s*)?[\d\s]*\(", text):
        return "this is a Newick tree, with no sequences; give it with --tree"
    if re.match(_COMMENTS + rb"(?i:\S+\t\d+\t\S+\t[ACGTN]+\t\S+\t[-+.\de]+\t\S+\t\S)", text):
        return "this is a VCF without its header; restore the lines that start with #"
    if re.match(rb"(?:[^\t\n]+\t[A-Za-z*?.-]{20,}(?:\n|\Z)){2}", text):
        return (
            "this is a table of names and sequences; convert it with "
            f"`seqkit tab2fx {shlex.quote(str(path))} > sequences.fa`"
        )
    if is_binary(text):
        return (
            "it is binary, and in no format that tagbench knows; give --dtype with the type of its "
            "values if it is an array, or --document bytes to take its bytes as a text"
        )
    start = quoted(text.strip().partition(b"\n")[0], 30)
    return (
        f"it starts with {start}, and is neither a list of files nor in a sequence format that "
        "tagbench knows; convert it to FASTA, or use --document bytes to take its bytes as they are"
    )


def may_be_prose(source: InputFile) -> bool:
    """Whether a file that passes for sequences may be a text, whose case and spaces count."""
    if is_sequence_name(name := source.path.name) or is_a2m_name(name):
        return False
    sign = _SIGNS_OF_PROSE.get(sequence_format(source.head) or "")
    return bool(sign and re.search(sign, re.sub(rb"(?m)^\s*[>;#].*", b"", plain_text(source.head))))
