"""--ambiguous and --orient, against inputs that were changed beforehand."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tagbench.arrays import Arrays, Conventions
from tagbench.datasets import Options, load

GRAPH = "S\t1\tANNC\nS\t2\tGR\nS\t3\tTTG\nP\ta\t1+,2+,3+\nP\tb\t3-,2+,1-\nP\tc\t2-,3+\n"


def tags(collection):
    return {name: collection.tag(name).tolist() for name in collection.tags()}


@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.text("ACTNR-", min_size=7, max_size=7), min_size=1, max_size=4))
def test_dropped_letters_become_gaps(read, rows):
    fasta = "".join(f">{i}\n{row}\n" for i, row in enumerate([*rows, "NNAC-YT"]))
    dropped = read(fasta, ambiguous="drop", strands="both")
    gapped = read(fasta.translate(str.maketrans("NRY", "---")), strands="both")
    assert (dropped.digest(), tags(dropped)) == (gapped.digest(), tags(gapped))


def test_the_other_letters_keep_their_places_in_a_graph(read):
    whole, dropped = (read(GRAPH, strands="both", ambiguous=way) for way in ("keep", "drop"))
    text = np.insert(whole.letters, np.cumsum(whole.lengths), 0)
    stays = np.isin(text, list(b"\0ACGT"))
    assert dropped.letters.tolist() == text[stays & (text > 0)].tolist()
    assert tags(dropped) == {name: whole.tag(name)[stays].tolist() for name in whole.tags()}


def test_with_n_last_the_bwt_is_that_of_ropebwt3(read):
    rows = ["GANNTRCAT", "TTNAY", "GATTNCAT"]
    texts = [["ACGT".find(c) % 5 + 3 for c in row] + [i] for i, row in enumerate(rows)]
    suffixes = sorted((text[p:], text[p - 1]) for text in texts for p in range(len(text)))
    by_brute_force = "".join("$$$ACGTN"[before] for _, before in suffixes)
    fasta = "".join(f">{i}\n{row}\n" for i, row in enumerate(rows))
    arrays = Arrays(read(fasta, ambiguous="last"), Conventions("distinct"))
    assert "".join(arrays.symbols()[value][0] for value in arrays["bwt"]) == by_brute_force
    assert read(">a\nNT\n", ambiguous="last").digest() != read(">a\nNT\n").digest()


def test_rna_keeps_its_u_and_proteins_are_refused(read, refusal, documents):
    assert documents(read(">a\nAUNRG\n", ambiguous="drop")) == ["AUG"]
    assert read(">a\nAUNRG\n", ambiguous="last").alphabet().tolist() == list(b"AGUN")
    assert "not DNA or RNA; leave out --ambiguous drop" in refusal(">p\nMKL\n", ambiguous="drop")
    assert "leaves no letter" in refusal(">a\nNN\n", ambiguous="drop")


def test_runs_of_n_get_a_note_under_the_default(read):
    (note,) = read(">a\nACNNNNNNGT\n").notes
    assert "60% of its letters are N" in note
    assert read(">a\nACNNNNNNGT\n", ambiguous="last").notes == ()
    assert read(">a\nACNGNT\n").notes == read(">p\nMNNNNNNL\n").notes == ()


@pytest.mark.parametrize("ambiguous", ["keep", "drop", "last"])
def test_orient_counts_letters_not_steps(read, documents, ambiguous):
    turned = read(GRAPH, orient=True, strands="both", ambiguous=ambiguous)
    rewritten = read(GRAPH.replace("3-,2+,1-", "1+,2-,3+"), strands="both", ambiguous=ambiguous)
    assert (documents(turned), tags(turned)) == (documents(rewritten), tags(rewritten))
    assert turned.digest() == rewritten.digest()
    assert "1 of 3 paths are on the reverse strand" in read(GRAPH).notes[0]


def test_orienting_the_c4_graph_nearly_halves_r(real):
    real("gfa-chr6-C4")
    collection = load("gfa-chr6-C4", Options(orient=True))
    assert "turned 54 of 90 paths" in collection.notes[-1]
    assert 1 + np.count_nonzero(np.diff(Arrays(collection)["bwt"])) == 41_196
