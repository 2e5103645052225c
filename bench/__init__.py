"""How small do the arrays of a BWT-based index get, under which codec, as r and d grow?"""

from tagbench.api import run

__all__ = ["run"]
