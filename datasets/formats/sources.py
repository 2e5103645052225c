"""Files and folders become a collection."""

import os
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from tagbench.datasets.alignment import Alignment
from tagbench.datasets.alphabet import GAPS
from tagbench.datasets.collection import Collection
from tagbench.datasets.errors import InputError, count, quoted, some
from tagbench.datasets.formats import files
from tagbench.datasets.formats.detection import read_records, sequence_format
from tagbench.datasets.formats.fasta import restore_a2m_dots
from tagbench.datasets.formats.records import Records
from tagbench.datasets.options import Options

_UPPER_CASE = bytes(range(256)).upper()
_GENERIC_STEMS = re.compile(r"(?i)aln|align(ed|ment)?|msa|seqs?|sequences?|genomes?|graph|input")
_COMPRESSED = r"(\.(gz|bgz|bz2|xz|zst))?$"
_EXTENSIONS = re.compile(r"(?i)(?<=.)(\.[a-z][a-z0-9]{0,8})??" + _COMPRESSED)
_SEQUENCE_NAME = re.compile(r"(?i)\.(fa|fas|fasta|fna|faa|fq|fastq|gfa|sto|phy|nex)" + _COMPRESSED)


def read_path(path: Path, options: Options) -> Collection:
    here = Path(os.path.abspath(path))  # noqa: PTH100 - resolve() would rename a link
    if not path.is_dir():
        is_generic = _GENERIC_STEMS.fullmatch(_stem(path.name)) and here.parent.name
        name = here.parent.name if is_generic else _stem(path.name)
        return read_files(_printable(name), {_printable(path.name): path}, options, in_folder=False)
    annotations = {Path(given).resolve() for given in (options.tree, options.labels) if given}
    paths = {
        _printable(file.relative_to(path).as_posix()): file
        for file in _visible_files(path)
        if file.resolve() not in annotations
    }
    if not paths:
        raise InputError(f"{path}: the folder holds no files; check the path")
    in_order = {name: paths[name] for name in sorted(paths, key=_natural)}
    return read_files(_printable(here.name), in_order, options, in_folder=True)


def read_files(name: str, paths: dict[str, Path], options: Options, in_folder: bool) -> Collection:
    checksums, parts, others = _read_each(paths, options, in_folder)
    if not parts:
        names, rows = list(others), list(others.values())
        collection = _from_bytes(name, names, rows, options)
        sizes = [1] * len(names)
    else:
        notes = _skip_others(name, list(parts), list(others), options)
        if options.document == "file":
            parts = {file: _as_one(file, records) for file, records in parts.items()}
        sizes = [len(records.rows) for records in parts.values()]
        place = name if len(paths) > 1 else str(next(iter(paths.values())))
        collection = _from_records(name, place, _merge(list(parts.values())), options)
        collection = collection._noting(*notes)
        checksums = {file: checksums[file] for file in parts}
    by_file = {"species": np.repeat(np.arange(len(sizes)), sizes)} if options.label_by_file else {}
    return replace(collection, provenance={"files": checksums}, _labels=by_file)


def _visible_files(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror}); check the path")

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return found


def _natural(name: str) -> tuple[object, ...]:
    """A sort key under which v2 comes before v10, and v1.txt before v1.1.txt."""

    def pieces(text: str) -> list[str | int]:
        parts = re.split(r"([0-9]+)", text.casefold())
        return [int(part) if i % 2 else part for i, part in enumerate(parts)]

    return pieces(_stem(name)), pieces(name), name


def _printable(name: str) -> str:
    """A file's name, which on disk may be in any encoding."""
    return files.decode(os.fsencode(name))


def _stem(name: str) -> str:
    return _EXTENSIONS.sub("", name, count=1)


def _read_each(
    paths: dict[str, Path], options: Options, in_folder: bool
) -> tuple[dict[str, str], dict[str, Records], dict[str, bytes]]:
    """Every file's checksum, the records of the sequence files, and the bytes of the others."""
    checksums, parts, others, spent = {}, {}, {}, 0
    for name, path in paths.items():
        file = files.read(path, options.max_size, spent)
        checksums[name] = file.sha256
        spent += len(file.content)
        if options.document == "bytes" or (in_folder and not _claims_sequences(file)):
            others[name] = file.content
        else:
            parts[name] = read_records(file, options.max_size)
    return checksums, parts, others


def _claims_sequences(file: files.File) -> bool:
    """Content decides, but what a failed download left must not pass for one more text."""
    is_pointer = file.content.startswith(files.LFS_POINTER)
    return bool(
        is_pointer or _SEQUENCE_NAME.search(file.path.name) or sequence_format(file.content)
    )


def _skip_others(name: str, parts: list[str], others: list[str], options: Options) -> list[str]:
    if others and not options.document:
        raise InputError(
            f"{name}: the folder mixes sequence files ({some(parts)}) with others "
            f"({some(others)}); name one file, give --document record or --document file to skip "
            "the others, or --document bytes to take all as they are"
        )
    skipped = f"skipped {count(len(others), 'file')} with no sequences ({some(others)})"
    return [skipped] if others else []


def _from_bytes(name: str, names: list[str], rows: list[bytes], options: Options) -> Collection:
    if not any(rows):
        raise InputError(f"{name}: every file is empty; check the step that wrote them")
    lengths = np.array([len(row) for row in rows], np.int64)
    letters = np.frombuffer(bytearray().join(rows), np.uint8)
    alignment = None
    if options.aligned:
        if ragged := _ragged(names, lengths.tolist()):
            raise InputError(f"{name}: {ragged}; leave out --aligned")
        alignment = Alignment.gapless(len(rows), len(rows[0]))
    notes = (
        () if options.document else ("found no sequence files; each file's bytes are a document",)
    )
    return Collection(name, tuple(names), letters, lengths, notes, _alignment=alignment)


def _as_one(file: str, records: Records) -> Records:
    return Records([_stem(file)], [b"".join(records.rows)], "no", records.notes)


def _merge(parts: list[Records]) -> Records:
    """Files were aligned apart, if at all, so they have no columns or segments in common."""
    if len(parts) == 1:
        return parts[0]
    merged = Records([], [], "no")
    for records in parts:
        merged.names += records.names
        merged.rows += records.rows
        merged.notes += records.notes
    return merged


def _from_records(name: str, place: str, records: Records, options: Options) -> Collection:
    is_aligned = _decide_alignment(place, records, options.aligned)
    rows, alignment = records.rows, None
    if is_aligned:
        width = max(map(len, rows))
        cells = (np.frombuffer(row, np.uint8) for row in rows)
        masks = ((row != GAPS[0]) & (row != GAPS[1]) for row in cells)
        alignment = Alignment.from_masks(masks, len(rows), width)
    letters, lengths = bytearray(), np.zeros(len(rows), np.int64)
    for i, row in enumerate(rows):
        letters += (document := row.translate(_UPPER_CASE, GAPS))
        lengths[i] = len(document)

    notes = records.notes
    if empty := [records.names[i] for i in np.flatnonzero(lengths == 0)]:
        notes.append(f"kept {count(len(empty), 'empty document')} ({some(empty)})")
    if shared := [name for name, times in Counter(records.names).items() if times > 1]:
        notes.append(f"kept documents that share a name ({some(shared)})")
    return Collection(
        name,
        tuple(records.names),
        np.frombuffer(letters, np.uint8),
        lengths,
        tuple(notes),
        _alignment=alignment,
        _graph=records.graph,
    )


def _decide_alignment(place: str, records: Records, asked: bool | None) -> bool:
    """Whether the rows are an alignment. An empty record counts as a row of gaps."""
    if asked is False or (records.aligned == "no" and not asked):
        return False
    filled = [i for i, row in enumerate(records.rows) if row]
    rows = [records.rows[i] for i in filled]
    ragged = _ragged([records.names[i] for i in filled], list(map(len, rows)))
    if not ragged:
        return len(rows) > 1 or records.aligned == "yes" or bool(asked)
    has_gaps = any(b"-" in row for row in rows)
    if records.aligned == "if even" and (has_gaps or asked) and (padded := restore_a2m_dots(rows)):
        for i, row in zip(filled, padded, strict=True):
            records.rows[i] = row
        records.notes.append("read as A2M without dots: lower-case letters are insertions")
        return True
    if asked or records.aligned == "yes":
        raise InputError(f"{place}: {ragged}; align the rows, or give --unaligned")
    if has_gaps:
        records.notes.append(f"read as unaligned despite its gaps, since {ragged}")
    return False


def _ragged(names: list[str], widths: list[int]) -> str | None:
    usual = Counter(widths).most_common(1)[0][0]
    for name, width in zip(names, widths, strict=True):
        if width != usual:
            return (
                f"the rows are ragged: {quoted(name)} has length {width:,}, "
                f"but {quoted(names[widths.index(usual)])} has {usual:,}"
            )
    return None
