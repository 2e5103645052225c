"""A distance tree from an alignment: UPGMA on p-distances."""

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets.alignment import Alignment
from tagbench.datasets.alphabet import NUCLEOTIDES
from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import InputError

METHOD = "UPGMA on p-distances"
MAX_DOCUMENTS = 20_000  # the distances take about 16 bytes for each of d^2 pairs
MAX_CELLS = 1 << 32  # the rows are held twice, at a byte a cell

_BLOCK = 2048  # columns at a time; counts this small are exact in float32, on any BLAS


def infer_leaves(collection: CollectionData) -> NDArray[np.int64]:
    """Each document's left-to-right rank in the tree."""
    # A document that joins several copies of a period is longer than a row.
    if not collection.alignment or collection.lengths.max() > collection.alignment.width:
        raise InputError(f"{collection.name}: --tree infer needs an alignment; give --tree FILE")
    if collection.d > MAX_DOCUMENTS:
        raise InputError(
            f"{collection.name}: --tree infer takes at most {MAX_DOCUMENTS:,} documents, "
            f"not {collection.d:,}; give --tree FILE"
        )
    if (cells := collection.d * collection.alignment.width) > MAX_CELLS:
        raise InputError(
            f"{collection.name}: --tree infer takes an alignment of at most {MAX_CELLS:,} cells, "
            f"not {cells:,}; give --tree FILE"
        )
    if collection.d == 1:
        return np.zeros(1, np.int64)
    from scipy.cluster.hierarchy import leaves_list, linkage  # slow to import

    rows = [collection.text.document(i) for i in range(collection.d)]
    distances = p_distances(collection.alignment, rows)
    return np.argsort(leaves_list(linkage(distances, "average")))


def p_distances(alignment: Alignment, rows: list[NDArray[np.uint8]]) -> NDArray[np.float64]:
    """For each pair, condensed: the share of differences among the columns where both rows have a
    definite letter, or 1 if there is no such column."""
    from scipy.spatial.distance import squareform

    is_nucleic = not any(row.tobytes().translate(None, NUCLEOTIDES) for row in rows)
    definite = np.zeros(256, np.uint8)
    letters = list(b"ACGTU" if is_nucleic else b"ACDEFGHIKLMNOPQRSTUVWY")
    definite[letters] = letters
    cells = np.zeros((len(rows), alignment.width), np.uint8)
    for i, row in enumerate(rows):
        cells[i, alignment.mask(i)] = definite[row]

    shared = np.zeros((len(rows), len(rows)), np.int32)
    different = np.zeros_like(shared)
    for start in range(0, alignment.width, _BLOCK):
        block = cells[:, start : start + _BLOCK]
        shared += _shared_marks(block > 0)
        varying = block[:, ((block > 0) & (block != block.max(axis=0))).any(axis=0)]
        different += _shared_marks(varying > 0)
        for letter in letters:
            is_letter = varying == letter
            different -= _shared_marks(is_letter[:, is_letter.any(axis=0)])
    compared = squareform(shared, checks=False)
    shares = squareform(different, checks=False) / np.maximum(compared, 1)
    return np.where(compared > 0, shares, 1.0)


def _shared_marks(marks: NDArray[np.bool_]) -> NDArray[np.int32]:
    """For each two rows, the number of columns that both mark."""
    numbers = marks.astype(np.float32)
    return (numbers @ numbers.T).astype(np.int32)
