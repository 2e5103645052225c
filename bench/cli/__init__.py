"""The command line, with a module for each command. Each imports heavy libraries when called."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def main(arguments: list[str] | None = None) -> int:
    """Run a command, by default the process's own, and give its exit status.

    That is 0 for success, 1 for a failed cell or a regression, 2 for bad input or usage, and 130
    after Ctrl-C.
    """
    words = sys.argv[1:] if arguments is None else arguments
    try:
        with _interruptible():
            from tagbench.cli.app import dispatch  # long enough for Ctrl-C to fall into it

            return dispatch(words)
    except KeyboardInterrupt:
        print("tagbench: stopped", file=sys.stderr)
        return 130
    finally:
        if arguments is None:  # the process ends now, and need not search pandas and numba first
            gc.freeze()


@contextmanager
def _interruptible() -> Iterator[None]:
    """Make sure that Ctrl-C ends in KeyboardInterrupt.

    A library that is loading may raise another error in its place, and a finaliser swallows it.
    """
    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed, usual_hook = False, sys.unraisablehook

    def interrupt(*_: object) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    def press_again(swallowed: Any) -> None:
        if swallowed.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT]).start()
        else:
            usual_hook(swallowed)

    signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = press_again
    try:
        yield
    except Exception:
        if pressed:
            raise KeyboardInterrupt from None
        raise
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = usual_hook
