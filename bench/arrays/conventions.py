"""Choices on which papers differ, and which change r."""

from dataclasses import dataclass
from typing import Literal, get_args

from tagbench.datasets import InputError

Terminators = Literal["shared", "distinct"]
TagPosition = Literal["suffix", "bwt"]


@dataclass(frozen=True)
class Conventions:
    terminators: Terminators = "shared"  # `$` ... `$` `#`, or $0 < $1 < ... in document order
    tag_position: TagPosition = "suffix"  # row i tags SA[i], or SA[i] - 1

    def __post_init__(self) -> None:
        for key, choices in ("terminators", Terminators), ("tag_position", TagPosition):
            if getattr(self, key) not in get_args(choices):
                allowed = " or ".join(get_args(choices))
                raise InputError(f"{key} cannot be {getattr(self, key)!r}; use {allowed}")
