"""Files, generators and the catalogue become a collection of documents."""

from tagbench.datasets.errors import InputError

__all__ = ["InputError"]
