"""Inside a worker process: make the calls that arrive, and send back what came of each."""

import errno
import os
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from tagbench import codecs
from tagbench.codecs.framework.external import external
from tagbench.datasets import InputError
from tagbench.grid.processes.compilation import COMPILATION
from tagbench.grid.processes.setup import Fault, Setup

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def serve(descriptor: int) -> None:
    os.set_inheritable(descriptor, False)
    channel = Connection(descriptor)
    COMPILATION.announce = lambda started: channel.send(("compiling", started))
    try:
        while True:
            channel.send(_outcome(*channel.recv()))
    except (EOFError, ConnectionError):
        return


def prepare(setup: Setup) -> None:
    """A worker's first call."""
    for plugin in setup.plugins:
        plugin.load(spare=setup.scratch / f"plugins-{os.uname().nodename}-{os.getpid()}")
    for program in setup.external:
        codecs.register(external(**program))


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[str, Any]:
    try:
        return "returned", function(*arguments)
    except Fault as fault:
        return "raised", fault
    except codecs.NotApplicable as error:
        return "raised", Fault("skipped", str(error))
    except MemoryError as error:
        return "raised", Fault("memory", f"out of memory. {error}")
    except (InputError, codecs.CodecError) as error:
        return "raised", Fault("error", str(error))
    except BaseException as error:
        if isinstance(error, OSError) and error.errno in _DISK_FULL:  # no codec's fault
            return "raised", OSError(error.errno, error.strerror, error.filename)
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        return "raised", Fault("error", f"{type(error).__name__}: {error} ({place})")
