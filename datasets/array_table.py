"""The built-in arrays. Every list of them comes from this table, which needs no numba."""

from typing import Literal, NamedTuple

Query = Literal["values", "distinct", "extremes"]


class BuiltInArray(NamedTuple):
    """What the rest of tagbench must know about an array."""

    # The sorted suffixes themselves, or a tag: of each position, or constant inside a document.
    describes: Literal["suffix", "position", "document"]
    query: Query  # what an index asks of it
    needs: str = ""  # the input without which a dataset lacks it
    # Whether no label or user's tag may take its name. A new array must leave this false, since
    # users' files may have the name already.
    is_reserved: bool = True


_ALIGNMENT = "an alignment (rows of equal length in one file)"
_GRAPH = "a GFA graph or an alignment"
_LABELS = "labels: give --labels, --label-regex or --label-by-file"
_TREE = "a tree: give --tree FILE, or --tree infer for an alignment"

ARRAYS = {
    "bwt": BuiltInArray("suffix", "values"),
    "sa": BuiltInArray("suffix", "values"),
    "lcp": BuiltInArray("suffix", "extremes"),
    "da": BuiltInArray("document", "distinct"),
    "ilcp": BuiltInArray("suffix", "extremes"),
    "ilcp_max": BuiltInArray("suffix", "extremes"),
    "lcp_end": BuiltInArray("suffix", "distinct"),
    "column": BuiltInArray("position", "distinct", _ALIGNMENT),
    "vertex": BuiltInArray("position", "distinct", _GRAPH),
    "graph_pos": BuiltInArray("position", "distinct", _GRAPH),
    "species": BuiltInArray("document", "distinct", _LABELS, is_reserved=False),
    "phylo": BuiltInArray("document", "extremes", _TREE),
    "page": BuiltInArray("document", "distinct", "a MediaWiki dump", is_reserved=False),
}
OF_THE_SUFFIX = tuple(name for name, array in ARRAYS.items() if array.describes == "suffix")
POSITIONAL = tuple(name for name, array in ARRAYS.items() if array.describes == "position")
RESERVED = tuple(name for name, array in ARRAYS.items() if array.is_reserved)


def usual_query(array: str) -> Query:
    """The query that an index asks of an array, which may also be a label or a user's tag."""
    return ARRAYS[array].query if array in ARRAYS else "distinct"
