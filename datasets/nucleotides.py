"""The conventions for DNA and RNA: which strands are taken, and the fate of ambiguous letters."""

from dataclasses import replace

import numpy as np

from tagbench.datasets.alphabet import NUCLEOTIDES, complements
from tagbench.datasets.collection import Collection
from tagbench.datasets.errors import InputError, count, quoted
from tagbench.datasets.options import Options, check_size
from tagbench.datasets.spans import Squeezed, merged, restrict, spans_of
from tagbench.datasets.text import Store

_RUN_OF_N = b"N" * 4


def oriented(collection: Collection, options: Options) -> Collection:
    """With --orient, turn the paths that have most of their letters in reversed steps."""
    if not (graph := collection._graph):
        idle = f"{collection.name}: is no graph, so --orient turns nothing"
        return collection._noting(*[idle] * options.orient)
    is_reversed = graph.reversed_walks(collection.lengths)
    which = f"{is_reversed.sum():,} of {count(collection.d, 'path')}"
    if not is_reversed.any():
        return collection
    if not options.orient:
        return collection._noting(
            f"{collection.name}: most letters of {which} are on the reverse strand, which can "
            "raise r; --orient turns them"
        )
    _require_nucleotides(collection, "--orient")
    text = collection._text.turn(is_reversed, complements(collection._text.alphabet))
    turned = Squeezed(
        graph.walks[i][::-1] ^ 1 if turn else graph.walks[i] for i, turn in enumerate(is_reversed)
    )
    collection = replace(collection, _text=text, _graph=replace(graph, walks=turned))
    return collection._noting(f"{collection.name}: turned {which}")


def disambiguated(collection: Collection, options: Options) -> Collection:
    """Keep, drop or sort last the letters other than A, C, G and T (or U, in RNA)."""
    alphabet = collection._text.alphabet
    if options.ambiguous == "keep":
        return collection._noting(*_runs_of_n(collection))
    _require_nucleotides(collection, f"--ambiguous {options.ambiguous}")
    ambiguous = NUCLEOTIDES.translate(None, b"ACGT" if b"T" in alphabet else b"ACGTU")
    if not set(ambiguous) & set(alphabet):
        return collection
    if options.ambiguous == "drop":
        return _without(collection, ambiguous)
    text = collection._text.translate(bytes.maketrans(ambiguous, b"N" * len(ambiguous)))
    return replace(collection, _text=text, _n_sorts_last=True)


def with_both_strands(collection: Collection, options: Options) -> Collection:
    letters = collection.n - collection.d
    check_size(f"{collection.name} on both strands", 2 * letters, options.max_size)
    _require_nucleotides(collection, "--strands both")
    documents = np.arange(2 * collection.d)
    text = collection._text.select(documents // 2)
    return replace(
        collection,
        names=tuple(name + mark for name in collection.names for mark in ("", " (reverse)")),
        lengths=text.lengths,
        _text=text.turn(documents % 2 == 1, complements(collection._text.alphabet)),
        _strands=2,
    )


def _require_nucleotides(collection: Collection, flag: str) -> None:
    if not collection._text.alphabet.translate(None, NUCLEOTIDES):
        return
    for i, name in enumerate(collection.names):
        if strangers := collection.document(i).tobytes().translate(None, NUCLEOTIDES):
            raise InputError(
                f"{collection.name}: {quoted(name)} holds {quoted(strangers[:1])}, which is not "
                f"DNA or RNA; leave out {flag}"
            )


def _runs_of_n(collection: Collection) -> list[str]:
    alphabet = collection._text.alphabet
    if b"N" not in alphabet or alphabet.translate(None, NUCLEOTIDES):
        return []
    unknown, has_run = 0, False
    for letters in map(collection.document, range(collection.d)):
        unknown += int(np.count_nonzero(letters == ord("N")))
        has_run = has_run or _RUN_OF_N in letters.tobytes()
    note = (
        f"{collection.name}: has runs of N, and {100 * unknown / collection.lengths.sum():.3g}% of "
        "its letters are N, which can inflate the tags' runs; see --ambiguous drop and last"
    )
    return [note] * has_run


def _without(collection: Collection, dropped: bytes) -> Collection:
    """The other letters keep their columns, and their places in a graph that was read."""
    is_definite = ~np.isin(np.arange(256), list(dropped))
    alignment, graph = collection._alignment, collection._graph
    store, kept, rows = Store(), Squeezed(), Squeezed()
    for i in range(collection.d):
        letters = collection.document(i)
        store.add(letters[mask := is_definite[letters]])
        kept.append(spans := spans_of(mask))
        if alignment:
            rows.append(merged(restrict(alignment.spans(i), spans)[0]))
    text = store.text()
    if not text.lengths.any():
        raise InputError(f"{collection.name}: --ambiguous drop leaves no letter; leave it out")
    lost = count(int((collection.lengths - text.lengths).sum()), "ambiguous letter")
    return replace(
        collection,
        lengths=text.lengths,
        _text=text,
        _alignment=replace(alignment, rows=rows) if alignment else None,
        _graph=replace(graph, kept=kept) if graph else None,
    )._noting(f"{collection.name}: dropped {lost}")
