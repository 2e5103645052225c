"""Lists of values in a spec."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tagbench.codecs import CodecError, get
from tagbench.codecs.framework.products import expand


def test_lists_give_their_product_in_order():
    assert expand("delta:block=8,4+zstd:level=19,1,block=64,256") == [
        f"delta:block={interval}+zstd:level={level},block={block}"
        for interval in (8, 4)
        for level in (19, 1)
        for block in (64, 256)
    ]


@pytest.mark.parametrize(
    ("spec", "specs"),
    [
        ("zstd: level = 1 , 3 ", ["zstd:level=1", "zstd:level=3"]),
        ("zstd:level=3,1,3", ["zstd:level=3", "zstd:level=1"]),
        ("zstd:level=3,3", ["zstd:level=3"]),
        ("mine:a=,b=-1,0.5", ["mine:a=,b=-1", "mine:a=,b=0.5"]),
        ("mine:a=x=y,c:d", ["mine:a=x=y", "mine:a=c:d"]),
    ],
)
def test_spaces_repeats_and_odd_values(spec, specs):
    assert expand(spec) == specs


SETTINGS = st.lists(
    st.tuples(st.text("ab ", max_size=2), st.text("1x=: ", max_size=3)).map("=".join)
)
STAGES = st.just("rle") | SETTINGS.map(lambda settings: "mine :" + ",".join(settings))


@given(st.lists(STAGES, min_size=1).map("+".join))
def test_a_spec_with_no_list_keeps_its_spelling(spec):
    assert expand(spec) == [spec]


def test_the_limit_counts_all_stages():
    ten = ",".join("0123456789")
    assert len(expand(f"a:x={ten},y={ten}+b:z={ten},9")) == 1000
    with pytest.raises(CodecError, match="the lists make 1,100 specs; keep them to 1,000"):
        expand(f"a:x={ten},y={ten}+b:z={ten},10")
    with pytest.raises(CodecError, match="keep them to 1,000"):
        expand("+".join([f"a:x={ten}"] * 30))


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("zstd:level=1,,3", "a value is empty"),
        ("zstd:level=1,3,", "a value is empty"),
        ("zstd:level=,3", "level must be an integer, not ''"),
        ("zstd:1,3", "'1' has no '='"),
        ("zstd:block,level=1,3", "'block' has no '='"),
        ("zstd:level=3,block", "to set block, write block=VALUE"),
        ("zstd:level=1,2,level=3", "give level once"),
        ("delta+zstd:level=1,99", "level must be from 1 to 22, not 99"),
    ],
)
def test_a_bad_list_is_refused(spec, message):
    with pytest.raises(CodecError, match=message):
        list(map(get, expand(spec)))


def test_a_bad_value_is_refused_before_any_cell(refusal, tmp_path):
    assert "not 99" in refusal("run", "toy", "--codec", "zstd:level=1,99", "--out", tmp_path)
    assert not (tmp_path / "results.csv").exists()


def test_each_row_has_one_ordinary_spec(measured, tmp_path):
    (tmp_path / "s.toml").write_text(
        'arrays = ["sa"]\n[codecs]\nsa = ["delta+xz:level=1,2", "delta+xz:level=2,3"]'
    )
    run = measured(tmp_path / "out", "toy", suite=tmp_path / "s.toml")
    specs = [f"delta+xz:level={level}" for level in (1, 2, 3)]
    assert list(run.table["codec"]) == specs
    assert set(run.table["status"]) == {"ok"}
    assert [run.info["codecs"][spec]["parameters"][1]["level"] for spec in specs] == [1, 2, 3]
