"""The regression gate: what changed between two runs, and whether that passes."""

from tagbench.compare.gate import Comparison, compare

__all__ = ["Comparison", "compare"]
