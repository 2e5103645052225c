"""The base class of readers, which answer queries on an encoding."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from tagbench.kernels.integers import Int64s, Ints

# The default batch methods that have run, as "Class.method". Whoever times a reader clears this
# first, and so learns of the slow loop even if it ran deep inside a chain or a wrapper.
DEFAULTS_USED: set[str] = set()


class Reader(ABC):
    """Reads values from an encoding without decoding all of it. `Codec.open` returns one.

    A subclass defines `nbytes`, `at` and `range`. The methods `ranges`, `distinct` and `extremes`
    answer batches of intervals. By default they call `range` for each, so override them for speed.

    Attributes
    ----------
    takes_toeholds
        If true, the three batch methods get a third argument: the SA at each interval's last row,
        as the r-index's search yields it.
    bwt_bytes
        The part of `nbytes` that is the run-length BWT, which an index holds anyway.

    Examples
    --------
    >>> from tagbench import codecs
    >>> codec = codecs.get("rle")
    >>> reader = codec.open(codec.encode(np.array([7, 7, 7, 2, 2, 7])))
    >>> reader.at(np.array([4, 0])).tolist(), reader.range(2, 5).tolist()
    ([2, 7], [7, 2, 2])
    >>> values, offsets = reader.distinct(np.array([0, 1]), np.array([2, 6]))
    >>> values.tolist(), offsets.tolist()
    ([7, 2, 7], [0, 1, 3])
    """

    takes_toeholds = False
    bwt_bytes = 0  # the part of `nbytes` that is the run-length BWT, which an index holds anyway

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """The bytes that stay in memory to answer queries."""

    @abstractmethod
    def at(self, positions: Ints) -> Ints:
        """Look up single values, each on its own.

        Parameters
        ----------
        positions
            Positions in the array, in any order.

        Returns
        -------
        numpy.ndarray
            The value at each position, in the order given.

        Raises
        ------
        IndexError
            From built-in readers, if a position lies outside the array.
        """

    @abstractmethod
    def range(self, start: int, stop: int) -> Ints:
        """Read one interval.

        Parameters
        ----------
        start, stop
            The interval runs from `start` up to, and without, `stop`.

        Returns
        -------
        numpy.ndarray
            Its values.

        Raises
        ------
        IndexError
            From built-in readers, if the interval lies outside the array.
        """

    def ranges(self, starts: Ints, stops: Ints) -> Ints:
        """Read many intervals.

        Parameters
        ----------
        starts, stops
            Interval k runs from `starts[k]` up to, and without, `stops[k]`.

        Returns
        -------
        numpy.ndarray
            The values of all intervals, end to end.

        Raises
        ------
        IndexError
            From built-in readers, if an interval lies outside the array.
        """
        return np.concatenate([np.empty(0, np.int64), *_each_range(self, "ranges", starts, stops)])

    def distinct(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        """Find the distinct values of each interval.

        Parameters
        ----------
        starts, stops
            Interval k runs from `starts[k]` up to, and without, `stops[k]`.

        Returns
        -------
        values, offsets : numpy.ndarray
            The sorted set of interval k is `values[offsets[k] : offsets[k + 1]]`.

        Raises
        ------
        IndexError
            From built-in readers, if an interval lies outside the array.
        """
        sets = [np.unique(values) for values in _each_range(self, "distinct", starts, stops)]
        return np.concatenate([np.empty(0, np.int64), *sets]), np.cumsum([0, *map(len, sets)])

    def extremes(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        """Find the least and the greatest value of each interval.

        Parameters
        ----------
        starts, stops
            Interval k runs from `starts[k]` up to, and without, `stops[k]`.

        Returns
        -------
        least, greatest : numpy.ndarray
            One value for each interval.

        Raises
        ------
        IndexError
            From built-in readers, if an interval is empty or lies outside the array.
        """
        both = [(part.min(), part.max()) for part in _each_range(self, "extremes", starts, stops)]
        least, greatest = np.array(both, np.int64).reshape(-1, 2).T
        return least, greatest


def _each_range(reader: Reader, method: str, starts: Ints, stops: Ints) -> Iterator[Int64s]:
    DEFAULTS_USED.add(f"{type(reader).__name__}.{method}")
    for start, stop in zip(starts, stops, strict=True):
        yield np.array(reader.range(int(start), int(stop)), np.int64)
