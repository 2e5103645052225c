"""A file, a folder or a list of files becomes a collection."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from tagbench.datasets.alignment import Alignment
from tagbench.datasets.collection import Collection
from tagbench.datasets.errors import InputError, count, some
from tagbench.datasets.formats.detection import read_records, sequence_format
from tagbench.datasets.formats.files import STANDARD_INPUT, Source, check_text, reading
from tagbench.datasets.formats.filling import Filling, ragged
from tagbench.datasets.formats.folders import files_in, printable, sequence_files, stem
from tagbench.datasets.formats.gfa import read_gfa
from tagbench.datasets.formats.lists import COMPRESSED, is_list, read_list
from tagbench.datasets.formats.vcf import read_vcf
from tagbench.datasets.options import Options
from tagbench.datasets.text import Store

_Files = list[tuple[str, Path]]  # each with the name under which its checksum is kept

_GENERIC_STEMS = re.compile(r"(?i)aln|align(ed|ment)?|msa|seqs?|sequences?|genomes?|graph|input")
_A2M_NAME = re.compile(r"(?i)\.a[23]m" + COMPRESSED + "$")


def read_path(path: Path, options: Options) -> Collection:
    here = Path(os.path.abspath(path))  # noqa: PTH100 - resolve() would rename a link
    if path != STANDARD_INPUT and path.is_dir():
        return read_files(printable(here.name), files_in(path, options), options, in_folder=True)
    file = "stdin" if path == STANDARD_INPUT else printable(path.name)
    is_generic = _GENERIC_STEMS.fullmatch(stem(file)) and here.parent.name
    name = printable(here.parent.name) if is_generic else stem(file)
    if options.document != "bytes":
        source = Source(path, options.max_size)
        with reading(path):
            check_text(path, source.head)
            kind = sequence_format(source.head)
        if kind == "VCF":
            return read_vcf(name, source, options)
        if kind in (None, "lines") and is_list(source):
            return _from_list(name, file, source, options)
    elif is_list(Source(path, options.max_size)):
        note = f"{file}: took the list's own bytes; for its files' bytes, give their folder"
        return read_files(name, {file: path}, options, in_folder=False)._noting(note)
    return read_files(name, {file: path}, options, in_folder=False)


def read_files(name: str, paths: dict[str, Path], options: Options, in_folder: bool) -> Collection:
    chosen, notes = {} if options.document == "bytes" else paths, list[str]()
    if chosen and in_folder:
        chosen, notes = sequence_files(name, paths, options)
    if chosen:
        collection, origins = _from_sequences(name, list(chosen.items()), options)
    else:
        collection, origins = _from_bytes(name, list(paths.items()), options), [1] * len(paths)
    if options.label_by_file:
        collection = _labelled(collection, list(range(len(origins))), origins)
    return collection._noting(*notes)


def _from_list(name: str, file: str, source: Source, options: Options) -> Collection:
    listed = read_list(source)
    options = replace(options, document=options.document or "file")
    # A file is known by its own name, unless another in the list has that too.
    short = [printable(entry.path.name) for entry in listed]
    if len(set(map(stem, short))) < len({entry.written for entry in listed}):
        short = [entry.written for entry in listed]
    files = [(known, entry.path) for known, entry in zip(short, listed, strict=True)]
    collection, sizes = _from_sequences(name, files, options)
    checksums = collection.provenance["files"] | {file: source.sha256}
    collection = replace(collection, provenance={"files": checksums})
    if options.label_by_file:
        return _labelled(collection, list(range(len(sizes))), sizes)
    if not any(entry.label for entry in listed):
        return collection
    if bare := [entry.written for entry in listed if not entry.label]:
        note = f"{file}: gave {count(len(bare), 'file')} with no label one each ({some(bare)})"
        collection = collection._noting(note)
    codes: dict[str | int, int] = {}
    labels = [codes.setdefault(entry.label or i, len(codes)) for i, entry in enumerate(listed)]
    return _labelled(collection, labels, sizes)


def _labelled(collection: Collection, labels: list[int], sizes: list[int]) -> Collection:
    return replace(collection, _labels={"species": np.repeat(labels, sizes)})


def _each(files: _Files, max_size: int, checksums: dict[str, str]) -> Iterator[tuple[str, Source]]:
    """The files under one size limit. Each must be read to its end before the next is asked for."""
    spent = 0
    for file, path in files:
        source = Source(path, max_size, spent)
        yield file, source
        checksums[file] = source.sha256
        spent += source.size


def _from_bytes(name: str, files: _Files, options: Options) -> Collection:
    store, checksums = Store(), dict[str, str]()
    for _, source in _each(files, options.max_size, checksums):
        with reading(source.path):
            for piece in source.pieces():
                store.write(piece)
            store.end_document()
    names, text, alignment = tuple(file for file, _ in files), store.text(), None
    if not text.lengths.any():
        raise InputError(f"{name}: every file is empty; check the step that wrote them")
    if options.aligned:
        if why := ragged(list(zip(names, text.lengths.tolist(), strict=True))):
            raise InputError(f"{name}: {why}; leave out --aligned")
        alignment = Alignment.gapless(len(names), int(text.lengths[0]))
    notes = ("found no sequence files; each file's bytes are a document",) * (not options.document)
    return Collection(name, names, text, None, notes, {"files": checksums}, _alignment=alignment)


def _from_sequences(name: str, files: _Files, options: Options) -> tuple[Collection, list[int]]:
    """The collection, and how many of its documents come from each file."""
    filling, checksums, sizes = Filling(options.aligned), dict[str, str](), []
    # Files were aligned apart, if at all, so they have no columns or segments in common.
    is_alone = len(files) == 1 and options.document != "file"
    for file, source in _each(files, options.max_size, checksums):
        with reading(source.path):
            if is_alone and sequence_format(source.head) == "GFA":
                collection = _from_graph(name, file, source, options)
                return _with_remarks(collection), [collection.d]
            records, before = read_records(source), len(filling.names)
            filling.expect(records.aligned if is_alone else "no")
            if options.document == "file":
                filling.add(stem(file), (row for _, row in records.rows))
            else:
                for header, row in records.rows:
                    filling.add(header, [row])
        sizes.append(len(filling.names) - before)
        filling.notes += [f"{file}: {note}" for note in dict.fromkeys(records.notes)]
    with reading(source.path if len(files) == 1 else Path(name)):
        is_a2m = bool(_A2M_NAME.search(source.path.name))
        alignment = filling.alignment(lambda: read_records(source).rows, is_a2m)
    names, text, notes = tuple(filling.names), filling.store.text(), tuple(filling.notes)
    provenance = {"files": checksums}
    collection = Collection(name, names, text, None, notes, provenance, _alignment=alignment)
    return _with_remarks(collection), sizes


def _from_graph(name: str, file: str, source: Source, options: Options) -> Collection:
    names, text, graph, notes = read_gfa(source)
    alignment = None
    if options.aligned:
        filling = Filling(aligned=True)
        for i, path in enumerate(names):
            filling.add(path, [text.document(i).tobytes()])
        alignment = filling.alignment(list, is_a2m=False)
    noted, provenance = tuple(f"{file}: {note}" for note in notes), {"files": {file: source.sha256}}
    return Collection(
        name, tuple(names), text, None, noted, provenance, _alignment=alignment, _graph=graph
    )


def _with_remarks(collection: Collection) -> Collection:
    notes = []
    if empty := [collection.names[i] for i in np.flatnonzero(collection.lengths == 0)]:
        notes.append(f"kept {count(len(empty), 'empty document')} ({some(empty)})")
    if shared := [name for name, times in Counter(collection.names).items() if times > 1]:
        notes.append(f"kept documents that share a name ({some(shared)})")
    return collection._noting(*notes)
