"""Runs that are made up, so that what a report should say is known beforehand."""

import pytest

from tagbench.store.results import Run, table_of


class Builder:
    def __init__(self):
        self.rows = []
        self.info = {
            "format": 1,
            "tagbench": "0.1.0",
            "started": "2025-01-01T00:00:00Z",
            "suite": {"name": "made-up", "claims": False},
            "datasets": {},
            "sweeps": [],
            "codecs": {},
            "libraries": {"numpy": "2.0"},
            "hardware": {"cpu": "Some CPU", "cores": 2},
            "settings": {"jobs": 1},
        }
        self.facts = {}

    def dataset(self, name, n=8000, d=8, r=100, **about):
        self.facts[name] = {"n": n, "d": d, "r": r}
        self.info["datasets"][name] = {
            "source": name,
            "alphabet": 4,
            "digest": "0" * 64,
            "options": {"order": "input", "strands": "forward", "seed": 0},
            "provenance": {},
            "notes": [],
            **about,
        }
        return name

    def cell(self, dataset, array, codec, size, **columns):
        """`size` is bytes, or the status of a cell that has none."""
        if dataset not in self.facts:
            self.dataset(dataset)
        kind = "index" if codec.startswith(("lf", "phi")) else "general"
        self.info["codecs"].setdefault(codec, {"source": "a", "parameters": [{}], "kind": kind})
        row = {"dataset": dataset, "array": array, "codec": codec, "kind": kind}
        if isinstance(size, str):
            row |= {"status": size}
        else:
            row |= {"status": "ok", "bytes": size, "encode_s": 0.002, "decode_s": 0.001}
            row |= {"parts": {"header": min(size, 7), "payload": max(0, size - 7)}}
        self.rows.append(row | self.facts[dataset] | columns)

    def sweep(self, name, points, axis="d", varied="copies", source="periodic", fixed=None):
        """`points` maps each value to its datasets, one for each seed."""
        self.info["sweeps"].append(
            {
                "name": name,
                "axis": axis,
                "varied": varied,
                "source": source,
                "fixed": fixed or {},
                "points": [
                    {"dataset": dataset, "value": value, "seed": seed}
                    for value, datasets in points.items()
                    for seed, dataset in enumerate(datasets)
                ],
            }
        )

    def run(self):
        return Run(table_of(self.rows), {"cells": len(self.rows), **self.info})


@pytest.fixture(scope="session")
def builder():
    return Builder
