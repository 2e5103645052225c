"""From a source and options to the finished collection."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from tagbench.datasets.alphabet import NUCLEOTIDES, complements
from tagbench.datasets.annotations.attaching import annotate
from tagbench.datasets.catalog.entries import DATASETS, open_dataset
from tagbench.datasets.collection import Collection
from tagbench.datasets.errors import InputError, nearest, quoted
from tagbench.datasets.formats.files import suggest_path
from tagbench.datasets.formats.sources import read_path
from tagbench.datasets.generators.specs import GENERATORS, generate
from tagbench.datasets.options import Options, check_size
from tagbench.datasets.randomness import Stream


def load(source: str | Path, options: Options = Options()) -> Collection:  # noqa: B008 - frozen
    """Read a file or a folder, open a catalogue name, or run a generator.

    A name means the catalogue's dataset even if a file has it too; write `./name` for the file.
    """
    collection, options = _open(source, options)
    if options.label_column and not options.labels:
        raise InputError(f"{collection.name}: --label-column needs a table; give --labels FILE")
    collection = _ordered(annotate(collection, options), options)
    return _with_both_strands(collection, options) if options.strands == "both" else collection


def _open(source: str | Path, options: Options) -> tuple[Collection, Options]:
    if isinstance(source, str) and source in DATASETS:
        return open_dataset(source, options)
    if isinstance(source, str) and source.partition(":")[0] in GENERATORS:
        if options.label_by_file or options.document not in (None, "record"):
            raise InputError(
                f"{source}: a generator has no files for --label-by-file or --document"
            )
        collection = generate(source, options)
        if options.aligned is False:
            collection = replace(collection, _alignment=None)
        return collection, options
    if source == "-" or os.path.lexists(source):
        return read_path(Path(source), options), options
    remedy = nearest(str(source).partition(":")[0], [*GENERATORS, *DATASETS])
    if os.sep in str(source) or not remedy.endswith("?"):
        remedy = suggest_path(Path(source))
    if not remedy.endswith("?"):
        remedy += ", or see `tagbench datasets`"
    raise InputError(f"{quoted(str(source), 200)} is no file, dataset or generator; {remedy}")


def _ordered(collection: Collection, options: Options) -> Collection:
    if options.order == "random":
        return collection._select(Stream(options.seed, "order").shuffle(collection.d))
    if options.order == "tree":
        if collection._leaves is None:
            raise InputError(f"{collection.name}: --order tree needs a tree; give --tree")
        return collection._select(np.argsort(collection._leaves))
    return collection


def _with_both_strands(collection: Collection, options: Options) -> Collection:
    letters = collection.n - collection.d
    check_size(f"{collection.name} on both strands", 2 * letters, options.max_size)
    if collection._text.alphabet.translate(None, NUCLEOTIDES):
        for i, name in enumerate(collection.names):
            if strangers := collection.document(i).tobytes().translate(None, NUCLEOTIDES):
                raise InputError(
                    f"{collection.name}: {quoted(name)} holds {quoted(strangers[:1])}, which is "
                    "not DNA or RNA and has no complement; leave out --strands both"
                )
    documents = np.arange(2 * collection.d)
    text = collection._text.select(documents // 2)
    return replace(
        collection,
        names=tuple(name + mark for name in collection.names for mark in ("", " (reverse)")),
        _text=text.turn(documents % 2 == 1, complements(collection._text.alphabet)),
        lengths=text.lengths,
        _strands=2,
    )
