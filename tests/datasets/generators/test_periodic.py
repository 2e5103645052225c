import numpy as np
import pytest

from tagbench.arrays import Arrays
from tagbench.datasets import InputError, Options, load
from tagbench.datasets.loading import known_size


def letters(spec):
    return load(f"periodic:period=500,copies=64,{spec}").letters


@pytest.mark.parametrize("alphabet", [2, 4, 256])
def test_a_mutation_gives_another_letter_with_its_chance(alphabet):
    plain, few, many, every = (
        letters(f"alphabet={alphabet},mutations={m}") for m in (0, 0.01, 0.1, 1)
    )
    assert np.mean(few != plain) == pytest.approx(0.01, rel=0.2)
    assert np.mean(many != plain) == pytest.approx(0.1, rel=0.05)
    assert np.array_equal(few[few != plain], many[few != plain])
    assert (every != plain).all()
    assert len(set(every[plain == plain[0]])) > min(alphabet - 2, 20)


def test_the_defaults_spelled_out_are_the_same_dataset():
    assert load("periodic:mutations=0,documents=8").digest() == load("periodic").digest()


@pytest.mark.parametrize("mutations", [0, 0.05])
def test_joined_copies_keep_their_letters_and_tags(mutations):
    spec = f"periodic:period=20,copies=6,mutations={mutations}"
    apart, joined = load(spec), load(spec + ",documents=2")
    assert (joined.n, joined.d) == (known_size(spec + ",documents=2", Options())[0], 2) == (122, 2)
    assert np.array_equal(joined.letters, apart.letters)
    assert joined.tag("column").tolist() == ([*range(20)] * 3 + [20]) * 2
    dropped_terminators = [20, 41, 83, 104]
    for tag in "vertex", "graph_pos":
        assert np.array_equal(joined.tag(tag), np.delete(apart.tag(tag), dropped_terminators))
    assert joined.subset(1).digest() != joined.digest() != apart.digest()
    with pytest.raises(InputError, match="needs an alignment"):
        load(spec + ",documents=2", Options(tree="infer"))


def test_both_builders_agree_on_both_strands():
    collection = load(
        "periodic:period=90,copies=6,mutations=0.02,documents=3", Options(strands="both")
    )
    by_sort, by_parse = Arrays(collection), Arrays(collection, build="parse")
    for name in by_sort.names():
        assert np.array_equal(by_sort[name], by_parse[name]), name


def test_r_and_d_move_apart():
    def r(spec):
        return len(Arrays(load(f"periodic:period=200,copies=64,{spec}")).bwt_runs().heads)

    assert r("mutations=0.03") > 5 * r("mutations=0")
    assert r("mutations=0.01,documents=2") == pytest.approx(r("mutations=0.01"), rel=0.1)
