"""Files whose documents may hold any byte: plain texts, and the revisions in MediaWiki dumps."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tagbench.datasets.alignment import Alignment
from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import InputError, count_of, quoted_few
from tagbench.datasets.formats.mediawiki import read_revisions
from tagbench.datasets.formats.opening.files import InputFile, naming_file
from tagbench.datasets.formats.opening.unsupported import explain_archive
from tagbench.datasets.formats.row_collector import explain_ragged
from tagbench.datasets.options import Options, separator_byte
from tagbench.datasets.text import TextBuilder

Sources = Iterable[tuple[str, InputFile]]  # each with its name


def read_texts(name: str, sources: Sources, options: Options) -> tuple[CollectionData, list[int]]:
    """Each file's bytes, whole or split, and how many documents come from each file."""
    builder, separator = TextBuilder(), separator_byte(options)
    names, sizes, archives = list[str](), [], []
    for file, source in sources:
        with naming_file(source.path):
            if explain_archive(source.path, source.head):
                archives.append(file)
            sizes.append(count := _add_documents(builder, source.pieces(), separator))
        names += [f"{file}#{number + 1}" for number in range(count)] if separator else [file]
    collection = _collection(name, names, builder, options)
    if not collection.letter_count:
        raise InputError(f"{name}: every file is empty; check the step that wrote them")
    notes = []
    if not options.document:
        notes.append("found no sequence files; each file's bytes are a document")
    if archives:
        notes.append(
            f"took the packed bytes of {count_of(len(archives), 'archive')} "
            f"({quoted_few(archives)}); unpack any whose content is meant"
        )
    if separator and max(sizes) == 1:
        notes.append(f"{name}: --separator {options.separator} splits no file in two")
    return collection.with_notes(*notes), sizes


def _add_documents(builder: TextBuilder, pieces: Iterable[bytes], separator: bytes) -> int:
    """Add one file's documents, and count them."""
    count, is_open = 0, False
    for piece in pieces:
        *ended, rest = piece.split(separator) if separator else [piece]
        for end in ended:
            builder.add(end)
        builder.write(rest)
        count, is_open = count + len(ended), bool(rest) or not separator
    if is_open:
        builder.end_document()
    return count + is_open


def read_dumps(name: str, sources: Sources, options: Options) -> tuple[CollectionData, list[int]]:
    """The articles' revisions with their `page`, and how many come from each file."""
    builder, names, sizes, notes = TextBuilder(), list[str](), [], []
    numbers, pages = dict[tuple[str, str], int](), []
    for file, source in sources:
        before, own = len(names), list[str]()
        with naming_file(source.path):
            if options.document == "file":
                raise InputError("a dump's documents are its revisions; leave out --document file")
            for revision in read_revisions(source, own):
                builder.add(revision.text)
                names.append(revision.name)
                pages.append(numbers.setdefault(revision.page, len(numbers)))
        sizes.append(len(names) - before)
        notes += [f"{file}: {note}" for note in own]
    collection = _collection(name, names, builder, options)
    if not collection.letter_count:
        raise InputError(
            f"{name}: no revision of an article has any text; take a dump that is named "
            "pages-meta-history, and no stub"
        )
    collection = replace(collection, format_tags={"page": np.array(pages, np.int64)})
    return collection.with_notes(*notes), sizes


def _collection(
    name: str, names: list[str], builder: TextBuilder, options: Options
) -> CollectionData:
    text, alignment = builder.text(), None
    if options.aligned and names:
        if why := explain_ragged(list(zip(names, text.lengths.tolist(), strict=True))):
            raise InputError(f"{name}: {why}; leave out --aligned")
        alignment = Alignment.gapless(len(names), int(text.lengths[0]))
    return CollectionData(name, tuple(names), text, alignment=alignment)
