"""`locate`, `sampled` and `phi` against the arrays themselves, under every convention."""

import io
from itertools import pairwise

import numpy as np
import pytest

from tagbench import codecs
from tagbench.codecs import locate
from tagbench.codecs.coders import cycle
from tagbench.codecs.framework.index import BwtRuns

TAGS = {"da", "column", "vertex", "graph_pos", "species", "phylo"}
SERVED = {
    "locate": {"sa", *TAGS},
    "locate:form=move": {"sa", *TAGS},
    "locate:subsample=5": {"sa", *TAGS},
    "locate:form=move,subsample=64": {"sa", *TAGS},
    "sampled:form=move": {"column", "graph_pos"},
    "sampled": {"column", "graph_pos"},
    "sampled:rate=1": {"column", "graph_pos"},
    "phi": {"sa"},
}


def stream(values, size):
    def pieces():
        return (values[at : at + size].astype(np.int64) for at in range(0, len(values), size))

    return codecs.Stream(len(values), int(values.min()), int(values.max()), pieces)


def streamed(codec, arrays, name, size):
    """As the grid encodes: the BWT and the LCP arrays come without their text order."""
    values, bwt, sa = arrays[name], arrays["bwt"].astype(np.int64), arrays["sa"].astype(np.int64)
    starts = np.flatnonzero(np.diff(bwt, prepend=-1))
    lengths = np.diff(starts, append=len(sa))
    runs = BwtRuns(bwt[starts], lengths, sa[starts], sa[starts + lengths - 1])
    text_order = stream(values[np.argsort(sa)], size + 1) if name in {"sa", *TAGS} else None
    out = io.BytesIO()
    try:
        index = codecs.IndexStream(runs, stream(sa, size + 2), text_order)
        codec.encode_stream(stream(values, size), out, index)
    except codecs.NotApplicable:
        return None
    return out.getvalue()


def check_queries(reader, values, sa):
    draw = np.random.default_rng(0)
    starts = np.append(draw.integers(0, len(values), 60), 0)
    stops = np.minimum(starts + draw.integers(1, 40, 61), len(values))
    stops[-1] = len(values)
    parts = [values[start:stop].tolist() for start, stop in zip(starts, stops, strict=True)]
    assert np.array_equal(reader.at(starts), values[starts])
    for toeholds in [[], [sa[stops - 1]]] if reader.takes_toeholds else [[]]:
        assert np.array_equal(reader.ranges(starts, stops, *toeholds), np.concatenate(parts))
        sets, offsets = reader.distinct(starts, stops, *toeholds)
        assert [sets[a:b].tolist() for a, b in pairwise(offsets)] == [sorted({*p}) for p in parts]
        least, greatest = reader.extremes(starts, stops, *toeholds)
        assert (least.tolist(), greatest.tolist()) == ([*map(min, parts)], [*map(max, parts)])
        assert reader.distinct(starts, starts, *toeholds)[1].tolist() == [0] * 62


@pytest.mark.parametrize("spec", SERVED)
def test_every_array_is_answered_or_declined(spec, built, encode, monkeypatch):
    monkeypatch.setattr(cycle, "CHUNK_SIZE", 97)
    codec = codecs.get(spec)
    for name in built.names():
        data = encode(spec, built, name)
        assert data == streamed(codec, built, name, 1) == streamed(codec, built, name, 61)
        if data is None:
            assert name not in SERVED[spec]
            continue
        assert name != "bwt"
        assert np.array_equal(np.concatenate([*codec.decode_stream(memoryview(data))]), built[name])
        check_queries(codec.open(data), built[name], built["sa"])


@pytest.mark.parametrize("spec", ["locate", "sampled"])
def test_a_ramp_may_pass_the_ends_of_int64(spec, arrays):
    values, codec = arrays["sa"].astype(np.int64) + (2**63 - 40), codecs.get(spec)
    data = codec.encode(values, codecs.Index(arrays["bwt"], arrays["sa"]))
    assert np.array_equal(codec.decode(data), values)


@pytest.mark.parametrize("name", ["locate", "sampled"])
def test_a_form_changes_the_reader_and_not_the_bytes(name, arrays, encode):
    data = encode(name, arrays, "column")
    assert data == encode(f"{name}:form=move", arrays, "column")
    assert codecs.get(name).open(data).nbytes != codecs.get(f"{name}:form=move").open(data).nbytes


@pytest.mark.parametrize("spec", SERVED)
def test_no_rows(spec):
    codec, nothing = codecs.get(spec), np.empty(0, np.int64)
    data = codec.encode(nothing, codecs.Index(nothing, nothing))
    reader = codec.open(data)
    assert len(codec.decode(data)) == len(reader.ranges(nothing, nothing)) == 0
    assert reader.distinct(nothing, nothing)[1].tolist() == [0]
    assert len(reader.extremes(nothing, nothing)[0]) == 0


@pytest.mark.parametrize("spec", ["locate", "sampled", "phi"])
def test_a_stream_needs_its_own_index(spec):
    one, values = np.ones(1, np.int64), codecs.Stream.of(np.arange(3))
    short = codecs.IndexStream(BwtRuns(one, one, one, one), values)
    for index, message in (None, "reads the index"), (short, "3 rows and its index 1"):
        with pytest.raises(codecs.CodecError, match=message):
            codecs.get(spec).encode_stream(values, io.BytesIO(), index)


def test_locate_moves_only_so_much_into_text_order(arrays, monkeypatch):
    monkeypatch.setattr(locate, "MAX_REORDERED", 10)
    assert streamed(codecs.get("locate"), arrays, "lcp", 50) is None
    assert streamed(codecs.get("locate"), arrays, "da", 50)
