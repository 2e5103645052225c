import numpy as np
import pytest

from tagbench.datasets import InputError
from tagbench.grid.scheduling.plan import Plan
from tagbench.grid.suites.suite import resolve


@pytest.fixture
def suite(tmp_path):
    def suite(*entries, top=""):
        tables = [
            f'[[dataset]]\nseries = "s"\nsource = "{source}"\n{rest}\n' for source, rest in entries
        ]
        (tmp_path / "s.toml").write_text(f"{top}\n{''.join(tables)}")
        return tmp_path / "s.toml"

    return suite


def sweeps(path, **settings):
    plan = Plan(list, 1e12)
    plan.add_suite(resolve(path, [], settings))
    return plan.sweeps


def test_prefixes_of_a_file_make_a_sweep(suite, measured, tmp_path):
    for size in 4000, 1000, 16000:
        (tmp_path / f"p{size}").write_text("To be or not to be. " * (size // 20))
    top = 'document = "bytes"\narrays = ["bwt"]\ncodecs = ["packed"]'
    path = suite(("p4000", 'axis = "n"'), ("p1000", ""), ("p16000", ""), top=top)
    run = measured(tmp_path / "out", suite=path)
    points = [
        {"dataset": f"p{n}", "value": i, "seed": 0} for i, n in enumerate([4000, 1000, 16000], 1)
    ]
    assert run.info["sweeps"] == [
        {
            "name": "s",
            "axis": "n",
            "varied": "dataset",
            "source": "s",
            "fixed": {},
            "points": points,
        }
    ]
    plan = Plan(list, 1e12)
    plan.add_suite(resolve(None, ["toy"], {"docs": [2, 3]}))
    (usual,) = plan.sweeps
    assert (list(usual), list(usual["points"][0])) == (list(run.info["sweeps"][0]), list(points[0]))


def test_seeds_share_a_point_and_datasets_without_cells_have_none(suite):
    path = suite(("fibonacci:length=9", ""), ("periodic", "docs = [2]"), top="seeds = [1, 2]")
    (sweep,) = sweeps(path)
    assert [(p["value"], p["seed"]) for p in sweep["points"]] == [(1, 1), (1, 2), (2, 1), (2, 2)]
    assert [p["value"] for p in sweeps(path, arrays=["column"])[0]["points"]] == [2, 2]


def test_arrays_have_only_n(suite, tmp_path):
    np.save(tmp_path / "a.npy", [1, 2])
    assert sweeps(suite(("a.npy", "")))[0]["axis"] == "n"
    with pytest.raises(InputError, match='give axis = "n"'):
        sweeps(suite(("a.npy", 'axis = "d"')))


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([("toy", 'axis = "d"'), ("periodic", 'axis = "n"')], "dataset 2: .* the axis d already"),
        ([("toy", "docs = [2, 3]")], "both a sweep and one point of a series"),
        ([("toy", 'name = "s"')], "a dataset has this name too"),
    ],
)
def test_refusals(entries, message, suite):
    with pytest.raises(InputError, match=message):
        sweeps(suite(*entries))
