"""How a source becomes a collection. Field names are also CLI flags and suite keys."""

import math
import os
import re
from dataclasses import dataclass
from typing import Literal, get_args

import psutil

from tagbench.datasets.errors import InputError, quoted
from tagbench.messages.byte_sizes import format_bytes
from tagbench.messages.suggestions import suggest_name
from tagbench.messages.ulimit import address_space_bytes, ulimit_note

Document = Literal["record", "file", "bytes"]
Unmatched = Literal["stop", "drop", "keep"]
Order = Literal["input", "tree", "random"]
Strands = Literal["forward", "both"]
Ambiguous = Literal["keep", "drop", "last"]
Subsets = Literal["random", "first"]

_SEPARATORS = {"newline": 10, "nul": 0}
_CHOICES = {
    "document": Document,
    "unmatched": Unmatched,
    "order": Order,
    "strands": Strands,
    "ambiguous": Ambiguous,
    "subsets": Subsets,
}


@dataclass(frozen=True)
class Options:
    """How `load` reads a source. Each field is also a flag and a key of suite files.

    None leaves a choice to the input's content, or to its catalogue entry.

    Parameters
    ----------
    tree
        A Newick or NEXUS file, or "infer" to build a tree from the alignment.
    labels
        A table with a row for each document.
    label_column
        The table's columns that hold labels. Each gives one tag.
    label_regex
        A regular expression that takes labels from the documents' headers.
    label_by_file
        Whether each document's label is the file that it came from.
    aligned
        Whether the records are the rows of an alignment.
    document
        What one document is: a "record", the joined records of a "file", or a file's "bytes".
    unmatched
        What happens if documents have no leaf or label: "stop" (the default), "drop" or "keep".
    order
        The order of the documents: "input", "tree" or "random".
    strands
        "forward", or "both" to follow each sequence with its reverse complement.
    seed
        The seed of generators and of the random order.
    max_size
        The most bytes that the input may have after decompression, and the most letters that a
        VCF, a graph or a generator may give.
    name_column
        The table's column that holds the documents' names, by its title or its number from 1.
    ambiguous
        For letters other than A, C, G and T: "keep" them, "drop" them, or make them an N that
        sorts "last".
    orient
        Whether to reverse-complement a graph's paths that lie mostly on the reverse strand.
    reference
        The sequences that a VCF's variants apply to.
    haplotype
        The one haplotype to take of each sample in a VCF, counted from 1.
    separator
        The byte at which each file's bytes are split into documents: "newline", "nul" or a number.
    subsets
        Which documents `Collection.subset` takes: "random" ones, or the input's "first".

    Raises
    ------
    InputError
        If a value has the wrong type, or is none of its choices.

    Examples
    --------
    >>> from tagbench.datasets import load
    >>> load("toy", Options(strands="both")).d
    10
    """

    tree: str | None = None
    labels: str | None = None
    label_column: tuple[str, ...] = ()
    label_regex: str | None = None
    label_by_file: bool = False
    aligned: bool | None = None
    document: Document | None = None
    unmatched: Unmatched | None = None
    order: Order = "input"
    strands: Strands = "forward"
    seed: int = 0
    max_size: int = 32 << 30
    name_column: str | None = None
    ambiguous: Ambiguous = "keep"
    orient: bool = False
    reference: str | None = None
    haplotype: int | None = None
    separator: str | int | None = None
    subsets: Subsets = "random"

    def __post_init__(self) -> None:
        self._accept_other_spellings()
        for field in ("tree", "labels", "label_regex", "name_column", "reference"):
            value = getattr(self, field)
            _check(value is None or (isinstance(value, str) and value != ""), field, value, "text")
        columns = self.label_column
        are_names = isinstance(columns, tuple) and all(isinstance(c, str) for c in columns)
        _check(are_names, "label_column", columns, "column names")
        for field in ("label_by_file", "aligned", "orient"):
            value = getattr(self, field)
            _check(value is None or isinstance(value, bool), field, value, "true or false")
        for field, least in (("seed", 0), ("max_size", 1)):
            value = getattr(self, field)
            _check(type(value) is int and value >= least, field, value, f"an integer from {least}")
        is_number = type(self.haplotype) is int and self.haplotype >= 1
        _check(
            self.haplotype is None or is_number, "haplotype", self.haplotype, "an integer from 1"
        )
        for field, literal in _CHOICES.items():
            value, choices = getattr(self, field), get_args(literal)
            if value not in choices and value != getattr(Options, field):
                raise InputError(
                    f"--{field}: no choice {value!r}; {suggest_name(str(value), choices)}"
                )
        if separator_byte(self) and self.document not in (None, "bytes"):
            raise InputError(
                f"--separator splits a file's bytes; leave out --document {self.document}"
            )
        try:
            re.compile(self.label_regex or "")
        except re.error as error:
            raise InputError(
                f"--label-regex {quoted(self.label_regex or '')} is no regular expression: {error}"
            ) from None

    def _accept_other_spellings(self) -> None:
        """Suite files give lists or one name for a tuple, and Python callers give paths."""
        for field in ("tree", "labels", "reference"):
            if isinstance(path := getattr(self, field), os.PathLike):
                object.__setattr__(self, field, os.fspath(path))
        columns: object = self.label_column
        if isinstance(columns, str | list):
            as_tuple = (columns,) if isinstance(columns, str) else tuple(columns)
            object.__setattr__(self, "label_column", as_tuple)


def separator_byte(options: Options) -> bytes:
    """The byte that separates documents, or no byte. Raises InputError if it names none."""
    if (given := options.separator) is None:
        return b""
    number = int(text) if re.fullmatch(r"[0-9]{1,3}", text := str(given)) else 256
    number = _SEPARATORS.get(text, number)
    _check(number < 256, "separator", given, "newline, nul or a byte's number from 0 to 255")
    return bytes([number])


def _check(valid: bool, field: str, value: object, wanted: str) -> None:
    if not valid:
        raise InputError(f"--{field.replace('_', '-')} takes {wanted}, not {value!r}")


def check_size(what: str, size: int, max_size: int) -> None:
    if size > max_size:
        raise InputError(f"{what} passes the size limit of {max_size:,} bytes; raise --max-size")


def check_memory(needed: int, what: str = "it") -> None:
    limit = min(psutil.virtual_memory().total, address_space_bytes() or math.inf)
    if needed > limit:
        raise InputError(
            f"generating {what} takes about {format_bytes(needed)}, and there is only "
            f"{format_bytes(limit)} of memory{ulimit_note()}; make it smaller"
        )
