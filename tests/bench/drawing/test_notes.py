import pytest

from tagbench.drawing.notes import notes


@pytest.mark.parametrize(
    ("about", "note"),
    [
        ({"options": {"ambiguous": "drop"}}, "ambiguous: drop"),
        ({"options": {"orient": True}}, "orient: yes"),
        ({"options": {"haplotype": 1}}, "haplotype: 1"),
        ({"options": {"aligned": False}}, "aligned: no"),
        ({"options": {"seed": 3}}, "seed: 3"),
        ({"options": {"label_column": ["host", "year"]}}, "label column: host, year"),
        ({"options": {"tree": "/home/me/a.nwk"}}, "tree: a.nwk"),
        ({"conventions": {"tag_position": "bwt"}}, "tag position: bwt"),
        ({"reads": "abcdef0123"}, "patterns: maximal matches of the reads of the digest abcdef01"),
        ({"reads": "ab", "reads_from": ["1.fq"]}, "patterns: maximal matches of the reads of 1.fq"),
        ({"options": {"max_size": 5, "label_column": [], "orient": False}, "reads": None}, None),
    ],
)
def test_what_is_not_the_default_is_noted(builder, view_of, about, note):
    build = builder()
    build.cell(build.dataset("x", **about), "da", "rle", 9)
    assert notes(view_of(build.run()), "x") == [note] * bool(note)
