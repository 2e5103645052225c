"""Every array against its definition, the paper and an independent implementation."""

from itertools import pairwise, takewhile
from operator import eq
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tagbench import datasets
from tagbench.arrays import Arrays, Conventions, measures


def collection_of(documents):
    letters = np.frombuffer(b"".join(documents), np.uint8)
    lengths = np.array([len(document) for document in documents])
    return datasets.Collection("test", tuple(map(str, range(len(documents)))), letters, lengths)


def by_definition(documents, conventions):
    d = len(documents)
    ends = list(range(d)) if conventions.terminators == "distinct" else [1] * (d - 1) + [0]
    first_letter = d if conventions.terminators == "distinct" else 2
    code = {byte: first_letter + i for i, byte in enumerate(sorted(set(b"".join(documents))))}
    spelled = [[*map(code.get, doc), end] for doc, end in zip(documents, ends, strict=True)]
    t = [symbol for document in spelled for symbol in document]
    owner = [k for k, document in enumerate(spelled) for _ in document]
    cut = [document[i:] for document in spelled for i in range(len(document))]
    sa = sorted(range(len(t)), key=lambda i: t[i:])

    def common(a, b):
        return len(list(takewhile(bool, map(eq, a, b))))

    def longest(i, suffixes, others):
        return max((common(suffixes[i], suffixes[j]) for j in others if j != i), default=0)

    whole = [t[i:] for i in range(len(t))]
    same = [[j for j in sa if owner[j] == owner[i]] for i in range(len(t))]
    return {
        "sa": sa,
        "bwt": [t[i - 1] for i in sa],
        "lcp": [0] + [common(t[i:], t[j:]) for i, j in pairwise(sa)],
        "da": [owner[i - (conventions.tag_position == "bwt")] for i in sa],
        "ilcp": [longest(i, whole, same[i][: same[i].index(i)][-1:]) for i in sa],
        "ilcp_max": [longest(i, whole, same[i]) for i in sa],
        "lcp_end": [longest(i, cut, sa) for i in sa],
    }


DOCUMENT = st.lists(st.sampled_from(b"\x00$A\xff"), max_size=9).map(bytes)
DOCUMENTS = st.lists(DOCUMENT, min_size=1, max_size=3).flatmap(
    lambda pool: st.lists(st.sampled_from(pool) | DOCUMENT, min_size=1, max_size=6)
)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("tag_position", ["suffix", "bwt"])
@pytest.mark.parametrize("terminators", ["shared", "distinct"])
@given(documents=DOCUMENTS)
@example(documents=[b""])
@example(documents=[b"", b"", b"A", b""])
@example(documents=[b"AAAA"] * 4)
@example(documents=[bytes(range(256)), bytes(range(250, 256))])
@example(documents=[b"A"] * 260)
def test_arrays_equal_their_definitions(terminators, tag_position, wide, documents):
    conventions = Conventions(terminators, tag_position)
    with pytest.MonkeyPatch.context() as patch:
        if wide:
            patch.setattr("tagbench.kernels.integers.WIDE_FROM", 0)
        arrays = Arrays(collection_of(documents), conventions)
        for name, expected in by_definition(documents, conventions).items():
            built = arrays[name]
            assert built.tolist() == expected, name
            assert built.dtype == (np.int64 if wide else np.int32)


def test_tags_of_the_bwt_character_are_one_position_earlier():
    toy = datasets.load("toy")
    columns = [
        column
        for row in ("-GATTACAT-$", "AGAT-ACAT-$", "-GAT-ACAT-$", "-GATTAGAT-$", "-GATTAGATA#")
        for column, letter in enumerate(row)
        if letter != "-"
    ]
    arrays = Arrays(toy, Conventions(tag_position="bwt"))
    assert arrays["column"].tolist() == [columns[i - 1] for i in arrays["sa"]]


def test_figure_1():
    arrays = Arrays(collection_of([b"GATTACAT"] * 5))
    bwt = "".join(arrays.symbols()[symbol] for symbol in arrays["bwt"])
    assert bwt == "TTTTT TTTTT CCCCC GGGGG AAAAA $$$$# AAAAA TTTTT AAAAA".replace(" ", "")
    assert arrays["da"].tolist() == [4, 3, 2, 1, 0] * 9


def test_figure_3(cli, tmp_path):
    figure = (Path(__file__).parents[2] / "expected/toy.tsv").read_text()
    rows = ["-GATTACAT-", "AGAT-ACAT-", "-GAT-ACAT-", "-GATTAGAT-", "-GATTAGATA"]
    (tmp_path / "toy.fa").write_text("".join(f">{i}\n{row}\n" for i, row in enumerate(rows)))
    assert cli("arrays", tmp_path / "toy.fa") == (0, figure, "")
    assert cli("arrays", "toy")[1] == figure
    top = "".join(figure.splitlines(keepends=True)[:8])
    assert cli("arrays", "toy", "--build=parse", "--rows=7")[1] == top


def test_several_sources_must_be_taken_together(cli, refusal):
    sources = "unary:length=2,copies=1", "unary:length=1,copies=1"
    assert "--together" in refusal("arrays", *sources)
    printed = cli("arrays", *sources, "--together", "--array=species")[1]
    assert printed.split()[3::2] == list("10100")


@pytest.mark.parametrize(
    "name",
    [
        *("h3n2-na-500", "lassa-L-500", "ebola-362", "gfa-DRB1", "gfa-chr6-C4", "gfa-micb-kir3dl1"),
        pytest.param("dengue-2000", marks=pytest.mark.slow),
        pytest.param("mpox-500", marks=pytest.mark.slow),
        pytest.param("chwiki-7952", marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("build", ["sort", "parse"])
def test_checksums_of_real_datasets(build, name, real, expected):
    real(name)
    rows = expected("arrays", name)
    collection = datasets.load(name)
    arrays = Arrays(collection, build=build)
    found = (collection.n, collection.d, len(arrays.bwt_runs().heads))
    assert found == tuple(int(rows[0][key]) for key in "ndr")
    for row in rows:
        described = measures.describe(arrays.chunks(row["array"]))
        assert described["array_sha256"] == row["sha256_of_int64_le"], row["array"]
        assert described["runs"] == int(row["runs"])


def test_a_missing_input_is_named():
    with pytest.raises(datasets.InputError, match="phylo needs a tree"):
        Arrays(datasets.load("toy"))["phylo"]
    with pytest.raises(datasets.InputError, match="did you mean 'ilcp_max'"):
        Arrays(datasets.load("toy"))["ilcpmax"]
