"""From a source and options to the finished collection."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from tagbench.datasets.annotations.annotate import annotate
from tagbench.datasets.catalog.entries import DATASETS
from tagbench.datasets.catalog.reading import open_dataset
from tagbench.datasets.collection import Collection, as_collection
from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import InputError, quoted, quoted_few
from tagbench.datasets.formats.opening.files import suggest_path
from tagbench.datasets.formats.sources import read_path
from tagbench.datasets.generators.specs import GENERATORS, generate, parse
from tagbench.datasets.nucleotides import handle_ambiguous, orient_paths, with_both_strands
from tagbench.datasets.options import Options, check_size
from tagbench.datasets.randomness import RandomStream
from tagbench.datasets.text import TextBuilder
from tagbench.messages.suggestions import suggest_name


def load(source: str | Path, options: Options = Options()) -> Collection:  # noqa: B008 - frozen
    """Read a file or a folder, open a catalogue dataset, or run a generator.

    Parameters
    ----------
    source
        A path, "-" for standard input, a name from `catalogue`, or a generator with parameters.
        A catalogue name wins over a file of that name; write `./name` for the file.
    options
        The tree, the labels, and how the input becomes documents.

    Returns
    -------
    Collection
        The documents. Its `notes` say what was dropped or assumed.

    Raises
    ------
    InputError
        If the source is unknown, malformed or too large, cannot be downloaded, or does not fit
        the options.

    Examples
    --------
    >>> collection = load("periodic:period=10,copies=3")
    >>> collection.n, collection.d, collection.tags()
    (33, 3, ('da', 'column', 'vertex', 'graph_pos'))
    """
    collection, completed = _open(source, options)
    return _apply_options(
        _note_unused_vcf_flags(orient_paths(collection, options), options), completed
    )


def load_together(sources: Sequence[str | Path], options: Options) -> Collection:
    """The documents of all sources in one collection, with their source as `species`.

    The sources' own alignments, graphs, trees and labels are left out.
    """
    if options.aligned:
        raise InputError("separate sources share no columns; leave out --aligned or --together")
    builder, size, parts = TextBuilder(), 0, []
    for source in sources:
        part = _open(source, replace(options, label_by_file=False))[0]
        part = orient_paths(part, options) if part.graph else part
        size += part.letter_count
        check_size(f"{part.name} with the sources before it", size, options.max_size)
        for i in range(part.d):
            builder.add(part.text.document(i))
        parts.append((part.name, part.names, part.notes, part.provenance))
    titles, names, notes, provenances = zip(*parts, strict=True)
    provenance: dict[str, Any] = {"sources": dict(zip(map(str, sources), provenances, strict=True))}
    provenance["files"] = {
        f"{title}/{file}": checksum
        for title, own in zip(titles, provenances, strict=True)
        for file, checksum in own.get("files", {}).items()
    }
    if credits := dict.fromkeys(p["credit"] for p in provenances if "credit" in p):
        provenance["credit"] = ". ".join(credits)
    collection = CollectionData(
        "+".join(titles if len(titles) <= 3 else [titles[0], f"{len(titles) - 1}-more"]),
        tuple(chain(*names)),
        builder.text(),
        notes=tuple(chain(*notes)),
        provenance=provenance,
        labels={"species": np.repeat(np.arange(len(names)), list(map(len, names)))},
    )
    sources_of_name = Counter(chain(*map(dict.fromkeys, names)))
    if shared := [name for name, times in sources_of_name.items() if times > 1]:
        collection = collection.with_notes(f"several sources have the names {quoted_few(shared)}")
    return _apply_options(collection, options)


def known_size(source: str | Path, options: Options) -> tuple[int, int] | None:
    """A generator's n, and how many of its letters surely repeat nothing, without running it.

    Where insertions and deletions have a say, n is an expectation. Other sources give None.
    """
    if not is_generator(source):
        return None
    generator, strands = parse(str(source), options), 2 if options.strands == "both" else 1
    length, d = generator.shape()
    return (length + 1) * d * strands, generator.random_letters() * strands


def is_generator(source: str | Path) -> bool:
    """Whether a source is a generator's spec."""
    return isinstance(source, str) and source.partition(":")[0] in GENERATORS


def _note_unused_vcf_flags(collection: CollectionData, options: Options) -> CollectionData:
    """This is only a note, since one command may name a VCF among other sources."""
    if (options.reference or options.haplotype) and "reference" not in collection.provenance:
        return collection.with_notes(
            f"{collection.name}: is no VCF, so --reference and --haplotype are ignored for it"
        )
    return collection


def _apply_options(collection: CollectionData, options: Options) -> Collection:
    if options.label_column and not options.labels:
        raise InputError(f"{collection.name}: --label-column needs a table; give --labels FILE")
    collection = _in_requested_order(
        handle_ambiguous(annotate(collection, options), options), options
    )
    if options.strands == "both":
        collection = with_both_strands(collection, options)
    return as_collection(replace(collection, subsets=options.subsets))


def _open(source: str | Path, options: Options) -> tuple[CollectionData, Options]:
    if options.separator is not None:
        options = replace(options, document="bytes")
    if isinstance(source, str) and source in DATASETS:
        return open_dataset(source, options)
    if is_generator(source):
        if options.label_by_file or options.document not in (None, "record"):
            raise InputError(
                f"{source}: a generator has no files for --label-by-file, --document or "
                "--separator; leave that out"
            )
        collection = generate(str(source), options)
        if options.aligned is False:
            collection = replace(collection, alignment=None)
        return collection, options
    if source == "-" or os.path.lexists(source):
        return read_path(Path(source), options), options
    remedy = suggest_name(str(source).partition(":")[0], [*GENERATORS, *DATASETS])
    if os.sep in str(source) or not remedy.endswith("?"):
        remedy = suggest_path(Path(source))
    if not remedy.endswith("?"):
        remedy += ", or see `tagbench datasets`"
    raise InputError(f"{quoted(str(source), 200)} is no file, dataset or generator; {remedy}")


def _in_requested_order(collection: CollectionData, options: Options) -> CollectionData:
    if options.order == "random":
        return collection.select(RandomStream(options.seed, "order").shuffle(collection.d))
    if options.order == "tree":
        if collection.leaves is None:
            raise InputError(f"{collection.name}: --order tree needs a tree; give --tree")
        return collection.select(np.argsort(collection.leaves, kind="stable"))
    return collection
