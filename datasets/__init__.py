"""Files, generators and the catalogue become a collection of documents."""

from tagbench.datasets.catalog.entries import Entry, catalogue
from tagbench.datasets.collection import Collection
from tagbench.datasets.errors import InputError
from tagbench.datasets.loading import load
from tagbench.datasets.options import Options

__all__ = ["Collection", "Entry", "InputError", "Options", "catalogue", "load"]
