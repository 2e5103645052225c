"""A collection becomes its BWT, suffix array, LCP arrays and tag arrays."""

from tagbench.arrays.build import Arrays
from tagbench.arrays.conventions import Conventions
from tagbench.arrays.tags import Tag, register

__all__ = ["Arrays", "Conventions", "Tag", "register"]
