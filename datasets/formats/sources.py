"""A file, a folder or a list of files becomes a collection."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import count_of, quoted_few
from tagbench.datasets.formats.detection import may_be_prose, read_records, sequence_format
from tagbench.datasets.formats.file_kinds import Chosen, Files, choose_in_folder, choose_in_list
from tagbench.datasets.formats.file_lists import is_list, read_list
from tagbench.datasets.formats.file_names import is_a2m_name, printable, stem
from tagbench.datasets.formats.folders import files_in
from tagbench.datasets.formats.opening.files import (
    STANDARD_INPUT,
    InputFile,
    check_text,
    naming_file,
)
from tagbench.datasets.formats.parsers.gfa import read_gfa
from tagbench.datasets.formats.row_collector import RowCollector
from tagbench.datasets.formats.texts import Sources, read_dumps, read_texts
from tagbench.datasets.formats.vcf.haplotypes import read_vcf
from tagbench.datasets.labels import number_labels
from tagbench.datasets.options import Document, Options

_GENERIC_STEMS = re.compile(r"(?i)aln|align(ed|ment)?|msa|seqs?|sequences?|genomes?|graph|input")


def read_path(path: Path, options: Options) -> CollectionData:
    here = Path(os.path.abspath(path))  # noqa: PTH100 - resolve() would rename a link
    if path != STANDARD_INPUT and path.is_dir():
        return read_files(printable(here.name), files_in(path, options), options, in_folder=True)
    file = "stdin" if path == STANDARD_INPUT else printable(path.name)
    is_generic = _GENERIC_STEMS.fullmatch(stem(file)) and here.parent.name
    name = printable(here.parent.name) if is_generic else stem(file)
    source, kind = InputFile(path, options.max_size), None
    if options.document != "bytes":
        with naming_file(path):
            check_text(path, source.head)
            kind = sequence_format(source.head)
    if kind == "VCF":
        return read_vcf(name, source, options)
    if kind in (None, "lines") and is_list(source, may_be_text=options.document == "bytes"):
        return _from_list(name, file, source, options)
    return read_files(name, {file: path}, options, in_folder=False)


def read_files(
    name: str, paths: dict[str, Path], options: Options, in_folder: bool, min_letters: int = 0
) -> CollectionData:
    """The documents of some files. Records of fewer than `min_letters` letters are left out."""
    files, chosen = list(paths.items()), Chosen([], [])
    if options.document != "bytes":
        chosen = choose_in_folder(name, files, options) if in_folder else Chosen(files, [])
    collection, sizes = _read(name, chosen.files or files, bool(chosen.files), options, "record")
    if options.label_by_file:
        collection = _with_file_labels(collection, range(len(sizes)), sizes)
    if chosen.files:
        collection = _note_empty_and_duplicate(_without_fragments(collection, min_letters))
    return collection.with_notes(*chosen.notes)


def _read(
    name: str, files: Files, has_records: bool, options: Options, usual: Document
) -> tuple[CollectionData, list[int]]:
    """The collection, and how many of its documents come from each file.

    `usual` is what a document of a sequence file is, if the options do not say.
    """
    checksums: dict[str, str] = {}
    sources = _open_each(files, options.max_size, checksums)
    heads = (InputFile(path, options.max_size).head for _, path in files)
    if not has_records:
        collection, sizes = read_texts(name, sources, options)
    elif all(sequence_format(head) == "MediaWiki" for head in heads):
        collection, sizes = read_dumps(name, sources, options)
    else:
        options = replace(options, document=options.document or usual)
        collection, sizes = _from_sequences(name, sources, len(files), options)
    return collection.with_provenance(files=checksums), sizes


def _without_fragments(collection: CollectionData, min_letters: int) -> CollectionData:
    kept = np.flatnonzero(collection.lengths >= min_letters)
    if len(kept) == collection.d:
        return collection
    return collection.select(kept).with_notes(
        f"{collection.name}: left out {count_of(collection.d - len(kept), 'fragment')} of fewer "
        f"than {min_letters:,} letters"
    )


def _from_list(name: str, file: str, source: InputFile, options: Options) -> CollectionData:
    listed = read_list(source)
    # A file is known by its own name, unless another in the list has that too.
    short = [printable(entry.path.name) for entry in listed]
    if len(set(map(stem, short))) < len({entry.written for entry in listed}):
        short = [entry.written for entry in listed]
    files = [(known, entry.path) for known, entry in zip(short, listed, strict=True)]
    chosen = Chosen([], []) if options.document == "bytes" else choose_in_list(files, options)
    if chosen.files:
        kept = set(chosen.files)
        listed = [entry for entry, known in zip(listed, files, strict=True) if known in kept]
    collection, sizes = _read(name, chosen.files or files, bool(chosen.files), options, "file")
    checksums = collection.provenance["files"] | {file: source.sha256}
    collection = _note_empty_and_duplicate(collection).with_provenance(files=checksums)
    collection = collection.with_notes(*chosen.notes)
    if options.document == "bytes":
        collection = collection.with_notes(
            f"{file}: took the files that it lists; for its own bytes, give a folder that holds it"
        )
    if options.label_by_file:
        return _with_file_labels(collection, range(len(sizes)), sizes)
    if not any(entry.label for entry in listed):
        return collection
    if bare := [entry.written for entry in listed if not entry.label]:
        collection = collection.with_notes(
            f"{file}: lists {count_of(len(bare), 'file')} with no label ({quoted_few(bare)}); "
            "each gets a label of its own"
        )
    codes, notes = number_labels(file, [entry.label for entry in listed])
    labels = [codes[i] if entry.label else len(listed) + i for i, entry in enumerate(listed)]
    return _with_file_labels(collection, labels, sizes).with_notes(*notes)


def _with_file_labels(
    collection: CollectionData, labels: Sequence[int], sizes: list[int]
) -> CollectionData:
    return replace(collection, labels={"species": np.repeat(labels, sizes)})


def _open_each(files: Files, max_size: int, checksums: dict[str, str]) -> Sources:
    """The files under one size limit. Each must be read to its end before the next is asked for."""
    spent = 0
    for file, path in files:
        source = InputFile(path, max_size, spent)
        checksums[file] = source.sha256
        yield file, source
        spent += source.size


def _from_sequences(
    name: str, sources: Sources, count: int, options: Options
) -> tuple[CollectionData, list[int]]:
    collector, sizes, prose = RowCollector(options.aligned), [], []
    # Files were aligned apart, if at all, so they have no columns or segments in common.
    is_single_file = count == 1 and options.document != "file"
    for file, source in sources:
        with naming_file(source.path):
            if is_single_file and sequence_format(source.head) == "GFA":
                collection = _from_graph(name, file, source, options)
                return collection, [collection.d]
            records, before = read_records(source), len(collector.names)
            collector.set_format(records.aligned if is_single_file else "no")
            if options.document == "file":
                collector.add(stem(file), (row for _, row in records.rows))
            else:
                for header, row in records.rows:
                    collector.add(header, [row])
        sizes.append(len(collector.names) - before)
        collector.notes += [f"{file}: {note}" for note in dict.fromkeys(records.notes)]
        if may_be_prose(source):
            prose.append(file)
    with naming_file(source.path if count == 1 else Path(name)):
        is_a2m = is_a2m_name(source.path.name)
        alignment = collector.alignment(lambda: read_records(source).rows, is_a2m)
    if prose:
        collector.notes.append(
            f"read {quoted_few(prose)} as sequences, in upper case and without spaces; "
            "for a text as it is, give --document bytes"
        )
    names, text, notes = tuple(collector.names), collector.builder.text(), tuple(collector.notes)
    return CollectionData(name, names, text, notes, alignment=alignment), sizes


def _from_graph(name: str, file: str, source: InputFile, options: Options) -> CollectionData:
    names, text, graph, notes = read_gfa(source)
    alignment = None
    if options.aligned:
        collector = RowCollector(aligned=True)
        for i, path in enumerate(names):
            collector.add(path, [text.document(i).tobytes()])
        alignment = collector.alignment(list, is_a2m=False)
    noted = tuple(f"{file}: {note}" for note in notes)
    return CollectionData(name, tuple(names), text, noted, alignment=alignment, graph=graph)


def _note_empty_and_duplicate(collection: CollectionData) -> CollectionData:
    notes = []
    if empty := [collection.names[i] for i in np.flatnonzero(collection.lengths == 0)]:
        notes.append(f"kept {count_of(len(empty), 'empty document')} ({quoted_few(empty)})")
    if shared := [name for name, times in Counter(collection.names).items() if times > 1]:
        notes.append(f"kept documents that share a name ({quoted_few(shared)})")
    return collection.with_notes(*notes)
