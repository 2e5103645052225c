"""Recognises formats that tagbench does not read, and says how to convert them."""

import os
import re
import shlex
from pathlib import Path

_KnownFormat = tuple[
    bytes, str, str
]  # how the file starts, what it is, and the command that converts it

LFS_POINTER = b"version https://git-lfs"

_VG = "vg convert -f {} > graph.gfa"
_SAMTOOLS = "samtools fasta {} > reads.fa"
_SAM = rb"@(HD|SQ|RG|PG)\t\w\w:|(\S+\t\d+\t){2}\d+\t[*\dMIDNSHP=X]+\t\S+\t\d+\t-?\d+\t[*=A-Za-z]"
_JSON_READ = rb'\s*\{\s*("name"\s*:\s*"[^"]*",\s*)?("sequence"\s*:\s*"[A-Z]|"path"\s*:\s*\{)'
_XML = rb"(?s)\s*(<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<"

_SEQUENCES: list[_KnownFormat] = [
    (rb"GBZ [\x01-\x09]\0", "a GBZ graph", _VG),
    (rb"GFAZ[\x01-\x1f]\0", "a GFAZ graph", "vg convert -g -f {} > graph.gfa"),
    (rb"(GBG )?\xafd7k", "a GBWTGraph", "vg convert -b PATHS.gbwt -f {} > graph.gfa"),
    (rb"7k7k[\x01-\x1f]\0", "a GBWT index", "vg paths -x GRAPH -g {} -F > paths.fa"),
    (rb"\xf6\xf5\x96\xa1", "an XG graph", _VG),
    (rb"\xb7\x9e\xf7\x5d|\(MO8(?s:.{0,16})\0|(?s:.{1,3})\x02VG", "a vg graph", _VG),
    (rb"v\x80\xbd\xba", "an odgi graph", "odgi view -g -i {} > graph.gfa"),
    (rb'\s*\{\s*"(node|edge|path)"\s*:\s*\[', "a vg graph in JSON", "vg view -J {} > graph.gfa"),
    (rb"(?s:.{1,3})\x03GAM", "a GAM file", "vg view -X {} > reads.fq"),
    (_JSON_READ, "vg's reads in JSON", "vg view -JaG {} | vg view -X - > reads.fq"),
    (rb"BAM\x01", "a BAM file", _SAMTOOLS),
    (rb"CRAM[\x01-\x04]", "a CRAM file", _SAMTOOLS),
    (_SAM, "SAM", _SAMTOOLS),
    (rb"C'A\x1a|\x1aA'C", "a 2bit file", "twoBitToFa {} sequences.fa"),
    (rb"NCBI\.sra", "an SRA archive", "fasterq-dump {}"),
    (rb"ABIF\0", "an ABI trace", "seqret {} sequences.fa"),
    (rb"(?i)\s*#mega\s", "a MEGA alignment", "seqret {} sequences.fa"),
    (rb"!![NA]A_SEQUENCE", "a GCG sequence", "seqret {} sequences.fa"),
    (rb"HMMER\d[/.]", "a profile HMM", "hmmemit -c {} > consensus.fa"),
    (rb"##gff-version", "a GFF annotation", "sed '1,/^##FASTA/d' {} > sequences.fa"),
    (rb"#FormatVersion Mauve", "an XMFA alignment", "harvesttools -x {} -M alignment.fa"),
    (
        _XML + rb"(\w+:)?nexml\b",
        "NeXML",
        "dendropy-format --from nexml --to nexus {} > converted.nex",
    ),
]
# Binary formats with no mark at their start, by extension.
_BY_EXTENSION: list[_KnownFormat] = [
    (rb"agc", "an AGC archive", "agc getcol {} > genomes.fa"),
    (rb"vg|xg", "a vg graph", _VG),
    (rb"gam", "a GAM file", "vg view -X {} > reads.fq"),
    (rb"hal", "a HAL alignment", "hal2maf {} alignment.maf"),
    (
        rb"[np](hr|in|sq|og|sd|si)",
        "part of a BLAST database",
        "blastdbcmd -entry all -db NAME > sequences.fa",
    ),
]
_ARCHIVES: list[_KnownFormat] = [
    (rb"7z\xbc\xaf'\x1c", "a 7z archive (tagbench[7z] reads those of one file)", "7z x {}"),
    (rb"Rar!\x1a\x07", "a RAR archive", "unrar x {}"),
    (rb"(?s).{257}ustar[\0 ]", "a tar archive", "tar xf {}"),
    (rb"\x04\"M\x18", "compressed with lz4", "lz4 -dc {} > unpacked"),
    (rb"LZIP\x01", "compressed with lzip", "lzip -dc {} > unpacked"),
    (rb"\x1f\x9d", "compressed with compress", "gzip -dc {} > unpacked"),
    (rb"\x5d\0\0", "compressed with lzma", "xz -dc {} > unpacked"),
]
_OTHERS = {
    LFS_POINTER: "a Git LFS pointer, not the data; run `git lfs pull`",
    rb"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|error)\b": (
        "an HTML page, not the data; download the raw file again"
    ),
    rb"[45]\d\d: [A-Z][a-z]+ [A-Za-z ]+\s*\Z": "a server's error message; download the file again",
    rb"(?s)(BAI|TBI|CSI|KFF)\x01|Q1Q1.\0|SPIZ.\0|g\xa1\|\xc6|.A7k.\0": (
        "an index, with no sequences; give the file that it was made from"
    ),
    rb"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as text",
    rb"\{\\rtf": "rich text (RTF); save it as plain text",
    _XML + rb"beast\b": "a BEAST analysis in XML; give the alignment that it was made from",
}


def is_binary(head: bytes) -> bool:
    return bool(re.search(rb"[\0\x02-\x08]", head[:1024]))  # NCBI joins headers with \x01


def explain_unsupported_sequences(path: Path, head: bytes) -> str | None:
    """The refusal of a file of sequences in a format that we do not read, or else None."""
    found = [row for row in _SEQUENCES if re.match(row[0], head)]
    if is_binary(head):
        extension = os.fsencode(path.suffix[1:].lower())
        found += [row for row in _BY_EXTENSION if re.fullmatch(row[0], extension)]
    return _refusal(path, found, "convert")


def explain_unsupported(path: Path, head: bytes) -> str | None:
    """The refusal of any file that is known to be of no use as it is, or else None."""
    for mark, cause in _OTHERS.items():
        if re.match(mark, head):
            return f"this is {cause}"
    return explain_archive(path, head) or explain_unsupported_sequences(path, head)


def explain_archive(path: Path, head: bytes) -> str | None:
    """The refusal of a file that must be unpacked first, or else None."""
    if head.startswith(b"PK\x03\x04"):
        return "this is a zip archive or a spreadsheet; unpack it with `unzip`, or save it as CSV"
    return _refusal(path, [row for row in _ARCHIVES if re.match(row[0], head)], "unpack")


def _refusal(path: Path, found: list[_KnownFormat], verb: str) -> str | None:
    if not found:
        return None
    _, name, command = found[0]
    return f"this is {name}; {verb} it with `{command.format(shlex.quote(str(path)))}`"
