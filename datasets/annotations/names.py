"""Match documents to the names that a tree or a table gives them."""

import re
import unicodedata
from collections.abc import Sequence


def spellings(header: str) -> list[str]:
    """The keys under which a document is looked up, the most exact first."""
    first_word = header.split(maxsplit=1)[0] if header.strip() else ""
    exact = [header, _loose(header), _loose(first_word)]
    return exact + [key.casefold() for key in exact[1:]]


def match(documents: Sequence[list[str]], names: Sequence[str]) -> list[list[int]]:
    """For each document's `spellings`, the places in `names` of its most exact match."""
    exact: dict[str, list[int]] = {}
    loose: dict[str, list[int]] = {}
    folded: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        if key := _loose(name):
            exact.setdefault(name, []).append(place)
            loose.setdefault(key, []).append(place)
            folded.setdefault(key.casefold(), []).append(place)
    found = [
        exact.get(header) or exact.get(whole) or loose.get(whole) or loose.get(first) or []
        for header, whole, first, _, _ in documents
    ]
    # Letter case is overlooked last, and never to take a name that another document spells.
    taken = {place for places in found for place in places}
    return [
        places
        or [p for p in folded.get(whole) or folded.get(first) or [] if p not in taken]
        or next(filter(None, map(loose.get, samples_of(header))), [])
        for places, (header, _, _, whole, first) in zip(found, documents, strict=True)
    ]


def samples_of(header: str) -> list[str]:
    """The haplotype and the sample of a PanSN name, `sample#1#contig`."""
    parts = re.match(r"(([^#]+)#[0-9]+)(#|$)", header)
    return [_loose(parts[1]), _loose(parts[2])] if parts else []


def _loose(name: str) -> str:
    return "_".join(unicodedata.normalize("NFC", name).split())
