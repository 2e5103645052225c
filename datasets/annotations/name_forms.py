"""The ways in which tools rewrite names.

A function that returns a string gives a key, under which several spellings are equal. One that
returns a list gives the forms that a name may have taken, if any.
"""

import re
import unicodedata
from collections.abc import Container

from tagbench.datasets.formats.file_names import is_sequence_name, stem

PHYLIP_WIDTH = 10

_SPECIAL = re.compile(r"[^A-Za-z0-9]")
_VERSIONED = re.compile(r"([A-Za-z][^.]*\d)\.\d{1,3}")
_ACCESSION = re.compile(r"(([A-Z]{1,6}_?[A-Z]*\d{5,})(?:\.\d+)?)[\s_|]")
_RANGE = re.compile(r"(?:[ :/]\d+-\d+|\[\d+(?:-\d+)?\])$")
_PANSN = re.compile(r"([^#\s]+)(#\d+(?=#|$))?(#[^#\s]+)?(#\d+)?")


def underscored(name: str) -> str:
    return "_".join(unicodedata.normalize("NFC", name).split())


def caseless(name: str) -> str:
    return underscored(name).casefold()


def masked(name: str) -> str:
    """With `_` for each special character, as IQ-TREE writes it."""
    key = _SPECIAL.sub("_", underscored(name))
    return key if key.strip("_") else ""


def blurred(name: str) -> str:
    """`masked`, in any case and with any number of `_`. A last + or - is kept, as in CD4+."""
    return re.sub("__+", "_", masked(name.strip("()[]'\"._| "))).lower()


def are_compatible(one: str, other: str) -> bool:
    """Special characters get lost, but do not turn into others: CD4+ is not CD4-."""
    fewer, more = sorted((re.sub(r"[a-z0-9_#]", "", caseless(n)) for n in (one, other)), key=len)
    rest = iter(more)
    return all(character in rest for character in fewer)


def without_marks(name: str) -> str:
    """Without MAFFT's mark of a reversed sequence, or the line end of a wrapped tree."""
    return name.replace("\n", "").removeprefix("_R_")


def whole(name: str) -> list[str]:
    return [name]


def first_word(name: str) -> list[str]:
    return name.split(maxsplit=1)[:1]


def whole_or_first_word(name: str) -> list[str]:
    return [name, *first_word(name)]


def unversioned(name: str) -> list[str]:
    return [found[1] for word in first_word(name) if (found := _VERSIONED.fullmatch(word))]


def accession(name: str) -> list[str]:
    """The accession that a longer name starts with, with its version and without."""
    return list(found.groups()) if (found := _ACCESSION.match(name)) else []


def truncated(name: str) -> list[str]:
    return [name[:PHYLIP_WIDTH]] if len(name) > PHYLIP_WIDTH else []


def path(name: str) -> list[str]:
    """What a fragment such as `chr1:10-20`, or vg's `sample#1#chr1#10`, was cut from."""
    rest = _RANGE.sub("", name)
    if (parts := _pansn(rest)) and all(parts.groups()):
        return [parts[1] + parts[2] + parts[3]]
    return [rest] if rest != name else []


def haplotype(name: str) -> list[str]:
    return [parts[1] + parts[2]] if (parts := _pansn(name)) and parts[2] else []


def sample(name: str) -> list[str]:
    return [parts[1]] if (parts := _pansn(name)) else []


def groups(name: str) -> list[str]:
    """The path, the haplotype and the sample that a name is a part of."""
    return path(name) + haplotype(name) + sample(name)


def _pansn(name: str) -> re.Match[str] | None:
    """`sample#haplotype#contig`, of which one of the last two may be missing."""
    parts = _PANSN.match(name) if "#" in name else None
    return parts if parts and (parts[2] or parts[3]) else None


def without_extension(name: str, files: Container[str]) -> list[str]:
    """`files` are the names of the input's files, which may have any extension."""
    is_file = name.rpartition("/")[2] in files or is_sequence_name(name)
    return [stem(name) if is_file else name]


def without_folders(name: str, files: Container[str], stems: Container[str]) -> list[str]:
    """A file's path with no extension, and with ever fewer of its folders."""
    (short,) = without_extension(name, files)
    parts = re.split(r"[/\\]", short)
    is_file = short != name or parts[-1] in stems
    return ["/".join(parts[i:]) for i in range(len(parts))] if is_file else []
