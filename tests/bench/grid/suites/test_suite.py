"""How suite files and flags become the datasets and cells of a run."""

import re

import numpy as np
import pytest
from typer.main import get_command

from tagbench import datasets
from tagbench.cli.app import app
from tagbench.codecs.framework import registry
from tagbench.datasets.array_table import ARRAYS
from tagbench.grid.scheduling.plan import Plan
from tagbench.grid.suites.settings import SUITE_KEYS
from tagbench.grid.suites.suite import DEFAULT_CODECS, resolve


def planned(suite, *sources, **settings):
    plan = Plan(list, 1e12)
    plan.add_suite(resolve(suite, sources, settings))
    return plan


def cells_of(plan):
    return {cell for dataset in plan.datasets.values() for cell in dataset.cells()}


def test_quick_and_ci_cover_every_array_and_codec():
    quick, offline = planned("quick"), ARRAYS.keys() - {"page"}  # no dump is bundled
    assert cells_of(quick) >= {(array, spec) for array in offline for spec in DEFAULT_CODECS}
    assert any(dataset.workload.lengths for dataset in quick.datasets.values())
    assert [sweep["axis"] for sweep in quick.sweeps][:4] == ["r", "d", "r", "d"]
    arrays, specs = zip(*cells_of(planned("ci")), strict=True)
    assert set(arrays) == offline
    assert set(registry.built_in()) <= set(specs)


def test_a_sweep_says_what_it_holds_fixed():
    plan = planned(None, "periodic:period=7,copies=9", docs=[4, 2, "all"], seeds=[1, 2])
    (sweep,) = plan.sweeps
    assert (sweep["varied"], sweep["axis"], sweep["fixed"]["period"]) == ("docs", "d", 7)
    found = [(p["seed"], plan.datasets[p["dataset"]].info["d"]) for p in sweep["points"]]
    assert found == [(1, 2), (1, 4), (1, 9), (2, 2), (2, 4), (2, 9)]


def test_a_suites_files_are_found_beside_it_and_flags_overrule_it(tmp_path):
    (tmp_path / "x.fa").write_text(">a\nAC\n>b\nAG\n")
    (tmp_path / "x.nwk").write_text("(b,a);")
    suite = tmp_path / "mine.toml"
    suite.write_text(
        'codecs = ["rle"]\n[[dataset]]\nsource = "x.fa"\ntree = "x.nwk"\n'
        '[[dataset]]\nsource = "toy"\n'
    )
    plan = planned(suite, arrays=["phylo"], codecs=["packed"])
    assert {name: data.codecs for name, data in plan.datasets.items()} == {
        "x": {"phylo": ["packed"]}
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('codec = ["rle"]', "unknown key 'codec'; did you mean 'codecs'?"),
        ('[[dataset]]\nsource = "toy"\nsweeps = 1', "dataset 1: unknown key 'sweeps'"),
        ('[[dataset]]\nname = "x"', "dataset 1: no source"),
        ('arrays = "sa"', "arrays cannot be 'sa'; give a list"),
        ("[[dataset]\n", "line 1"),
        ("", "no datasets"),
        ('[[dataset]]\nsource = "toy"\ncodecs = { as = ["rle"] }', "no array is named 'as'"),
        ('[[dataset]]\nsource = "toy"\nterminators = "own"', "use shared or distinct"),
        ('[[dataset]]\nsource = "periodic"\nsweep = { copies = [2] }\ndocs = [1]', "one thing"),
        ('[[dataset]]\nsource = "periodic:seed=1"\nseeds = [1, 2]', "its own seed"),
        ('[[dataset]]\nsource = "toy"\n' * 2, "two datasets have this name"),
        ('codecs = ["zstd:1,2"]\n[[dataset]]\nsource = "toy"', "dataset 1: zstd:1,2: '1' has no"),
        ('[[external]]\nparameters = 1\n[[dataset]]\nsource = "toy"', "parameters cannot be 1"),
    ],
)
def test_bad_suites(text, message, tmp_path):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(datasets.InputError, match=f"bad.toml.*{re.escape(message)}"):
        planned(tmp_path / "bad.toml")


# For each flag that has a key: the suite's value, the flag, and the value that must win.
OVERRULED = {
    "arrays": ('["sa"]', "--array=da", ["da"]),
    "codecs": ('{ da = ["rle"] }', "--codec=xz", ["xz"]),
    "docs": ("[2]", "--docs=3,all", [3, "all"]),
    "seed": ("1", "--seed=0", 0),
    "repeats": ("2", "--repeats=3", 3),
    "repetitiveness": ("false", "--repetitiveness", True),
    "patterns": ("[2]", "--patterns=3", [3]),
    "reads": ('"a"', "--reads=b", ["b"]),
    "label_column": ('["a"]', "--label-column=b", ["b"]),
    "label_by_file": ("false", "--label-by-file", True),
    "aligned": ("true", "--unaligned", False),
    "orient": ("false", "--orient", True),
    "haplotype": ("1", "--haplotype=2", 2),
    "max_size": ("1", "--max-size=1K", 1024),
    **{
        key: ('"a"', f"--{key.replace('_', '-')}={value}", value)
        for key, value in {
            **dict.fromkeys(("tree", "labels", "reference", "name_column", "label_regex"), "b"),
            "dtype": "int8",
            "separator": "nul",
            "subsets": "first",
            "document": "file",
            "unmatched": "drop",
            "ambiguous": "drop",
            "order": "input",
            "strands": "both",
            "terminators": "distinct",
            "tag_position": "bwt",
            "build": "parse",
        }.items()
    },
}


def test_every_flag_overrules_its_key(cli, tmp_path, monkeypatch):
    flags = {parameter.name for parameter in get_command(app).commands["run"].params}
    assert flags & SUITE_KEYS.keys() == {*OVERRULED, "plugins"}  # plugins are added to a suite's
    lines = {key: f"{key} = {value}\n" for key, (value, _, _) in OVERRULED.items()}
    top = "".join(lines.values())
    own = "".join(line for key, line in lines.items() if key != "repeats")
    (tmp_path / "s.toml").write_text(f'{top}[[dataset]]\nsource = "toy"\n{own}')
    suites = []

    def stop(suite, *_):
        suites.append(suite)
        raise datasets.InputError("far enough")

    monkeypatch.setattr("tagbench.grid.runner.measure", stop)
    given = [flag for _, flag, _ in OVERRULED.values()]
    cli("run", "--suite", tmp_path / "s.toml", *given, "--out", tmp_path / "out")
    found = {**suites[0].entries[0].settings, "repeats": suites[0].repeats}
    assert found == {key: value for key, (_, _, value) in OVERRULED.items()} | {"source": "toy"}


@pytest.mark.parametrize(
    ("top", "own", "given", "seeds"),
    [
        ("seeds = [1, 2]", "", {"seed": 7}, [7]),
        ("", "seeds = [1, 2]", {"seed": 0}, [0]),
        ("seeds = [1, 2]", "seed = 3", {}, [3]),
        ("seed = 3", "", {"seeds": [4, 5]}, [4, 5]),
    ],
)
def test_a_seed_overrules_seeds_and_the_reverse(top, own, given, seeds, tmp_path):
    (tmp_path / "s.toml").write_text(f'{top}\n[[dataset]]\nsource = "toy"\n{own}')
    plan = planned(tmp_path / "s.toml", **given)
    assert [dataset.info["options"]["seed"] for dataset in plan.datasets.values()] == seeds


def test_a_built_in_name_wins_over_a_file_or_a_folder(tmp_path, monkeypatch):
    for name in "toy", "infer", "sample":
        (tmp_path / name).mkdir()
    (tmp_path / "toy/a.fa").write_text(">a\nAC\n")
    (tmp_path / "s.toml").write_text(
        '[[dataset]]\nsource = "toy"\ntree = "infer"\nreads = "sample"\n'
        '[[dataset]]\nname = "folder"\nsource = "./toy"\n'
        '[[dataset]]\nname = "both"\nsource = "./toy"\ntogether = ["toy"]\n'
    )
    assert [dataset.n for dataset in planned(tmp_path / "s.toml").datasets.values()] == [45, 3, 48]
    monkeypatch.chdir(tmp_path / "infer")
    with (tmp_path / "infer/toy").open("wb") as file:
        np.save(file, [1, 2])
    (tmp_path / "infer/quick").touch()
    assert [planned(None, name).datasets["toy"].n for name in ("toy", "./toy")] == [45, 2]
    assert resolve(None, [], {}).entries
