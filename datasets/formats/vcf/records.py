"""The samples and records of a VCF or BCF, parsed by htslib.

htslib never sees the user's file, only batches of whole records that were checked here. So every
compression and encoding works, a fault has a line number, and no malformed line can crash cyvcf2.
"""

import io
import re
import struct
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets.errors import InputError, count_of, quoted, quoted_few
from tagbench.datasets.formats.opening.files import InputFile, decode, write_temporary

MISSING, ABSENT = -1, -2  # an allele written as `.`, and one beyond a sample's ploidy

_DELETION = re.compile(r"<DEL(:.*)?>|<CN0>")
_BATCH = 1 << 24  # bytes
_FIXED = 9  # columns before the samples'
_HEADER = (
    b"##fileformat=VCFv4.2\n##contig=<ID=any>\n"
    b'##FORMAT=<ID=GT,Number=1,Type=String,Description="">\n'
    b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
)


class VcfRecord(NamedTuple):
    place: str  # in the file
    contig: str
    start: int  # from 0
    alleles: list[str]  # REF first
    deletion_ends: dict[int, int]  # by allele, where each symbolic deletion stops, if it says
    calls: NDArray[np.int16]  # each sample's alleles, by their number
    is_phased: NDArray[np.bool_]
    lacks_genotypes: bool  # there are samples, but no GT field


class _RawRecord(NamedTuple):
    place: str
    content: bytes
    contig: str | None = None  # if `content` hides it


def read_variants(source: InputFile) -> tuple[list[str], Iterator[VcfRecord]]:
    header, samples, raws = (_open_bcf if source.head.startswith(b"BCF") else _open_vcf)(source)
    if shared := [name for name, times in Counter(samples).items() if times > 1]:
        raise InputError(f"samples share a name ({quoted_few(shared)}); give each its own")
    batches = (_parse(header, batch, len(samples)) for batch in _batches(raws))
    return samples, chain.from_iterable(batches)


def _open_vcf(source: InputFile) -> tuple[bytes, list[str], Iterator[_RawRecord]]:
    stripped = enumerate(map(bytes.strip, source.lines()), 1)
    lines = ((number, line) for number, line in stripped if line and not line.startswith(b"##"))
    number, titles = next(lines, (0, b""))
    if not titles.upper().startswith(b"#CHROM"):
        raise InputError("the header has no #CHROM line; is the file truncated?")
    if titles.count(b"\t") < _FIXED - 2:
        raise InputError(f"line {number}: expected 8 or more columns; separate them with tabs")
    samples = [decode(name).strip() for name in titles.split(b"\t")[_FIXED:]]
    columns = [b"FORMAT", *(b"%d" % i for i in range(len(samples)))] if samples else []
    header = b"\t".join([_HEADER, *columns]) + b"\n"
    return header, samples, (_checked(f"line {n}", line, len(samples)) for n, line in lines)


def _checked(place: str, line: bytes, samples: int) -> _RawRecord:
    columns, wanted = line.count(b"\t") + 1, _FIXED + samples if samples else _FIXED - 1
    if columns not in (wanted, _FIXED + samples):
        raise InputError(
            f"{place}: has {count_of(columns, 'column')}, but the header has {wanted}; "
            "is the file truncated, or are several joined?"
        )
    contig, position, _, ref, alts, _, _, info, *calls = line.split(b"\t", _FIXED - 1)
    if not re.fullmatch(rb"[0-9]{1,10}", position) or int(position) >= 2**31:
        raise InputError(f"{place}: POS is {quoted(position)}; give a number below 2^31")
    if not (ref + alts).isascii() or b"\0" in line or not all([ref, *alts.split(b",")]):
        raise InputError(f"{place}: {quoted(ref)} and {quoted(alts)} are no alleles; correct them")
    ends = b";".join(re.findall(rb"(?:^|;)((?:END|SVLEN)=[-0-9,.]+)", info)) or b"."
    if calls and (b"\t|" in calls[0] or b"\t/" in calls[0]):  # VCF 4.4 marks the first allele too
        calls = [calls[0].replace(b"\t|", b"\t").replace(b"\t/", b"\t")]
    fields = [b"any", position, b".", ref, alts, b".", b".", ends, *(calls if samples else [])]
    return _RawRecord(place, b"\t".join(fields) + b"\n", decode(contig).strip())


def _open_bcf(source: InputFile) -> tuple[bytes, list[str], Iterator[_RawRecord]]:
    pieces, held = source.pieces(), io.BytesIO()

    def take(size: int, may_end: bool = False) -> bytes:
        nonlocal held
        taken = bytearray(held.read(size))
        while len(taken) < size and (piece := next(pieces, None)) is not None:
            held = io.BytesIO(piece)
            taken += held.read(size - len(taken))
        if len(taken) < size and (taken or not may_end):
            raise InputError("the BCF data is truncated or damaged; copy it again")
        return bytes(taken)

    def records() -> Iterator[_RawRecord]:
        for number, sizes in enumerate(iter(lambda: take(8, may_end=True), b""), 1):
            yield _RawRecord(f"record {number}", sizes + take(sum(struct.unpack("<II", sizes))))

    start = take(9)
    text = take(int.from_bytes(start[5:], "little"))
    titles = text.rstrip(b"\0\n").rpartition(b"\n")[2]
    return start + text, [decode(name) for name in titles.split(b"\t")[_FIXED:]], records()


def _batches(raws: Iterable[_RawRecord]) -> Iterator[list[_RawRecord]]:
    batch, size = [], 0
    for raw in raws:
        batch.append(raw)
        size += len(raw.content) + 200  # with what Python adds
        if size > _BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _parse(header: bytes, batch: list[_RawRecord], samples: int) -> Iterator[VcfRecord]:
    try:
        from cyvcf2.cyvcf2 import VCF, set_htslib_log_level  # slow to import
    except ImportError:
        raise InputError("reading a VCF needs cyvcf2; run `pip install cyvcf2`") from None

    set_htslib_log_level(0)
    place = "the header"
    try:
        # htslib keeps the file open, so its folder can go before any record is handed out.
        with tempfile.TemporaryDirectory() as folder:
            with (path := Path(folder, "batch")).open("wb") as file:
                write_temporary(file, b"".join([header, *(raw.content for raw in batch)]))
            reader = VCF(str(path))
        for raw in batch:
            place = raw.place
            yield _record(raw, next(reader), samples)
        reader.close()
    except (MemoryError, InputError):
        raise
    except Exception:  # cyvcf2 raises nothing more specific
        raise InputError(
            f"{place}: htslib cannot parse it; `bcftools view` on the file will say why"
        ) from None


def _record(raw: _RawRecord, variant: Any, samples: int) -> VcfRecord:
    """With no samples, the calls are those of one haplotype that takes the first ALT."""
    alleles = [variant.REF, *variant.ALT]
    lacks_genotypes = samples > 0 and "GT" not in variant.FORMAT
    if not samples:  # in each row the last column says whether the call is phased
        table = np.array([[min(1, len(alleles) - 1), 1]], np.int16)
    elif lacks_genotypes:
        table = np.tile(np.array([MISSING, 1], np.int16), (samples, 1))
    else:
        table = variant.genotype.array()
    deletions = [number for number, alt in enumerate(alleles) if _DELETION.fullmatch(alt)]
    ends = {number: end for number in deletions if (end := _deletion_end(variant, number))}
    contig = variant.CHROM if raw.contig is None else raw.contig
    calls, is_phased = table[:, :-1], table[:, -1] != 0
    return VcfRecord(
        raw.place, contig, variant.start, alleles, ends, calls, is_phased, lacks_genotypes
    )


def _deletion_end(variant: Any, allele: int) -> int | None:
    """A record has one END, that of its longest allele, but may have an SVLEN for each ALT."""
    lengths = str(variant.INFO.get("SVLEN")).strip("()").split(",")
    length = lengths[min(allele, len(lengths)) - 1].strip(" -")
    by_length = int(variant.POS) + int(length) if length.isdecimal() else None
    if by_length and len(lengths) > 1:
        return by_length
    end = str(variant.INFO.get("END"))
    return int(end) if end.isdecimal() else by_length
