"""Attaches labels and a tree to a collection, and handles the documents that they miss."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets.annotations.name_forms import groups
from tagbench.datasets.annotations.name_matching import NameMatcher
from tagbench.datasets.annotations.tables import read_labels
from tagbench.datasets.annotations.tree_inference import METHOD, infer_leaves
from tagbench.datasets.annotations.trees import read_leaves
from tagbench.datasets.array_table import RESERVED
from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import InputError, count_of, quoted, quoted_few
from tagbench.datasets.formats.file_names import stem
from tagbench.datasets.formats.opening import files
from tagbench.datasets.labels import number_labels
from tagbench.datasets.options import Options


class _Unmatched(NamedTuple):
    documents: NDArray[np.bool_]
    hint: str = ""


def annotate(collection: CollectionData, options: Options) -> CollectionData:
    if options.name_column and not options.labels:
        raise InputError(f"{collection.name}: --name-column needs a table; give --labels FILE")
    matcher = NameMatcher(collection.names, collection.provenance.get("files", ()))
    unmatched: dict[str, _Unmatched] = {}  # by what the documents lack
    collection = _with_labels(collection, matcher, options, unmatched)
    if options.tree not in (None, "infer"):
        collection = _with_tree(collection, matcher, options, unmatched)
    collection = _handle_unmatched(collection, options, unmatched)
    if options.tree == "infer":
        collection = replace(collection, leaves=infer_leaves(collection))
        collection = collection.with_provenance(tree="inferred", tree_method=METHOD)
        collection = collection.with_notes(f"the tree was inferred from the alignment ({METHOD})")
    return collection


def _read_and_record(
    collection: CollectionData, path: str, options: Options
) -> tuple[CollectionData, files.WholeFile]:
    file = files.read_whole(Path(path), options.max_size)
    checksums = collection.provenance.get("files", {}) | {file.path.name: file.sha256}
    return collection.with_provenance(files=checksums), file


def _with_labels(
    collection: CollectionData,
    matcher: NameMatcher,
    options: Options,
    unmatched: dict[str, _Unmatched],
) -> CollectionData:
    columns: list[tuple[str, str, list[str]]] = []  # title, source and each document's label
    hints: dict[str, str] = {}  # by source
    if options.labels:
        collection, file = _read_and_record(collection, options.labels, options)
        table, notes, hint = read_labels(
            file, matcher, options.label_column, options.name_column, collection.has_shared_table
        )
        columns += [(t, f"column {quoted(t)} of {file.path.name}", c) for t, c in table.items()]
        hints = {source: hint for _, source, _ in columns}
        collection = collection.with_notes(*notes)
    if options.label_regex:
        captured = _regex_labels(re.compile(options.label_regex), collection.names)
        columns += [(title, "--label-regex", labels) for title, labels in captured.items()]

    titled = []
    for title, source, labels in columns:
        codes, notes = number_labels(source, labels)
        titled.append((title, codes))
        missed = np.array([not label for label in labels])
        unmatched[f"label from {source}"] = _Unmatched(missed, hints.get(source, ""))
        collection = collection.with_notes(*notes)
    if options.label_by_file:
        titled.append(("file", collection.labels["species"]))
    if not titled:
        return collection
    names = _tag_names([title for title, _ in titled], [*RESERVED, *collection.format_tags])
    return replace(collection, labels={n: c for n, (_, c) in zip(names, titled, strict=True)})


def _regex_labels(pattern: re.Pattern[str], headers: Sequence[str]) -> dict[str, list[str]]:
    """Each named group is a label; without any, the groups together, or else the whole match."""
    matches = [pattern.search(header) for header in headers]
    if pattern.groupindex:
        return {name: [(m and m[name]) or "" for m in matches] for name in pattern.groupindex}
    parts = [(m.groups() or (m[0],)) if m else () for m in matches]
    return {"header": [" ".join(filter(None, groups)) for groups in parts]}


def _tag_names(titles: list[str], taken: list[str]) -> list[str]:
    """Names that are safe as file names and differ from each other and from those `taken`."""
    if len(titles) == 1:
        return ["species"]
    names: list[str] = []
    for title in titles:
        name = re.sub(r"\W+", "_", title.lower()).strip("_")[:40] or "label"
        while name in names or name in taken:
            name = f"label_{name}"
        names.append(name)
    return names


def _with_tree(
    collection: CollectionData,
    matcher: NameMatcher,
    options: Options,
    unmatched: dict[str, _Unmatched],
) -> CollectionData:
    sources = [stem(name) for name in collection.provenance.get("files", ())]
    collection, file = _read_and_record(collection, options.tree or "", options)
    leaves, notes = read_leaves(file)
    matches = matcher.match(leaves)
    owners: dict[int, str] = {}
    for name, places in zip(collection.names, matches.places, strict=True):
        if len(places) > 1:
            raise InputError(
                f"{file.path}: {len(places)} leaves match {quoted(name)}; give each its own name"
            )
        if not places or groups(name):  # the parts of one path or sample share its leaf
            continue
        if places[0] in owners:
            raise InputError(
                f"{file.path}: leaf {quoted(leaves[places[0]])} matches two documents "
                f"({quoted_few([owners[places[0]], name])}); give each its own name"
            )
        owners[places[0]] = name
    if not any(matches.places):
        remedy = "use the same names in both"
        if options.document in (None, "record") and any(NameMatcher(sources).match(leaves).places):
            remedy = "the leaves are named after files, so give --document file"
        elif hint := matches.hint("leaves"):
            remedy = f"{hint}; {remedy}"
        raise InputError(
            f"{file.path}: no leaf ({quoted_few(leaves)}) matches a document "
            f"({quoted_few(collection.names)}); {remedy}"
        )
    notes += [f"{file.path.name}: {note}" for note in matches.notes("leaf", "leaves")]
    # Documents with no leaf, if they are kept, follow the last leaf in input order.
    ranks = np.array([at[0] if at else len(leaves) + i for i, at in enumerate(matches.places)])
    unmatched[f"leaf in {file.path.name}"] = _Unmatched(
        ranks >= len(leaves), matches.hint("leaves")
    )
    return replace(collection, leaves=ranks).with_provenance(tree="file").with_notes(*notes)


def _handle_unmatched(
    collection: CollectionData, options: Options, unmatched: dict[str, _Unmatched]
) -> CollectionData:
    matched = np.ones(collection.d, bool)
    for lacking, (missed, hint) in unmatched.items():
        if not (names := [collection.names[i] for i in np.flatnonzero(missed)]):
            continue
        which = f"{len(names):,} of {count_of(collection.d, 'document')} with no {lacking}"
        which += f" ({quoted_few(names)})"
        if options.unmatched == "drop":
            collection = collection.with_notes(f"dropped {which}")
            matched &= ~missed
        elif options.unmatched == "keep":
            fate = "follow the last leaf" if lacking.startswith("leaf") else "share one more label"
            collection = collection.with_notes(f"kept {which}; they {fate}")
        else:
            remedy = "correct the names, or give --unmatched drop or --unmatched keep"
            parts = [f"{collection.name}: found {which}", hint, remedy]
            raise InputError("; ".join(filter(None, parts)))
    if not matched.any():
        raise InputError(f"{collection.name}: --unmatched drop leaves no document; check the names")
    return collection.select(np.flatnonzero(matched))
