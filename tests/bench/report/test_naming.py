import pytest

from tagbench import report
from tagbench.datasets import InputError
from tagbench.report import naming, plots
from tagbench.store.results import RunRecords


def shown(run):
    return list(dict.fromkeys(row["dataset"] for row in naming.displayed(RunRecords.of(run)).rows))


def test_a_whole_dataset_has_its_plain_name_and_a_subset_never_does(swept, view_of):
    assert shown(swept) == shown(report.merge([swept, swept]))
    assert shown(swept) == ["Flu[docs=2]", "Flu[docs=4]", "Flu", "fish"]
    assert shown(report.select(swept, ["*=9]"])) == ["Flu"]
    assert shown(report.select(swept, ["*=4]"])) == ["Flu[docs=4]"]
    names = list(plots.figures(view_of(swept, displayed=True)))
    assert names == ["families", "size-against-r", "sweep-flu", "dataset-flu", "dataset-fish"]


def test_a_sweep_passes_its_new_name_to_its_points(swept):
    renamed = naming.rename(swept, {"Flu": "H3N2", "fish": "Fish"})
    assert shown(renamed) == ["H3N2[docs=2]", "H3N2[docs=4]", "H3N2", "Fish"]
    assert shown(report.select(renamed, ["Fish"])) == ["Fish"]
    assert shown(naming.rename(swept, {"Flu": "fish", "fish": "Flu"}))[2:] == ["fish", "Flu"]


def test_merged_datasets_never_share_a_name(swept, builder):
    other = builder()
    other.cell(other.dataset("Flu", digest="other"), "da", "rle", 7)
    assert shown(report.merge([swept, other.run()]))[2:] == ["Flu[docs=9]", "fish", "Flu"]


@pytest.mark.parametrize(
    ("names", "why"),
    [
        ({"Flu": "fish"}, "two datasets"),
        ({"fish": "Flu"}, "two datasets"),
        ({"fish": "x", "Flu[docs=2]": "x"}, "two datasets"),
        ({"fisk": "x"}, "did you mean 'fish'"),
        ({"fish": " "}, "empty"),
    ],
)
def test_names_that_would_mislead_are_refused(swept, names, why):
    with pytest.raises(InputError, match=why):
        naming.rename(swept, names)


@pytest.mark.parametrize(
    ("labels", "changed", "words"),
    [
        (["monday", "tuesday"], {}, ["monday", "tuesday"]),
        ([], {"tagbench": "0.2.0"}, ["tagbench 0.1.0", "tagbench 0.2.0"]),
        ([], {}, ["version 1", "version 2"]),
    ],
)
def test_versions_of_a_codec_are_told_apart_in_words(builder, tmp_path, labels, changed, words):
    old, new = builder(), builder()
    old.cell("x", "da", "rle", 100)
    new.cell("x", "da", "rle", 90)
    new.info |= changed
    new.info["codecs"]["rle"]["source"] = "b"
    run = report.merge([old.run(), new.run()], labels)
    report.write(run, tmp_path / "t.md", "bytes", only="sizes")
    table = (tmp_path / "t.md").read_text()
    assert f"| rle ({words[0]}) | rle ({words[1]}) |" in table
    assert "differ in source code" in table
    assert list(report.select(run, codecs=[f"rle ({words[1]})"]).table["bytes"]) == [90]
