import subprocess
import sys

import pytest

# A fresh process, since only one with a single thread forks.
PROGRAM = """
import gc, os, time
from functools import partial
from tagbench.report import parallel

def draw(name):
    time.sleep(0.01)
    if name == {failing}:
        raise ValueError(name)
    return name, os.getpid()

drawings = [partial(draw, name) for name in range(20)]
try:
    with parallel.drawing(drawings[:3], drawings[3:]) as finish:
        drawn = sorted(finish())
except ValueError as error:
    print("raised", error)
else:
    assert [name for name, _ in drawn] == list(range(20))
    assert len({{pid for _, pid in drawn[:3]}}) == 1
    print("drew")
assert gc.isenabled()
"""


@pytest.mark.parametrize(("failing", "said"), [(None, "drew"), (1, "raised 1"), (19, "raised 19")])
def test_each_figure_is_drawn_once_and_an_error_reaches_the_caller(failing, said):
    command = [sys.executable, "-c", PROGRAM.format(failing=failing)]
    assert subprocess.check_output(command, text=True, timeout=60).strip() == said
