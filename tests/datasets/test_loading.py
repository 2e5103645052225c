"""Several sources as one collection, and sizes that are known beforehand."""

import pytest

from tagbench.datasets import InputError, Options, load
from tagbench.datasets.loading import known_size, load_together


def test_sources_together_are_labelled_by_source(write, documents, per_document):
    sources = [write("mine.fa", ">a\nAC-\n>b\nA-T\n"), "toy", "carnivore-mito-62"]
    together = load_together(sources, Options())
    assert (together.name, together.tags()) == ("mine+toy+carnivore-mito-62", ("da", "species"))
    assert documents(together) == [d for source in sources for d in documents(load(source))]
    assert per_document(together, "species") == [0] * 2 + [1] * 5 + [2] * 62
    assert "BEAST" in together.provenance["credit"]


def test_a_tree_and_conventions_apply_to_the_whole(write, documents):
    sources = [write("x.fa", ">a\nAC\n>b\nGNG\n"), write("y.gfa", "S\t1\tAAC\nP\tc\t1-\n")]
    options = Options(write("t.nwk", "(b,c,a);"), order="tree", orient=True, ambiguous="drop")
    assert documents(load_together(sources, options)) == ["GG", "AAC", "AC"]


def test_the_size_limit_counts_all_sources():
    with pytest.raises(InputError, match="with the sources before it passes the size limit"):
        load_together(["unary:length=900,copies=1"] * 2, Options(max_size=1500))


@pytest.mark.parametrize("source", ["toy", "periodic", "fibonacci:copies=3", "pangenome:indels=0"])
def test_a_generator_knows_its_size(source):
    for options in Options(), Options(strands="both"):
        assert known_size(source, options)[0] == load(source, options).n


def test_sizes_are_known_without_generating():
    assert known_size("population:length=1e7,haplotypes=1000", Options()) == (10_000_001_000, 10**7)
    assert known_size("periodic:alphabet=1", Options()) == (808, 0)
    assert known_size("bat-rabies-372", Options()) is None
    with pytest.raises(InputError, match=r"there is only .* of memory"):
        known_size("fibonacci:length=1e14", Options(max_size=10**15))


def test_names_that_sources_share_are_noted(write):
    files = [write(name, ">contig_1\nACGT\n") for name in ("a.fa", "b.fa")]
    assert "'contig_1'" in load_together(files, Options()).notes[-1]
