from dataclasses import replace

import pytest

from tagbench.drawing.families import comparable, ran_other_codecs
from tagbench.drawing.specs import Spec


@pytest.mark.parametrize(
    ("spec", "family"),
    [
        ("rle:model=context", "run-length"),
        ("delta+rle", "run-length"),
        ("delta:block=64", "differential"),
        ("delta+repair:mode=stream", "grammar"),
        ("rle+zstd:level=3", "zstd"),
        ("delta+xz", "xz"),
        ("delta+mine:level=1", "mine"),
        ("locate:form=move", "locate"),
        ("rle (monday)", "rle (monday)"),
    ],
)
def test_a_chain_belongs_to_its_last_stage(spec, family):
    assert Spec.parse(spec).family == family
    assert str(Spec.parse(spec)) == spec


def test_a_dataset_with_other_members_or_a_failure_is_not_compared(family_run, view_of):
    table = family_run.table.copy()
    table.loc[table.eval("dataset == 'fish' and array == 'sa' and codec == 'rle'"), "status"] = (
        "crash"
    )
    view = view_of(replace(family_run, table=table))
    names = ["flu[docs=64]", "fish", "ferns", "human"]
    parts = comparable(view, names).groupby(["array", "part"])["dataset"].unique()
    assert [list(own) for own in parts["da"]] == [names[:3]]
    assert [list(own) for own in parts["sa"]] == [names[:3:2]]
    assert ran_other_codecs(view) == ["human"]
