"""Options that several verbs take."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from typer import Context, Option

T = TypeVar("T")

Array = Annotated[
    list[str] | None,
    Option("--array", metavar="NAME", help="Repeatable. Default: all that the dataset supports."),
]
Plugin = Annotated[
    list[str] | None, Option("--plugin", metavar="FILE.py", help="A file of codecs or tags.")
]
Together = Annotated[
    bool, Option("--together", help="Make one collection of all SOURCEs, labelled by source.")
]
Unit = Annotated[
    Literal["bits-per-symbol", "bits-per-run", "bytes"], Option(help="Of sizes in tables.")
]
_INPUT = {
    "tree": Annotated[
        list[str] | None,
        Option(
            metavar="FILE|infer", help="A Newick or NEXUS tree, for `phylo`; one, or one a SOURCE."
        ),
    ],
    "labels": Annotated[
        list[str] | None,
        Option(metavar="FILE", help="A CSV or TSV table, for `species`; likewise."),
    ],
    "label_column": Annotated[
        list[str] | None,
        Option(metavar="NAME", help="The table's column; several give several tags."),
    ],
    "name_column": Annotated[
        str | None,
        Option(metavar="NAME", help="The table's column of names. Default: told by content."),
    ],
    "label_regex": Annotated[
        str | None, Option(metavar="REGEX", help="Take labels from the headers.")
    ],
    "label_by_file": Annotated[
        bool | None, Option("--label-by-file", help="Label a folder's records by their file.")
    ],
    "aligned": Annotated[
        bool | None,
        Option("--aligned/--unaligned", help="Default: aligned if rows are equally long."),
    ],
    "document": Annotated[
        Literal["record", "file", "bytes"] | None, Option(help="What makes one document.")
    ],
    "unmatched": Annotated[
        Literal["stop", "drop", "keep"] | None, Option(help="For documents with no leaf or label.")
    ],
    "reference": Annotated[
        list[str] | None, Option(metavar="FILE", help="The FASTA that a VCF refers to.")
    ],
    "haplotype": Annotated[
        int | None, Option(metavar="N", help="Keep each sample's N-th, of a VCF.")
    ],
    "ambiguous": Annotated[
        Literal["keep", "drop", "last"] | None, Option(help="DNA letters other than A, C, G and T.")
    ],
    "orient": Annotated[bool | None, Option("--orient", help="Turn a graph's reversed paths.")],
    "order": Annotated[Literal["input", "tree", "random"] | None, Option(help="Of the documents.")],
    "strands": Annotated[
        Literal["forward", "both"] | None, Option(help="Add reverse complements.")
    ],
    "terminators": Annotated[
        Literal["shared", "distinct"] | None, Option(help="One $ for all documents, or one each.")
    ],
    "tag_position": Annotated[
        Literal["suffix", "bwt"] | None, Option(help="Tag SA[i], or SA[i] - 1.")
    ],
    "build": Annotated[
        Literal["auto", "sort", "parse"] | None,
        Option(help="Sort all suffixes, or stream from a parse."),
    ],
    "seed": Annotated[
        int | None, Option(metavar="N", help="For generators, subsets and shuffles.")
    ],
    "max_size": Annotated[
        str | None, Option(metavar="SIZE", help="Raise the limit on input, after decompression.")
    ],
}


def with_input_options(command: Callable[..., T]) -> Callable[..., T]:
    """Gives a command the flags for input and conventions, in place of its `**` parameter."""
    *own, _ = inspect.signature(command).parameters.values()
    kind = inspect.Parameter.KEYWORD_ONLY
    added = [inspect.Parameter(key, kind, default=None, annotation=_INPUT[key]) for key in _INPUT]
    vars(command)["__signature__"] = inspect.Signature([*own, *added])
    return command


def settings(context: Context) -> dict[str, Any]:
    """The options that were given and that are keys of a suite too."""
    from tagbench.grid.suites.keys import SUITE_KEYS, parse_size

    given = {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in context.params.items()
        if key in SUITE_KEYS and value not in (None, (), [])
    }
    if "max_size" in given:
        given["max_size"] = parse_size(context.params["max_size"], "--max-size")
    for key in given.keys() & {"docs", "patterns"}:
        words = [word.strip() for word in context.params[key].split(",")]
        given[key] = [int(word) if word.isdecimal() else word for word in words]
    return given
