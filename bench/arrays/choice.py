"""Which builder a collection gets, and how much memory that takes at most."""

import math
from typing import Literal, NamedTuple, get_args

import numpy as np

from tagbench.arrays.parse.phrases import Cutter, Shape
from tagbench.datasets import Collection, InputError
from tagbench.kernels.integers import position_type

Build = Literal["auto", "sort", "parse"]
PARSE_FROM = 1 << 25  # fewer symbols are sorted within seconds
# Long phrases make a short parse, but each variant copies one into the dictionary. The first shape
# is given up once its dictionary is a sixteenth of the text.
SHAPES = (Shape(16, 256), Shape(16, 64))
_LISTS_SHARE = 0.25  # of the estimate, which is free while the lists are made
_PROCESS_BYTES = 300 << 20  # Python, numba and its compiler


class Choice(NamedTuple):
    build: Literal["sort", "parse"]
    memory_bytes: int


def choose(
    collection: Collection, build: Build, memory_bytes: float, repetitiveness: bool = False
) -> Choice:
    """The builder, and a bound on the peak of a process that builds and describes any array.

    Raises InputError if that is over `memory_bytes`. Unless the answer is plainly `sort`, this
    reads the text, to learn the size of its parse. `repetitiveness` allows for z and delta.
    """
    reserved = bytes_for_repetitiveness(collection.n) if repetitiveness else 0
    return survey(collection, build, memory_bytes, reserved)[0]


def survey(
    collection: Collection, build: Build, limit: float, reserved: int = 0
) -> tuple[Choice, Cutter | None]:
    """The choice and, for `parse`, the phrases on which it rests."""
    check_name(build)
    to_sort = _bytes_to_sort(collection) + reserved
    can_sort = build != "parse" and to_sort <= limit
    if can_sort and (build == "sort" or collection.n < PARSE_FROM):
        return Choice("sort", to_sort), None
    needs = [f"about {in_units(to_sort)} to sort"] if build != "parse" else []
    remedy = "give --build parse, take fewer --docs, or find more memory"
    if build != "sort":
        # A parse that saves less than half of the memory saves no time.
        budget = to_sort / 2 if can_sort else limit
        fixed = _bytes_beside_parse(collection) + reserved
        cutter = _cut(collection, budget - fixed)
        if (to_parse := fixed + _bytes_of_parse(cutter)) <= budget:
            return Choice("parse", to_parse), cutter
        if can_sort:
            return Choice("sort", to_sort), None
        share = max(cutter.symbols_read, 1) / collection.n
        needs.append(f"{in_units(to_parse)} to parse the first {share:.0%}")
        if share == 1:
            needs[-1] = f"about {in_units(to_parse)} to parse"
        remedy = "take fewer --docs, or find more memory"
    if reserved:
        remedy = f"z and delta take {in_units(reserved)} of that, so leave them out, {remedy}"
    raise _refusal(collection, " and ".join(needs), limit, remedy)


def check_name(build: str) -> None:
    if build not in get_args(Build):
        raise InputError(f"build cannot be {build!r}; use auto, sort or parse")


def check_lists(collection: Collection, chosen: Choice, limit: float, size: int) -> None:
    """The lists are the one part of a parse whose size is not known before they are made."""
    if size > limit - chosen.memory_bytes * (1 - _LISTS_SHARE):
        need = f"over {in_units(limit)} to parse, because it has many similar phrases"
        raise _refusal(collection, need, limit, "take fewer --docs, or find more memory")


def check_whole_tag(collection: Collection, name: str, limit: float) -> None:
    if (size := 8 * collection.n) > limit:
        need = f"{in_units(size)} for the tag {name}, whose values come all at once"
        raise _refusal(collection, need, limit, "leave it out, or take fewer --docs")


def _refusal(collection: Collection, need: str, limit: float, remedy: str) -> InputError:
    return InputError(
        f"{collection.name}: the arrays of {collection.n:,} symbols need {need}, and "
        f"{in_units(limit)} of memory is free or allowed; {remedy}"
    )


def in_units(size: float) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / 2**20:,.0f} MiB"


def bytes_for_repetitiveness(n: int) -> int:
    """z and delta sort the suffixes of a whole array of integers."""
    return 64 * n


def _cut(collection: Collection, budget: float) -> Cutter:
    """The phrases of the whole text, or of as much of it as it takes to pass the budget."""
    for shape in SHAPES:
        cutter = Cutter(shape)
        most_letters = math.inf if shape is SHAPES[-1] else collection.n / 16
        for _ in cutter.cut(map(collection.document, range(collection.d))):
            if cutter.letters > most_letters or _bytes_of_parse(cutter) > budget:
                break
        else:
            break
    return cutter


def _bytes_to_sort(collection: Collection) -> int:
    n, d = collection.n, collection.d
    width = 1 if len(collection.alphabet()) < 255 else 2
    position = np.dtype(position_type(width * (n + 4 * d))).itemsize
    return _bytes_for_either(collection) + (4 * position + 4 * width) * (n + 4 * d)


def _bytes_for_either(collection: Collection) -> int:
    return _PROCESS_BYTES + 64 * math.isqrt(collection.n * collection.d) + 400 * collection.d


def _bytes_beside_parse(collection: Collection) -> int:
    return _bytes_for_either(collection) + 4 * int(collection.lengths.max())


def _bytes_of_parse(cutter: Cutter) -> int:
    return 60 * cutter.letters + 300 * cutter.distinct + 48 * cutter.occurrences
