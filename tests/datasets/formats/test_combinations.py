"""What holds for one format or one file holds among others too."""

import pytest

from tagbench.datasets import InputError, Options, load
from tagbench.datasets.loading import load_together


def test_bare_lines_may_have_identity_dots(read, documents):
    found = documents(read("ACGTACGTAC\n....T.....\n.......C..\n"))
    assert found == ["ACGTACGTAC", "ACGTTCGTAC", "ACGTACGCAC"]


def test_a_list_of_names_that_look_like_sequences(write, documents):
    write("HUMAN.FA", ">h\nAC\n"), write("MOUSE.FA", ">m\nGGT\n")
    listing = write("list.txt", "HUMAN.FA\nMOUSE.FA\n")
    assert documents(load(listing)) == ["AC", "GGT"]
    assert "the list's own bytes" in load(listing, Options(document="bytes")).notes[-1]


def test_reversed_paths_are_noted_among_other_files(write):
    write("folder/a.gfa", "S\t1\tACG\nP\tp\t1-\t*\n")
    folder = write("folder/b.gfa", "S\t1\tACG\nP\tq\t1+\t*\n").parent
    assert "1 path are on the reverse strand" in " ".join(load(folder).notes)


def test_names_that_sources_share_are_noted(write):
    files = [write(name, ">contig_1\nACGT\n") for name in ("a.fa", "b.fa")]
    assert "'contig_1'" in load_together(files, Options()).notes[-1]


def test_a_folder_of_vcfs_is_not_taken_for_text(write):
    folder = write("folder/a.vcf", "##fileformat=VCFv4.2\n#CHROM\tPOS\n").parent
    with pytest.raises(InputError, match="a VCF is not read from a folder"):
        load(folder, Options(reference=write("ref.fa", ">1\nACGT\n")))


def test_an_msf_that_ends_in_its_header(refusal):
    assert "truncated" in refusal("PileUp\n\n MSF: 10  Type: ")
