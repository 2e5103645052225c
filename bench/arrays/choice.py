"""Chooses the builder for a collection, and estimates its peak memory."""

import dataclasses
import math
import pickle
from typing import Literal, NamedTuple, get_args

import numpy as np

from tagbench.arrays import text
from tagbench.arrays.prefix_free.phrases import Parser, TriggerRule
from tagbench.datasets import Collection, InputError
from tagbench.kernels.integers import position_type
from tagbench.messages.byte_sizes import format_bytes
from tagbench.messages.ulimit import ulimit_note

BuilderName = Literal["auto", "sort", "parse"]
PARSE_FROM = 1 << 25  # fewer symbols are sorted within seconds
# Long phrases make a short parse, but each variant copies one into the dictionary. The first rule
# is given up once its dictionary is a sixteenth of the text. Phrases average 256 or 64 letters.
TRIGGER_RULES = (TriggerRule(16, 256), TriggerRule(16, 64))
_LISTS_SHARE = 0.25  # of the estimate, which is free while the lists are made
_PROCESS_BYTES = 150 << 20  # Python and its libraries
_COMPILER_BYTES = 150 << 20  # taken only on a first run, so in estimates but no cause for refusal


class Choice(NamedTuple):
    build: Literal["sort", "parse"]
    memory_bytes: int


def choose(
    collection: Collection, build: BuilderName, memory_bytes: float, repetitiveness: bool = False
) -> Choice:
    """The builder, and a bound on the peak of a process that builds and describes any array.

    Raises InputError if that is over `memory_bytes`. Unless the answer is plainly `sort`, this
    reads the text, to learn the size of its parse. `repetitiveness` allows for z and delta. Users'
    tags, and the 40 bytes a run of `bwt_runs` under `sort`, come on top.
    """
    return choose_and_parse(collection, build, memory_bytes, repetitiveness)[0]


def choose_and_parse(
    collection: Collection, build: BuilderName, limit: float, repetitiveness: bool = False
) -> tuple[Choice, Parser | None]:
    """The result of `choose` and, if the builder is `parse`, the parse made for the estimate."""
    check_name(build)
    n = collection.n
    for_z = 16 * _position_bytes(n) * n if repetitiveness else 0  # it sorts a whole array
    width = text.codes(collection.alphabet()).itemsize
    sorting = _bytes_of_sort(n + 4 * collection.d, width)  # distinct terminators are spelled out
    fixed = _bytes_beside_builder(collection) + for_z
    can_sort = build != "parse" and fixed + sorting <= limit
    needs = [] if build == "parse" else [f"about {format_bytes(fixed + sorting)} to sort"]
    if build == "parse" or (build == "auto" and (n >= PARSE_FROM or not can_sort)):
        # A parse that saves less than half of the memory saves little time.
        budget = sorting / 2 if can_sort else limit - fixed
        parser = _parse_within(collection, budget)
        if _bytes_of_parse(parser) <= budget:
            return Choice("parse", _COMPILER_BYTES + fixed + _bytes_of_parse(parser)), parser
        needs.append(_shortfall(parser, fixed, n))
    if can_sort:
        return Choice("sort", _COMPILER_BYTES + fixed + sorting), None
    remedies = ["leave out z and delta"] if repetitiveness else []
    if build == "sort":
        remedies.append("try --build auto")
    raise _refusal(collection.name, collection.n, " or ".join(needs), limit, *remedies)


def require_room(name: str, n: int, random_letters: int, build: BuilderName, limit: float) -> None:
    """Refuse a generator whose n symbols, with so many random letters, cannot fit `limit`."""
    check_name(build)
    # Random letters all enter the dictionary, and enough of them make phrases of the usual length.
    occurrences = (
        n // (2 * TRIGGER_RULES[0].modulus)
        if random_letters >= 100 * TRIGGER_RULES[0].modulus
        else 0
    )
    least = {"sort": _bytes_of_sort(n, 1), "parse": _bytes_of_phrases(random_letters, occurrences)}
    sizes = {key: _PROCESS_BYTES + least[key] for key in least if build in (key, "auto")}
    if min(sizes.values()) > limit:
        need = " or ".join(f"over {format_bytes(size)} to {key}" for key, size in sizes.items())
        remedies = ["try --build auto"] if build == "sort" else []
        raise _refusal(name, n, need, limit, *remedies)


def check_name(build: str) -> None:
    if build not in get_args(BuilderName):
        raise InputError(f"build cannot be {build!r}; use auto, sort or parse")


def check_lists(collection: Collection, chosen: Choice, limit: float, size: int) -> None:
    """Refuse rank lists of `size` bytes past the limit. Their size is unknown beforehand."""
    if size > limit - (chosen.memory_bytes - _COMPILER_BYTES) * (1 - _LISTS_SHARE):
        need = f"over {format_bytes(limit)} to parse, because it has many similar phrases"
        raise _refusal(collection.name, collection.n, need, limit)


def check_extra(collection: Collection, size: int, purpose: str, limit: float) -> None:
    """Refuse `size` bytes past the limit, for a purpose that the estimate leaves out."""
    if (needed := _PROCESS_BYTES + size) > limit:
        raise _refusal(
            collection.name, collection.n, f"about {format_bytes(needed)} with {purpose}", limit
        )


def _refusal(name: str, n: int, need: str, limit: float, *remedies: str) -> InputError:
    remedy = ", ".join([*remedies, "take fewer --docs", "or find more memory"])
    return InputError(
        f"{name}: the arrays of {n:,} symbols need {need}, and "
        f"{format_bytes(limit)} of memory is free or allowed{ulimit_note()}; {remedy}"
    )


def _parse_within(collection: Collection, budget: float) -> Parser:
    """Parse the whole text, or stop as soon as the estimated memory passes the budget."""
    for rule in TRIGGER_RULES:
        parser = Parser(rule)
        most_letters = math.inf if rule is TRIGGER_RULES[-1] else collection.n / 16
        for _ in parser.cut(map(collection.document, range(collection.d))):
            if parser.letters > most_letters or _bytes_of_parse(parser) > budget:
                break
        else:
            break
    return parser


def _shortfall(parser: Parser, fixed: int, n: int) -> str:
    needed, share = _bytes_of_parse(parser), parser.symbols_read / n
    if share == 1 or not needed:
        return f"{'about' if needed else 'over'} {format_bytes(fixed + needed)} to parse"
    return (
        f"{format_bytes(fixed + needed)} to parse the first {math.ceil(100 * share)}% "
        f"({format_bytes(fixed + needed / share)} for all, at that rate)"
    )


# The factors below are the measured peaks of the worst inputs, with a margin.


def _bytes_beside_builder(collection: Collection) -> int:
    """The process, the collection, one document, the induced graph, and the windows of ilcp_max."""
    buffers: list[pickle.PickleBuffer] = []
    names = [field.name for field in dataclasses.fields(collection) if field.name != "provenance"]
    parts = [getattr(collection, name) for name in names]  # a user's provenance may not pickle
    held = len(pickle.dumps(parts, 5, buffer_callback=buffers.append))
    held += sum(memoryview(buffer).nbytes for buffer in buffers)
    n, d, longest = collection.n, collection.d, int(collection.lengths.max())
    graph = 16 * len(collection.alphabet()) if "column" in collection.tags() else 0
    return _PROCESS_BYTES + 2 * held + (4 + graph) * longest + 64 * math.isqrt(n * d) + 400 * d


def _bytes_of_sort(symbols: int, width: int) -> int:
    """Four positions, and four letters of `width` bytes, for each symbol."""
    return 4 * (_position_bytes(width * symbols) + width) * symbols


def _bytes_of_parse(parser: Parser) -> int:
    letters, occurrences = parser.letters + 3 * parser.distinct, parser.occurrences
    # A mispredicted phrase breaks a run of the parse's BWT, and so splits an interval in each list
    # that holds the phrase. There are about as many such lists as one locus has phrases.
    depth = min(parser.distinct * parser.documents_read // max(occurrences, 1), parser.rule.modulus)
    lists = 300 * parser.distinct + 8 * depth * parser.mispredictions
    return _bytes_of_phrases(letters, occurrences) + lists


def _bytes_of_phrases(letters: int, occurrences: int) -> int:
    dictionary = (44 + 4 * _position_bytes(3 * letters)) * letters
    return dictionary + (16 + 8 * _position_bytes(4 * occurrences)) * occurrences


def _position_bytes(n: int) -> int:
    return np.dtype(position_type(n)).itemsize
