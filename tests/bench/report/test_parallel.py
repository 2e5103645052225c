import subprocess
import sys

import pytest

# A fresh process, since only one with a single thread forks.
PROGRAM = """
import _multiprocessing, gc, multiprocessing.synchronize, os, time
from functools import partial
from tagbench.report import parallel

def draw(name):
    time.sleep(0.01)
    if name == {failing}:
        raise ValueError(name)
    return name, os.getpid()

def refuse(*arguments):
    raise OSError(38, "Function not implemented")

{setup}
drawings = [partial(draw, name) for name in range(20)]
try:
    with parallel.start_drawing(drawings[:3], drawings[3:]) as finish:
        drawn = sorted(finish())
except ValueError as error:
    print("raised", error)
else:
    assert [name for name, _ in drawn] == list(range(20))
    assert len({{pid for _, pid in drawn[:3]}}) == 1
    print("drew")
assert gc.isenabled()
"""


def output(failing=None, setup=""):
    command = [sys.executable, "-c", PROGRAM.format(failing=failing, setup=setup)]
    return subprocess.check_output(command, text=True, timeout=60).strip()


@pytest.mark.parametrize(("failing", "said"), [(None, "drew"), (1, "raised 1"), (19, "raised 19")])
def test_each_figure_is_drawn_once_and_an_error_reaches_the_caller(failing, said):
    assert output(failing) == said


@pytest.mark.parametrize("lacking", ["_multiprocessing.SemLock", "os.fork"])
def test_a_machine_that_cannot_start_a_helper_still_draws_every_figure(lacking):
    assert output(setup=f"{lacking} = refuse") == "drew"
