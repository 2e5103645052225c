"""Tags that users add."""

import re
import tempfile
from abc import ABC, abstractmethod
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from tagbench.datasets import InputError
from tagbench.datasets.array_table import RESERVED
from tagbench.kernels.integers import Ints

if TYPE_CHECKING:  # it loads numba, which a run puts off until its workers are starting
    from tagbench.datasets import Collection


class Tag(ABC):
    """The base class of a user's tag, which is an integer property of each text position.

    Subclass it, set `name`, define `values` and call `register`. `Arrays` then gives the tag in
    BWT order under that name.

    Attributes
    ----------
    name
        A letter, followed by letters, digits and underscores.

    Examples
    --------
    >>> from tagbench import datasets
    >>> class Parity(Tag):
    ...     name = "parity"
    ...     def values(self, collection):
    ...         return np.arange(collection.n) % 2
    >>> Parity().values(datasets.load("toy"))[:4].tolist()
    [0, 1, 0, 1]
    """

    name: ClassVar[str]

    @abstractmethod
    def values(self, collection: "Collection") -> ArrayLike:
        """Compute the tag in text order.

        Parameters
        ----------
        collection
            The documents.

        Returns
        -------
        array_like
            `collection.n` integers that fit int64: for each document, one for each letter and
            then one for its terminator.
        """


_registered: dict[str, type[Tag]] = {}


def register(tag: type[Tag]) -> type[Tag]:
    """Make a tag's array available under its name. It works as a decorator too.

    Parameters
    ----------
    tag
        A subclass of `Tag`. A class that is defined again, as in a notebook, replaces the old one.

    Returns
    -------
    type
        The same class.

    Raises
    ------
    InputError
        If the name is malformed, or belongs to another array.
    """
    name = getattr(tag, "name", "")
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z]\w*", name):
        raise InputError(f"tag {tag.__name__} needs a `name` of letters, digits and underscores")
    if name in RESERVED or repr(_registered.get(name, tag)) != repr(tag):
        raise InputError(f"the array name {name!r} is taken; rename tag {tag.__name__}")
    _registered[name] = tag
    return tag


def registered() -> list[type[Tag]]:
    """The tags registered so far. It does not load those of installed packages."""
    return list(_registered.values())


def file_stem(name: str, folder: Path) -> str:
    """An array's name, with its capitals marked if the folder would take `LCP` for `lcp`."""
    if name == name.lower() or not _ignores_case(folder):
        return name
    return f"{name}-{sum(letter.isupper() << i for i, letter in enumerate(name)):x}"


def _ignores_case(folder: Path) -> bool:
    with tempfile.NamedTemporaryFile(prefix=".case", dir=folder) as probe:
        return (folder / Path(probe.name).name.upper()).exists()


def added_tags() -> dict[str, type[Tag]]:
    """Users' tags by name, including those of installed packages."""
    _load_entry_points()
    return dict(_registered)


@cache
def _load_entry_points() -> None:
    for entry in entry_points(group="tagbench.tags"):
        try:
            tag = entry.load()
        except Exception as error:
            raise InputError(
                f"the tag entry point {entry.value} does not load ({error!r}); mend or uninstall it"
            ) from error
        register(tag)


def checked_values(tag: Tag, collection: "Collection") -> Ints:
    """The tag's values in text order, or InputError if they are not n integers."""
    values = np.asarray(tag.values(collection))
    if values.shape != (collection.n,) or values.dtype.kind not in "biu":
        raise InputError(
            f"tag {tag.name!r} gave {values.dtype} of shape {values.shape}; return "
            f"n = {collection.n} integers, one for each letter and each terminator"
        )
    if values.max() > np.iinfo(np.int64).max:
        raise InputError(f"tag {tag.name!r} gave {values.max()}; return values that fit int64")
    return values
