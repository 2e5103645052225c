import pytest

from tagbench import report
from tagbench.datasets import InputError
from tagbench.report import naming


def shown(run):
    return list(naming.displayed(run).table["dataset"].unique())


def test_a_whole_dataset_has_its_plain_name_and_a_subset_never_does(swept):
    assert shown(swept) == shown(report.merge([swept, swept]))
    assert shown(swept) == ["Flu[docs=2]", "Flu[docs=4]", "Flu", "fish"]
    assert shown(report.select(swept, ["*=9]"])) == ["Flu"]
    assert shown(report.select(swept, ["*=4]"])) == ["Flu[docs=4]"]
    names = [name for name, kinds in report.names(swept).items() if "figure" in kinds]
    assert names[:5] == ["families", "size-against-r", "sweep-flu", "dataset-flu", "dataset-fish"]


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
        ({"da": "sa"}, "two arrays"),
        ({"fish": "Flu"}, "two datasets"),
        ({"fish": "x", "Flu[docs=2]": "x"}, "two datasets"),
        ({"fisk": "x"}, "did you mean 'fish'"),
        ({"fish": " "}, "empty"),
    ],
)
def test_names_that_would_mislead_are_refused(swept, names, why):
    with pytest.raises(InputError, match=why):
        naming.rename(swept, names)


def test_arrays_codecs_and_families_are_renamed_and_keep_their_meaning(whole_run, family_run):
    names = {"sa": "SA", "locate": "r-index", "packed": "plain"}
    chosen = report.table(whole_run, "choices-virus", names=names).index
    assert ("SA", "values", "the only one", "r-index", "compact") in list(chosen)
    assert "plain" not in chosen.get_level_values("codec")

    names = {"repair": "RePair", "grammar": "SLP", "delta+zstd": "dz"}
    assert {"RePair", "delta+RePair:fast=1", "dz"} <= {
        *report.table(family_run, "sizes", names=names)
    }
    colours = [
        {line.get_label(): line.get_color() for line in figure.axes[0].lines}
        for figure in (report.figure(family_run, "sweep-flu", names=own) for own in ({}, names))
    ]
    assert colours[0]["grammar"] == colours[1]["SLP"]
    for names, why in ({"rle": "zstd"}, "two codecs"), ({"grammar": "zstd"}, "two families"):
        with pytest.raises(InputError, match=why):
            naming.rename(family_run, names)


@pytest.mark.parametrize(("level", "size", "columns"), [(19, 50, 1), (19, 51, 2), (3, 50, 2)])
def test_specs_with_equal_parameters_and_sizes_are_one_column(builder, level, size, columns):
    old, new = builder(), builder()
    old.cell("x", "da", "zstd", 50)
    new.cell("x", "da", f"zstd:level={level}", size)
    new.cell("y", "da", f"zstd:level={level}", 70)
    old.info["codecs"]["zstd"]["parameters"] = [{"name": "zstd", "level": 19}]
    new.info["codecs"][f"zstd:level={level}"]["parameters"] = [{"name": "zstd", "level": level}]
    sizes = report.table(report.merge([old.run(), new.run()]), "sizes", "bytes")
    assert sizes.shape == (2, columns)
    assert sizes.iloc[:, -1].tolist() == [size, 70]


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
