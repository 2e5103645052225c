from itertools import combinations

import numpy as np
import pytest

from tagbench.datasets import InputError, Options, load


def test_toy(rows):
    assert rows(load("toy")) == [
        "-GATTACAT-",
        "AGAT-ACAT-",
        "-GAT-ACAT-",
        "-GATTAGAT-",
        "-GATTAGATA",
    ]


@pytest.mark.parametrize("alphabet", [1, 4, 26, 27, 256])
def test_periodic(alphabet, documents):
    periodic = load(f"periodic:period=5000,copies=3,alphabet={alphabet}")
    word, *others = documents(periodic)
    assert (len(word), len(set(word)), others) == (5000, alphabet, [word, word])
    assert periodic.tag("column").tolist() == [*range(5001)] * 3


def test_words(documents):
    word = "A"
    for _ in range(12):
        word = "".join({"A": "AC", "C": "A"}[letter] for letter in word)
    assert documents(load("fibonacci:length=300")) == [word[:300]]
    parities = "".join("AC"[i.bit_count() % 2] for i in range(300))
    assert documents(load("thue-morse:length=3e2, copies=2")) == [parities] * 2
    assert documents(load("unary:length=3")) == ["AAA", "AAA"]


def test_seeds_and_provenance():
    seeded = load("periodic:period=50", Options(seed=7))
    assert seeded.name == "periodic:period=50"
    assert seeded.provenance == {
        "generator": "periodic",
        "parameters": {"period": 50, "copies": 8, "alphabet": 4, "seed": 7},
    }
    assert seeded.digest() == load("periodic:period=50,seed=7", Options(seed=1)).digest()
    assert seeded.digest() != load("periodic:period=50").digest()


def test_generators_never_change():
    """Published results name a spec, so its letters are fixed for good."""
    assert load("periodic").digest()[:16] == "a5a17c09735c803c"
    assert load("pangenome").digest()[:16] == "ba562337525ff513"


def substitutions_per_site(x, y):
    """Jukes and Cantor's estimate."""
    x, y = (np.frombuffer(row.encode(), np.uint8) for row in (x, y))
    both = (x != ord("-")) & (y != ord("-"))
    return -0.75 * np.log(1 - 4 / 3 * np.mean(x[both] != y[both]))


def test_pangenome_diverges_as_asked(rows, per_document):
    genomes = load("pangenome:length=50000,species=1,genomes=12,within=0.02")
    within = [substitutions_per_site(*pair) for pair in combinations(rows(genomes), 2)]
    assert np.mean(within) == pytest.approx(0.02, rel=0.05)
    species = load("pangenome:length=50000,species=12,genomes=1,between=0.3")
    between = [substitutions_per_site(*pair) for pair in combinations(rows(species), 2)]
    assert np.mean(between) == pytest.approx(0.3, rel=0.05)
    assert per_document(species, "species") == [*range(12)]


@pytest.mark.parametrize("length", [1, 5, 400])
@pytest.mark.parametrize("seed", range(4))
def test_pangenome_alignment_holds_under_many_indels(length, seed, rows, documents):
    genomes = load(f"pangenome:length={length},species=9,within=0.1,between=1,indels=1,seed={seed}")
    aligned = rows(genomes)
    assert [row.replace("-", "") for row in aligned] == documents(genomes)
    assert all(set(column) != {"-"} for column in zip(*aligned, strict=True))


def test_pangenome_tree_is_true_and_document_order_is_not(rows, per_document):
    spec = "pangenome:length=20000,species=8,genomes=3,within=0.001,between=0.2,indels=0"
    assert per_document(load(spec), "phylo") != [*range(24)]
    genomes = load(spec, Options(order="tree"))
    assert genomes.provenance["tree"] == "true"
    assert set(genomes.lengths) == {20_000}
    assert per_document(genomes, "species") == np.repeat(range(8), 3).tolist()
    # In a clock-like tree, a leaf's distance never falls as one moves right from it.
    aligned = rows(genomes)
    for i, row in enumerate(aligned):
        distances = [substitutions_per_site(row, other) for other in aligned[i:]]
        assert (np.diff(distances) > -0.02).all()


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("periodic:perod=3", "no parameter 'perod'; did you mean 'period'"),
        ("periodic:zzz=3", "choose from period, copies, alphabet, seed"),
        ("toy:seed=1", "it takes none"),
        ("periodic:period=0", "period must be an integer from 1, not '0'"),
        ("periodic:period=1.5", "must be an integer"),
        ("periodic:period=inf", "must be an integer"),
        ("periodic:period", "must be an integer"),
        ("periodic:period=2,period=3", "given twice"),
        ("periodic:alphabet=257", "from 1 to 256"),
        ("pangenome:within=nan", "a number from 0 to 5"),
        ("periodic:period=1e12", "--max-size"),
        (
            "periodic:period=1,copies=1e10",
            "10,000,000,000 documents of 1 letter takes .* of memory",
        ),
        ("periodic:period=1,copies=1e10,documents=1", "of memory"),
        ("periodic:copies=4,16", "the list in copies makes several datasets"),
        ("periodic:copies=8,documents=3", "does not divide"),
        ("periodic:documents=0", "an integer from 1"),
        ("periodic:mutations=1.5", "a number from 0 to 1"),
        ("periodic:mutations=0.1,alphabet=1", "needs another letter"),
        ("fibonacci:length=1e300", "--max-size"),
        ("pangenome:species=1e6,genomes=1e6", "--max-size"),
        ("pangenome:length=1,species=1000000,genomes=1", "at most 100,000 genomes"),
        ("population:length=1e8,haplotypes=1000", "--max-size"),
        ("pangenome:length=1e5,species=5000,genomes=1,between=5,indels=1", "--max-size"),
    ],
)
def test_refusals(spec, cause):
    with pytest.raises(InputError, match=cause) as caught:
        load(spec)
    assert str(caught.value).startswith(spec)
