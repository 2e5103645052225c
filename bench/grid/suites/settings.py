"""The settings that a suite file may hold, and the kind of value that each takes."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from tagbench.datasets import InputError
from tagbench.messages.suggestions import suggest_name


class ValueKind(NamedTuple):
    """What a key's value must be: in words for a refusal, and as a test."""

    wanted: str
    fits: Callable[[Any], bool]


def _list_of(wanted: str, fits: Callable[[Any], bool]) -> ValueKind:
    return ValueKind(
        f"a list of {wanted}", lambda v: isinstance(v, list) and bool(v) and all(map(fits, v))
    )


def _table_of(wanted: str, kind: ValueKind) -> ValueKind:
    return ValueKind(wanted, lambda v: isinstance(v, dict) and all(map(kind.fits, v.values())))


_TEXT = ValueKind("text in quotes", lambda v: isinstance(v, str) and v != "")
_FLAG = ValueKind("true or false", lambda v: isinstance(v, bool))
_NATURAL = ValueKind("a whole number from 0", lambda v: type(v) is int and v >= 0)
_POSITIVE = ValueKind("a whole number from 1", lambda v: type(v) is int and v >= 1)
_TEXTS = _list_of("texts in quotes", _TEXT.fits)
_TABLES = _list_of("[[tables]]", lambda v: isinstance(v, dict))
_COUNTS = _list_of('whole numbers from 1, or "all"', lambda v: v == "all" or _POSITIVE.fits(v))
_BY_ARRAY = _table_of("a table of such lists by array", _TEXTS)
_VALUES = _table_of("", _list_of("", lambda v: v == "all" or type(v) in (int, float)))

SHARED_KEYS = {
    "arrays": _TEXTS,
    "codecs": ValueKind(
        f"a list of specs, or {_BY_ARRAY.wanted}", lambda v: _TEXTS.fits(v) or _BY_ARRAY.fits(v)
    ),
    "docs": _COUNTS,
    "seed": _NATURAL,
    "seeds": _list_of("whole numbers from 0", _NATURAL.fits),
    "label_column": _TEXTS,
    "max_size": _POSITIVE,
    **dict.fromkeys(("repetitiveness", "aligned", "label_by_file"), _FLAG),
    **dict.fromkeys(("tree", "labels", "label_regex", "document", "unmatched", "dtype"), _TEXT),
    **dict.fromkeys(("order", "strands", "terminators", "tag_position"), _TEXT),
    **dict.fromkeys(("name_column", "reference", "ambiguous", "build"), _TEXT),
    "reads": ValueKind(
        "text in quotes, or a list of such", lambda v: _TEXT.fits(v) or _TEXTS.fits(v)
    ),
    "orient": _FLAG,
    "patterns": _list_of("lengths, as whole numbers from 1", _POSITIVE.fits),
    "haplotype": _POSITIVE,
    "separator": ValueKind(
        '"newline", "nul" or a byte\'s number', lambda v: _TEXT.fits(v) or _NATURAL.fits(v)
    ),
    "subsets": _TEXT,
}
DATASET_KEYS = SHARED_KEYS | {
    "source": _TEXT,
    "together": _TEXTS,
    "name": _TEXT,
    "sweep": ValueKind(
        "one parameter with a list of numbers, as { copies = [2, 4] }",
        lambda v: _VALUES.fits(v) and len(v) == 1 and _COUNTS.fits(v.get("docs", [1])),
    ),
    "axis": ValueKind('"r", "d" or "n"', lambda v: v in ("r", "d", "n")),
    "series": _TEXT,
}
SUITE_KEYS = SHARED_KEYS | {
    "name": _TEXT,
    "plugins": _TEXTS,
    "repeats": _POSITIVE,
    "claims": _FLAG,
    "dataset": _TABLES,
    "external": _TABLES,
}
EXTERNAL_KEYS = {
    "name": _TEXT,
    "encode": _TEXTS,
    "decode": _TEXTS,
    "dtype": _TEXT,
    "parameters": ValueKind("a table, as { b = 64 }", lambda v: isinstance(v, dict)),
}


def check_keys(
    table: Mapping[str, Any],
    kinds: Mapping[str, ValueKind],
    place: str,
    required: Sequence[str] = (),
) -> None:
    """Refuse an unknown key, a value of the wrong kind, or the lack of a required key."""
    for key, value in table.items():
        if key not in kinds:
            raise InputError(f"{place}: unknown key {key!r}; {suggest_name(key, kinds)}")
        if not kinds[key].fits(value):
            raise InputError(f"{place}: {key} cannot be {value!r:.60}; give {kinds[key].wanted}")
    for key in required:
        if key not in table:
            raise InputError(f"{place}: no {key}; add it, as {kinds[key].wanted}")


def parse_size(size: str | int, flag: str) -> int:
    """Bytes, from a number or from text such as 512M or 1.5GiB. Units are powers of 1024."""
    found = re.fullmatch(r"(\d{1,30}(?:\.\d+)?) ?([KMGT]?)(?:I?B)?", str(size).strip().upper())
    count = int(float(found[1]) * 1024 ** " KMGT".index(found[2] or " ")) if found else 0
    if not count:
        raise InputError(f"{flag}: {size!r} is not a size; write one such as 512M or 4G")
    return count
