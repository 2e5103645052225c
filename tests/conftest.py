import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Real data and expected figures, kept beside the checkout. Without them a test skips."""
    folder = Path(os.environ.get("TAGBENCH_SHARED", Path(__file__).parents[2] / "shared"))
    if not (folder / "expected").is_dir():
        pytest.skip("no shared folder beside the checkout")
    return folder


def pytest_addoption(parser):
    group = parser.getgroup("tagbench", "what tests/benchmarks times")
    group.addoption("--plugin", action="append", default=[], help="a file of codecs")
    group.addoption(
        "--codec", action="append", default=[], help="a spec, in place of the built-ins"
    )
    group.addoption("--source", default="pangenome:length=4000,species=4,genomes=16")
