"""`locate`, `sampled` and `phi` against the arrays themselves, under every convention."""

import io
from itertools import pairwise

import numpy as np
import pytest

from tagbench import codecs, datasets
from tagbench.arrays import Arrays, Conventions
from tagbench.arrays.tags import BUILT_IN
from tagbench.codecs import locate
from tagbench.codecs.coders import chains, elias_fano, packing, run_length_bwt
from tagbench.codecs.coders.bwt_runs import Runs
from tagbench.codecs.framework.base import BwtRuns
from tagbench.codecs.locate import _load, ramps, tag_runs
from tagbench.codecs.locate.reader import LocateReader
from tagbench.codecs.sampled import choice
from tagbench.codecs.sampled.reader import SampledReader, Samples

SOURCE = "pangenome:length=120,species=2,genomes=6"
TAGS = {"da", "column", "vertex", "graph_pos", "species", "phylo"}
SERVED = {
    "locate": {"sa", *TAGS},
    "sampled": {"column", "graph_pos"},
    "sampled:rate=1": {"column", "graph_pos"},
    "phi": {"sa"},
}


@pytest.fixture(scope="module", params=["plain", "distinct", "both strands", "graph"])
def built(request, tmp_path_factory):
    if request.param == "graph":
        path = tmp_path_factory.mktemp("graph") / "loop.gfa"
        segments = ["ACGTTGCATTAGC", "T", "GGA", "CATTACAGGCTA"]
        walks = ["1+,2+,4+", "1+,3+,4+", "4-,3-,1-", "1+,3-,3+,4+,1+"]
        lines = [f"S\t{k + 1}\t{letters}" for k, letters in enumerate(segments)]
        path.write_text("\n".join(lines + [f"P\tp{k}\t{w}\t*" for k, w in enumerate(walks)]))
        return Arrays(datasets.load(str(path)))
    if request.param == "distinct":
        return Arrays(datasets.load(SOURCE), Conventions("distinct", "bwt"))
    strands = "both" if request.param == "both strands" else "forward"
    return Arrays(datasets.load(SOURCE, datasets.Options(strands=strands)))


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
    monkeypatch.setattr(chains, "ROWS", 97)
    codec = codecs.get(spec)
    for name in BUILT_IN:
        if name not in built.names():
            continue
        data = encode(spec, built, name)
        assert data == streamed(codec, built, name, 1) == streamed(codec, built, name, 61)
        if data is None:
            assert name not in SERVED[spec]
            continue
        assert name != "bwt"
        assert np.array_equal(np.concatenate([*codec.decode_stream(memoryview(data))]), built[name])
        check_queries(codec.open(data), built[name], built["sa"])


def test_a_tags_runs_are_found_without_its_rows(built, encode, monkeypatch):
    monkeypatch.setattr(tag_runs, "ROWS_A_STEP", 0)
    monkeypatch.setattr(tag_runs, "RUNS_HELD", 1000)
    for name in {"sa", *TAGS}.intersection(built.names()):
        frame, values = codecs.get("locate").unpack(encode("locate", built, name)), built[name]
        starts, heads = tag_runs.find(*_load(frame), frame.n)
        assert np.array_equal(starts, np.flatnonzero(np.diff(values, prepend=-1)))
        assert np.array_equal(heads, values[starts])


def copies(folder, strands):
    letters = "".join(np.random.default_rng(1).choice(list("ACGT"), 320))
    (folder / "copies.afa").write_text("".join(f">{k}\n{letters}-\n" for k in range(5)))
    return Arrays(datasets.load(str(folder / "copies.afa"), datasets.Options(strands=strands)))


@pytest.mark.parametrize(("strands", "count"), [("forward", 1), ("both", 2)])
def test_haplotypes_are_sampled_together(strands, count, tmp_path, encode):
    arrays = copies(tmp_path, strands)
    counts = {
        spec: codecs.get(spec).breakdown(encode(spec, arrays, "column")).counts
        for spec in ("sampled", "locate")
    }
    # Each strand has 20 sampled columns, and a few at its ends. A terminator is a ramp of its own.
    assert 20 * count <= counts["sampled"]["samples"] <= 24 * count
    assert 5 * count <= counts["locate"]["ramps"] <= 10 * count


def test_both_designs_count_the_same_bwt_as_held(arrays, encode):
    specs = "locate", "sampled"
    readers = [codecs.get(spec).open(encode(spec, arrays, "column")) for spec in specs]
    assert 0 < readers[0].bwt_bytes == readers[1].bwt_bytes < min(r.nbytes for r in readers)


def test_sampled_declines_what_it_cannot_shorten(arrays, encode, monkeypatch):
    assert encode("sampled", arrays, "vertex") is None
    monkeypatch.setattr(choice, "RUNS_HELD", 1)
    monkeypatch.setattr(choice, "SPARE_RUNS", 0)
    assert encode("sampled", arrays, "sa") is None


@pytest.mark.parametrize("spec", ["locate", "sampled"])
def test_a_ramp_may_pass_the_ends_of_int64(spec, arrays):
    values, codec = arrays["sa"].astype(np.int64) + (2**63 - 40), codecs.get(spec)
    data = codec.encode(values, codecs.Index(arrays["bwt"], arrays["sa"]))
    assert np.array_equal(codec.decode(data), values)


@pytest.mark.parametrize("toeholds", [[-1], [10**6], [0, 0]])
def test_impossible_toeholds_are_refused(toeholds, arrays, encode):
    reader = codecs.get("locate").open(encode("locate", arrays, "sa"))
    with pytest.raises(IndexError, match="toehold"):
        reader.ranges(np.array([0]), np.array([5]), np.array(toeholds))


@pytest.mark.parametrize("spec", ["locate", "sampled", "phi"])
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
    monkeypatch.setattr(locate, "MOST_MOVED", 10)
    assert streamed(codecs.get("locate"), arrays, "lcp", 50) is None
    assert streamed(codecs.get("locate"), arrays, "da", 50)


def test_rows_and_positions_past_32_bits():
    """In A^m #, row i holds position m - i, and LF takes it to row i + 1."""
    m = 2**34
    runs = BwtRuns(*np.array([[2, 0], [m, 1], [m, 0], [1, 0]]))
    zero, one = packing.build(np.array([0])), packing.build(np.array([1]))
    identity = ramps.Ramps(elias_fano.build(np.array([0]), m + 1), zero, one)
    starts = np.array([m // 2 - 3])
    expected = [m // 2 + 3, m // 2 + 2, m // 2 + 1]
    reader = LocateReader(m + 1, runs, identity)
    assert reader.ranges(starts, starts + 3, np.array(expected[-1:])).tolist() == expected
    assert reader.range(m - 2, m + 1).tolist() == [2, 1, 0]
    edges = elias_fano.build(np.array([m // 2, m // 2 + 1]), m + 2)
    samples = Samples(edges, packing.build(np.array([m // 2])), zero, 16)
    reader = SampledReader(m + 1, run_length_bwt.build(Runs(*runs[:2]), m + 1), samples)
    assert reader.ranges(starts, starts + 3).tolist() == expected
