import subprocess
import sys
from pathlib import Path

from tagbench.datasets.array_table import ARRAYS, usual_query


def test_it_needs_no_numba():
    code = "import sys, tagbench.datasets.array_table; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-P", "-c", code], check=False).returncode == 0


def test_the_manual_defines_every_array():
    page = (Path(__file__).parents[2] / "docs/definitions.md").read_text()
    assert [name for name in ARRAYS if f"\n| `{name}` |" not in page] == []


def test_usual_queries():
    arrays = "sa", "phylo", "page", "a label"
    assert list(map(usual_query, arrays)) == ["values", "extremes", "distinct", "distinct"]
