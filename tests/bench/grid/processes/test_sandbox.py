"""Workers share nothing but the imports, and say why they failed."""

import os
import resource
import select
import signal
import sys
from functools import partial
from time import sleep

import numpy as np
import psutil
import pytest

from tagbench.grid.processes.sandbox import borrow, close_idle
from tagbench.grid.processes.setup import Fault, Setup


@pytest.fixture
def setup(tmp_path):
    setup = Setup(tmp_path)
    setup.heartbeat.touch()
    others = set(psutil.Process().children(recursive=True))
    yield setup
    close_idle(setup)
    assert set(psutil.Process().children(recursive=True)) <= others


def test_workers_of_one_launcher_draw_different_numbers(setup):
    draw = partial(eval, "__import__('numpy').random.random()")
    with borrow(setup, "encode") as encoder, borrow(setup, "decode") as decoder:
        assert encoder.call(os.getppid) == decoder.call(os.getppid)
        assert encoder.call(draw) != decoder.call(draw)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the signal")
def test_a_busy_worker_and_its_child_die_with_their_launcher(setup):
    work = """
import os, subprocess
subprocess.Popen(["sleep", "600"], pass_fds=[pipe := os.open(%r, os.O_WRONLY)])
os.kill(os.getppid(), 9)
sum(range(10**11))
"""
    os.mkfifo(fifo := setup.scratch / "held by both")
    with os.fdopen(os.open(fifo, os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        with pytest.raises(Fault, match="fork server"), borrow(setup, "encode") as worker:
            worker.call(exec, work % str(fifo))
        assert select.select([pipe], [], [], 30)[0]  # it ends when no process holds it


def test_a_killed_launcher_is_replaced(setup):
    with pytest.raises(Fault) as caught, borrow(setup, "encode") as worker:
        launcher = psutil.Process(worker.call(os.getppid))
        launcher.send_signal(signal.SIGKILL)
        launcher.wait()
        worker.call(sleep, 1)
    assert caught.value.status == "crash"
    with borrow(setup, "encode") as worker:
        assert worker.call(os.getppid) != launcher.pid


def test_a_call_can_have_its_own_timeout(setup):
    with pytest.raises(Fault, match=r"no answer within 0\.1 s"), borrow(setup, "encode") as worker:
        worker.call(sleep, 60, limited=True, timeout=0.1)


def test_a_lack_of_memory_names_ulimit(setup):
    with pytest.raises(Fault, match="`ulimit -v` is 4194304"), borrow(setup, "encode") as worker:
        worker.call(resource.setrlimit, resource.RLIMIT_AS, (4 << 30, 4 << 30))
        worker.call(np.empty, 1 << 30)


def test_a_plugin_cannot_rely_on_the_hashes_of_one_process(measured, plugin, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "6640")  # as Dask does
    salted = plugin(
        "salted",
        "values = values.astype('i8') ^ hash('salt')",
        "return np.frombuffer(data, '<i8') ^ hash('salt')",
    )
    run = measured(tmp_path / "out", "toy", arrays=["da"], codecs=["salted"], plugins=[salted])
    assert run.table["status"].tolist() == ["mismatch"]


@pytest.mark.parametrize(("kept_bytes", "is_reused"), [(1 << 20, True), (200 << 20, False)])
def test_a_worker_that_keeps_much_memory_is_replaced(setup, kept_bytes, is_reused):
    with borrow(setup, "encode") as worker:
        pid = worker.call(os.getpid)
        worker.call(exec, f"import sys; sys.kept = b'x' * {kept_bytes}")
    with borrow(setup, "encode") as worker:
        assert (worker.call(os.getpid) == pid) == is_reused
