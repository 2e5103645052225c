import copy

import pytest

from tagbench import report, store


def sizes(run):
    return {(row.dataset, row.codec): row.bytes for row in run.table.itertuples()}


@pytest.fixture
def pair(builder):
    old, new = builder(), builder()
    old.cell("x", "da", "rle", 100, array_sha256="1")
    return old, new


def merged(*builders):
    return report.merge([build.run() for build in builders])


def test_runs_fill_each_other_in_and_a_failure_never_replaces_a_size(pair, tmp_path):
    old, new = pair
    old.cell("x", "da", "zstd", "timeout")
    new.cell("x", "da", "rle", "crash")
    new.cell("x", "da", "zstd", 70)
    new.cell("y", "da", "rle", 5)
    before = copy.deepcopy(old.info)
    merged(old, new).save(tmp_path)
    assert sizes(store.load(tmp_path)) == {("x", "rle"): 100, ("x", "zstd"): 70, ("y", "rle"): 5}
    assert old.info == before


@pytest.mark.parametrize(
    ("about", "checksum"),
    [({"digest": "other"}, "1"), ({"conventions": {"terminators": "distinct"}}, "1"), ({}, "2")],
)
def test_one_name_on_other_input_is_kept_apart(pair, about, checksum):
    old, new = pair
    new.cell(new.dataset("x", **about), "da", "rle", 60, array_sha256=checksum)
    run = merged(old, new, new)
    assert sizes(run) == {("x", "rle"): 100, ("x [2]", "rle"): 60}
    assert run.info["datasets"]["x [2]"]["notes"] == ["not the same input as x"]


@pytest.mark.parametrize(
    ("dataset", "size", "source", "label"),
    [
        ("x", 90, "b", "rle [2]"),
        ("x", 90, "a", "rle [2]"),
        ("x", 100, "b", "rle"),
        ("y", 100, "b", "rle [2]"),
        ("y", 90, "a", "rle"),
    ],
)
def test_one_label_for_another_codec_is_kept_apart(pair, dataset, size, source, label):
    old, new = pair
    new.cell(dataset, "da", "rle", size)
    new.info["codecs"]["rle"]["source"] = source
    assert sizes(merged(old, new)) == {("x", "rle"): 100, (dataset, label): size}


@pytest.mark.parametrize(
    ("period", "digest", "expected"),
    [(9, "0" * 64, [3]), (8, "0" * 64, [2, 2]), (9, "other", [2, 2])],
)
def test_sweeps_are_joined_only_if_they_are_one_experiment(pair, period, digest, expected):
    old, new = pair
    old.cell("y", "da", "rle", 200)
    old.sweep("s", {1: ["x"], 2: ["y"]}, fixed={"period": 9})
    new.cell(new.dataset("y", digest=digest), "da", "rle", 200)
    new.cell("z", "da", "rle", 300)
    new.sweep("s", {2: ["y"], 3: ["z"]}, fixed={"period": period})
    assert [len(sweep["points"]) for sweep in merged(old, new).info["sweeps"]] == expected


@pytest.mark.parametrize("order", [1, -1])
def test_a_whole_dataset_and_the_end_of_its_sweep_are_one(swept, builder, view_of, order):
    other = builder()
    other.cell(other.dataset("Flu", d=9), "da", "mine", 7)
    view = view_of(report.merge([swept, other.run()][::order]), displayed=True)
    assert set(view.cells.query("dataset == 'Flu' and array == 'da'")["codec"]) == {"rle", "mine"}
    assert [(sweep.name, sweep.steps[-1]) for sweep in view.sweeps] == [("Flu", ["Flu"])]
