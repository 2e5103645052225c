"""Inside a worker process: make the calls that arrive, and send back what came of each."""

import errno
import gc
import os
import threading
import traceback
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from tagbench import codecs
from tagbench.codecs.contract.comparing import Mismatch
from tagbench.codecs.framework.external import external
from tagbench.datasets import InputError
from tagbench.grid.processes import opened_files
from tagbench.grid.processes.compilation import COMPILATION
from tagbench.grid.processes.memory import ProcessTree
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.grid.processes.workspace import WORKSPACE
from tagbench.kernels import cache, cache_folder
from tagbench.messages.ulimit import ulimit_note

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_MOST_GROWTH = 192 << 20  # a worker that keeps more would inflate the next cell's peak
_RETIRING = threading.Event()


def preload() -> None:
    """Does, in the fork server, what every worker would otherwise repeat."""
    import_module("tagbench.grid.measuring.environment")  # by name, as it is a layer above this
    import_module("numpy.ma")  # numba does, when it first sees an array
    codecs.names()  # reads the installed packages' entry points
    cache.start_runtime()


def serve(channel: Connection) -> None:
    """Answers calls until the channel closes."""
    os.set_inheritable(channel.fileno(), False)
    np.random.seed()  # or every worker would draw the same numbers
    COMPILATION.observers.append(lambda started: channel.send(("compiling", started)))
    process, first_bytes = ProcessTree(os.getpid()), 0
    try:
        while True:
            compilations = COMPILATION.count
            outcome = _outcome(*channel.recv())
            first_bytes = first_bytes or process.own_bytes()  # with the plugins loaded
            has_grown = process.own_bytes() >= first_bytes + _MOST_GROWTH
            if has_grown or _RETIRING.is_set() or WORKSPACE.has_leftovers():
                channel.send(("retiring", True))
            channel.send(outcome)
            if COMPILATION.count > compilations:
                # The compiler leaves so many objects that each later collection, of which a
                # reader's measurement makes two, would take longer than its cell.
                gc.collect()
                gc.freeze()
    except (EOFError, ConnectionError):
        return


def prepare(setup: Setup, folder: Path) -> int:
    """A worker's first call. It returns the worker's process id."""
    cache_folder.log.disabled = True  # the run says it once
    WORKSPACE.open(folder)
    if setup.has_user_code:
        _load_user_code(setup, folder)
    return os.getpid()


def _load_user_code(setup: Setup, folder: Path) -> None:
    for plugin in setup.plugins:
        plugin.load(folder / "plugins")
    for program in setup.external:
        codecs.register(external(**program))
    for registered in setup.registered:
        registered.load()
    WORKSPACE.leave_working_folder()
    opened_files.watch()


def retire() -> None:
    """Has this worker closed after its job, since it keeps what would affect another cell."""
    _RETIRING.set()


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[str, Any]:
    try:
        return "returned", function(*arguments)
    except Fault as fault:
        return "raised", fault
    except Mismatch as error:
        return "raised", Fault("mismatch", str(error))
    except codecs.NotApplicable as error:
        return "raised", Fault("skipped", str(error))
    except MemoryError as error:
        return "raised", Fault("memory", f"out of memory{ulimit_note()}. {error}")
    except (InputError, codecs.CodecError) as error:
        return "raised", Fault("error", str(error))
    except BaseException as error:
        if isinstance(error, OSError) and error.errno in _DISK_FULL:  # no codec's fault
            return "raised", OSError(error.errno, error.strerror, error.filename)
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        return "raised", Fault("error", f"{type(error).__name__}: {error} ({place})")
