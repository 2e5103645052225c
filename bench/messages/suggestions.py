"""Suggests the name that a user meant."""

import difflib
from collections.abc import Iterable

_MOST_LISTED = 30


def nearest_names(
    name: str, choices: Iterable[str], most: int = 1, cutoff: float = 0.6
) -> list[str]:
    """Up to `most` choices that resemble `name`, whatever their case, with the closest first.

    `cutoff` is the least similarity, from 0 to 1, that counts as a resemblance.
    """
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, most, cutoff)
    return [by_folded[key] for key in nearest]


def suggest_name(name: str, choices: Iterable[str]) -> str:
    """Give the remedy for an unknown name: "did you mean 'x'?", or else "choose from a, b, c"."""
    listed = list(dict.fromkeys(choices))
    if nearest := nearest_names(name, listed):
        return f"did you mean {nearest[0]!r}?"
    if len(listed) > _MOST_LISTED:
        listed[_MOST_LISTED:] = [f"and {len(listed) - _MOST_LISTED:,} more"]
    return "choose from " + ", ".join(listed)
