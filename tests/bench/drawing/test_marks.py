from tagbench.drawing.families import family_of
from tagbench.drawing.marks import marks
from tagbench.grid.suites.suite import DEFAULT_CODECS


def test_a_codec_has_one_mark_in_every_figure_and_run(plain_run, figures):
    repair = marks({"repair": "general"})["repair"]
    for grid in figures(plain_run)[0].values():
        assert repair in {style.mark for style in grid.panels[0].dots}
    crowded = marks(dict.fromkeys([*DEFAULT_CODECS, "other", "mine"], "general"))
    assert crowded["mine"] == marks({"mine": "general"})["mine"]
    assert len(set(crowded.values())) == len(crowded)
    colours = {(family_of(codec), mark.colour) for codec, mark in crowded.items()}
    assert len(colours) == len(dict(colours)) == len({colour for _, colour in colours}) == 7
