"""What a run leaves on disk."""

from tagbench.store.results import Run, load

__all__ = ["Run", "load"]
