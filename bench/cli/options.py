"""Options that several commands take."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from typer import Context, Option

T = TypeVar("T")

Array = Annotated[
    list[str] | None,
    Option(
        "--array",
        metavar="NAME",
        help="An array to use. Repeatable. Default: all that the dataset supports.",
    ),
]
Plugin = Annotated[
    list[str] | None,
    Option(
        "--plugin", metavar="FILE.py", help="A Python file that defines codecs or tags. Repeatable."
    ),
]
Together = Annotated[
    bool, Option("--together", help="Make one collection of all SOURCEs, labelled by source.")
]
_INPUT = {
    "tree": Annotated[
        list[str] | None,
        Option(
            metavar="FILE|infer",
            help="A Newick or NEXUS tree, for the `phylo` array. Give one, or one for each SOURCE.",
        ),
    ],
    "labels": Annotated[
        list[str] | None,
        Option(
            metavar="FILE",
            help="A CSV or TSV table, for the `species` array. Give one, or one for each SOURCE.",
        ),
    ],
    "label_column": Annotated[
        list[str] | None,
        Option(
            metavar="NAME", help="The table's column of labels. Repeatable, for an array from each."
        ),
    ],
    "name_column": Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The table's column of document names. Default: the one that matches most.",
        ),
    ],
    "label_regex": Annotated[
        str | None,
        Option(metavar="REGEX", help="Label each document with what REGEX finds in its header."),
    ],
    "label_by_file": Annotated[
        bool | None, Option("--label-by-file", help="Label a folder's records by their file.")
    ],
    "aligned": Annotated[
        bool | None,
        Option(
            "--aligned/--unaligned",
            help="Whether the input is an alignment. Default: yes, if its rows are equally long.",
        ),
    ],
    "document": Annotated[
        Literal["record", "file", "bytes"] | None, Option(help="What makes one document.")
    ],
    "separator": Annotated[
        str | None,
        Option(
            metavar="newline|nul|N", help="Split each file's bytes into documents at this byte."
        ),
    ],
    "unmatched": Annotated[
        Literal["stop", "drop", "keep"] | None,
        Option(help="What to do with a document that has no leaf or label."),
    ],
    "reference": Annotated[
        list[str] | None, Option(metavar="FILE", help="The reference FASTA of a VCF.")
    ],
    "haplotype": Annotated[
        int | None,
        Option(metavar="N", help="Keep only the N-th haplotype of each sample in a VCF."),
    ],
    "ambiguous": Annotated[
        Literal["keep", "drop", "last"] | None,
        Option(
            help="Keep DNA letters other than A, C, G and T, drop them, or sort them last as N."
        ),
    ],
    "orient": Annotated[
        bool | None,
        Option("--orient", help="Reverse-complement a graph's paths that run mostly backwards."),
    ],
    "order": Annotated[
        Literal["input", "tree", "random"] | None,
        Option(help="The order of the documents in the text."),
    ],
    "strands": Annotated[
        Literal["forward", "both"] | None,
        Option(help="With both, each document is followed by its reverse complement."),
    ],
    "terminators": Annotated[
        Literal["shared", "distinct"] | None,
        Option(help="End all documents with the same $, or each with its own."),
    ],
    "tag_position": Annotated[
        Literal["suffix", "bwt"] | None,
        Option(
            help="Which position row i tags: its suffix's, SA[i], or its BWT letter's, SA[i] - 1."
        ),
    ],
    "build": Annotated[
        Literal["auto", "sort", "parse"] | None,
        Option(
            help="Sort all suffixes, or stream the arrays from a prefix-free parse. Default: auto."
        ),
    ],
    "seed": Annotated[
        int | None,
        Option(
            metavar="N", help="The seed of generators, subsets, shuffles and patterns. Default: 0."
        ),
    ],
    "max_size": Annotated[
        str | None,
        Option(
            metavar="SIZE", help="The largest input to accept, after decompression. Default: 32G."
        ),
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
    from tagbench.grid.suites.settings import SUITE_KEYS, parse_size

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
