"""The contract that every codec must keep, as a test for its author.

A check takes a new codec object, an array, the array's index if the codec reads one, and the bytes
that `encode` gave. It raises an error if the codec fails, or NotApplicable if the codec lacks the
feature. A codec may decline some arrays with NotApplicable, but not all.
"""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from numbers import Real

import numpy as np

from tagbench.codecs.contract.cases import ContractCase, index_cases, large_cases, plain_cases
from tagbench.codecs.contract.comparing import Mismatch, verify
from tagbench.codecs.contract.readers import check_access, check_queries, check_reader_memory
from tagbench.codecs.contract.streams import check_streaming
from tagbench.codecs.framework.codec import Breakdown, Codec, IndexCodec
from tagbench.codecs.framework.errors import CodecError, NotApplicable
from tagbench.codecs.framework.index import Index
from tagbench.codecs.framework.registry import get
from tagbench.kernels.integers import Ints

Check = Callable[[Codec, Ints, Index | None, bytes], None]
FreshDecoder = Callable[[list[bytes]], Sequence[Ints]]


@dataclass(frozen=True)
class CheckResult:
    """One line of the contract test's output."""

    name: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class _EncodedCase:
    case: ContractCase  # a copy that the codec never saw
    outcome: bytes | Exception
    input_changed: bool

    @property
    def data(self) -> bytes:
        if isinstance(self.outcome, Exception):
            raise self.outcome
        return self.outcome


def check(spec: str, decode_fresh: FreshDecoder) -> list[CheckResult]:
    """Runs every check on the codec `spec`. A spec that names no codec raises CodecError.

    `decode_fresh` decodes a list of encodings in a new process, so that hidden state is found.
    """
    codec = get(spec)
    reads_index = isinstance(codec, IndexCodec)
    tried = [_try_encode(codec, case) for case in (index_cases() if reads_index else plain_cases())]
    results = []
    for group in dict.fromkeys(each.case.group for each in tried):
        members = [each for each in tried if each.case.group == group]
        results.append(_run(f"round trip: {group}", _check_round_trip, spec, members))
    encoded = [each for each in tried if isinstance(each.outcome, bytes)]
    if not encoded:
        return [*results, CheckResult("encodes some array", False, "it encoded none")]
    large = [_try_encode(codec, case) for case in large_cases(reads_index)]
    distinct = _with_distinct_values(encoded)
    return [
        *results,
        _input_unchanged(encoded),
        _run("same bytes every time", _check_same_bytes, spec, encoded),
        _run("breakdown sums to the size", _check_breakdown, spec, encoded),
        _run("access and ranges", check_access, spec, encoded),
        _run("queries on intervals", check_queries, spec, distinct),
        _run("streams, however cut", check_streaming, spec, distinct),
        _run("the reader holds what it claims", check_reader_memory, spec, large),
        _decodes_in_fresh_process(decode_fresh, encoded),
    ]


def checked_breakdown(breakdown: Breakdown, size: int) -> tuple[dict[str, int], dict[str, int]]:
    """A breakdown's parts and counts as plain ints. CodecError unless the parts sum to `size`."""
    for name, number in (*breakdown.parts.items(), *breakdown.counts.items()):
        if not (isinstance(number, Real) and float(number) >= 0 and float(number).is_integer()):
            raise CodecError(f"the breakdown's {name} is {number!r}; give a whole number from 0")
    parts = {str(name): int(part) for name, part in breakdown.parts.items()}
    if sum(parts.values()) != size:
        raise CodecError(f"the breakdown sums to {sum(parts.values())} bytes, not {size}")
    return parts, {str(name): int(count) for name, count in breakdown.counts.items()}


def _encode(codec: Codec, values: Ints, index: Index | None) -> bytes:
    data = codec.encode(values, index) if isinstance(codec, IndexCodec) else codec.encode(values)
    if not isinstance(data, bytes):
        raise CodecError(f"encode gave {type(data).__name__}, not bytes")
    return data


def _try_encode(codec: Codec, case: ContractCase) -> _EncodedCase:
    before = deepcopy(case)
    outcome: bytes | Exception
    try:
        outcome = _encode(codec, case.values, case.index)
    except Exception as error:
        outcome = error
    unchanged = all(map(np.array_equal, case.arrays(), before.arrays()))
    return _EncodedCase(before, outcome, not unchanged)


def _with_distinct_values(encoded: list[_EncodedCase]) -> list[_EncodedCase]:
    """Streams and answers are int64, so the same values in another type or layout add nothing."""
    first: dict[bytes, _EncodedCase] = {}
    for each in encoded:
        first.setdefault(each.case.values.astype(np.int64).tobytes(), each)
    return list(first.values())


def _run(name: str, check: Check, spec: str, encoded: list[_EncodedCase]) -> CheckResult:
    """Runs one check on each case, up to the first failure."""
    declined = []
    for each in encoded:
        case = deepcopy(each.case)
        try:
            check(get(spec), case.values, case.index, each.data)
        except NotApplicable as reason:
            declined.append(str(reason))
        except Exception as error:
            return CheckResult(name, False, f"{case.label}: {_one_line(error)}")
    if len(declined) == len(encoded):
        return CheckResult(name, True, f"not applicable: {declined[0]}")
    detail = _count_arrays(len(encoded) - len(declined))
    if declined:
        detail += f", {len(declined)} not applicable"
    return CheckResult(name, True, detail)


def _check_round_trip(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    try:
        verify("decode", codec.decode(data), values)
    except NotApplicable as error:
        raise CodecError(f"decode declined what encode wrote: {error}") from error


def _check_same_bytes(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    if _encode(codec, values, index) != data:
        raise CodecError("a second encode gave other bytes")


def _check_breakdown(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    checked_breakdown(codec.breakdown(data), len(data))


def _input_unchanged(encoded: list[_EncodedCase]) -> CheckResult:
    name = "input left unchanged"
    for each in encoded:
        if each.input_changed:
            return CheckResult(name, False, f"{each.case.label}: encode wrote into its input")
    return CheckResult(name, True, _count_arrays(len(encoded)))


def _decodes_in_fresh_process(decode: FreshDecoder, encoded: list[_EncodedCase]) -> CheckResult:
    name = "decodes in a fresh process"
    try:
        for each, values in zip(encoded, decode([each.data for each in encoded]), strict=True):
            verify(f"{each.case.label}: decode", values, each.case.values)
    except Exception as error:
        advice = "all that decoding needs must be in the bytes"
        return CheckResult(name, False, f"{_one_line(error)}; {advice}")
    return CheckResult(name, True, _count_arrays(len(encoded)))


def _count_arrays(count: int) -> str:
    return "1 array" if count == 1 else f"{count} arrays"


def _one_line(error: Exception) -> str:
    text = " ".join(str(error).split())[:300]
    return text if type(error) in (CodecError, Mismatch) else f"{type(error).__name__}: {text}"
