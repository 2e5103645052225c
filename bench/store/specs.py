"""Whether two spellings, such as `zstd` and `zstd:level=19`, are one codec, going by run.json."""

import re
from collections.abc import Mapping
from typing import Any


def same_parameters(
    spec: str, about: Mapping[str, Any], other_spec: str, other: Mapping[str, Any]
) -> bool:
    """Whether two specs give the same stages the same parameters.

    One run may know a parameter that the other does not, and run.json lacks those that a plugin
    keeps under another name. Neither matters, unless a spec sets that parameter.
    """
    ours, theirs = about.get("parameters", []), other.get("parameters", [])
    if not ours or len(ours) != len(theirs):
        return False
    spelled = set(re.findall(r"(\w+)\s*=", f"{spec} {other_spec}"))
    return spelled <= {name for stage in ours for name in stage} and all(
        a.get(name) == b.get(name)
        for a, b in zip(ours, theirs, strict=True)
        for name in (a.keys() & b.keys()) | spelled
    )
