"""Options that several verbs take."""

from typing import Annotated, Any, Literal

from typer import Context, Option

Array = Annotated[
    list[str] | None,
    Option("--array", metavar="NAME", help="Repeatable. Default: all that the dataset supports."),
]
Plugin = Annotated[
    list[str] | None, Option("--plugin", metavar="FILE.py", help="A file of codecs or tags.")
]
Unit = Annotated[
    Literal["bits-per-symbol", "bits-per-run", "bytes"], Option(help="Of sizes in tables.")
]
Tree = Annotated[
    str | None, Option(metavar="FILE|infer", help="A Newick or NEXUS tree, for `phylo`.")
]
Labels = Annotated[str | None, Option(metavar="FILE", help="A CSV or TSV table, for `species`.")]
LabelColumn = Annotated[
    list[str] | None, Option(metavar="NAME", help="The table's column; several give several tags.")
]
LabelRegex = Annotated[str | None, Option(metavar="REGEX", help="Take labels from the headers.")]
LabelByFile = Annotated[
    bool | None, Option("--label-by-file", help="Label a folder's records by their file.")
]
Aligned = Annotated[
    bool | None, Option("--aligned/--unaligned", help="Default: aligned if rows are equally long.")
]
Document = Annotated[
    Literal["record", "file", "bytes"] | None, Option(help="What makes one document.")
]
Unmatched = Annotated[
    Literal["stop", "drop", "keep"] | None, Option(help="For documents with no leaf or label.")
]
Order = Annotated[Literal["input", "tree", "random"] | None, Option(help="Of the documents.")]
Strands = Annotated[Literal["forward", "both"] | None, Option(help="Add reverse complements.")]
Terminators = Annotated[
    Literal["shared", "distinct"] | None, Option(help="One $ for all documents, or one each.")
]
TagPosition = Annotated[Literal["suffix", "bwt"] | None, Option(help="Tag SA[i], or SA[i] - 1.")]
Seed = Annotated[int | None, Option(metavar="N", help="For generators, subsets and shuffles.")]
MaxSize = Annotated[
    str | None, Option(metavar="SIZE", help="Raise the limit on input, after decompression.")
]


def settings(context: Context) -> dict[str, Any]:
    """The options that were given and that are keys of a suite too."""
    from tagbench.grid.keys import SUITE_KEYS, parse_size

    given = {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in context.params.items()
        if key in SUITE_KEYS and value not in (None, (), [])
    }
    if "max_size" in given:
        given["max_size"] = parse_size(context.params["max_size"], "--max-size")
    if "docs" in given:
        words = [word.strip() for word in context.params["docs"].split(",")]
        given["docs"] = [int(word) if word.isdecimal() else word for word in words]
    return given
