"""Draws figures on two cores, since one matplotlib figure uses only one.

One forked helper works beside this process. Each further one would add much memory.
"""

import gc
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import chain, takewhile

from tagbench.drawing.panel_grid import Picture

Drawing = Callable[[], Picture]
Finish = Callable[[], list[Picture]]
_helpers_share: Iterable[Drawing] = ()  # the fork passes this on, so it need not be pickled


@contextmanager
def start_drawing(with_seaborn: Sequence[Drawing], others: Sequence[Drawing]) -> Iterator[Finish]:
    """Start drawing, and give the function that finishes and returns the pictures, in any order.

    The caller can do other work before it calls that function.
    """
    finish: Finish = partial(_draw, [*with_seaborn, *others])
    with _collecting_by_figure(), ExitStack() as stack:
        if len(with_seaborn) + len(others) > 1 and _can_fork():
            with suppress(OSError):  # no /dev/shm for semaphores, or no room for a process
                finish = stack.enter_context(_start_helper(with_seaborn, others))
        yield finish


@contextmanager
def _start_helper(with_seaborn: Sequence[Drawing], others: Sequence[Drawing]) -> Iterator[Finish]:
    """Only the helper draws with seaborn, which is slow to import.

    It then takes `others` from the front, and this process takes them from the back. There is one
    permit for each, so the two never draw the same one.
    """
    global _helpers_share
    context = multiprocessing.get_context("fork")
    permits, stopped = context.Semaphore(len(others)), context.Event()

    def claimed(drawings: Iterable[Drawing]) -> Iterator[Drawing]:
        return takewhile(lambda _: permits.acquire(block=False), drawings)

    with ProcessPoolExecutor(1, context) as helper:
        try:
            share = chain(with_seaborn, claimed(others))
            _helpers_share = takewhile(lambda _: not stopped.is_set(), share)
            helpers_pictures = helper.submit(_draw_helpers_share)
            yield lambda: _draw(claimed(reversed(others))) + helpers_pictures.result()
        finally:
            _helpers_share = ()
            stopped.set()  # so that an error here need not wait for the helper's whole share


def _draw_helpers_share() -> list[Picture]:
    return _draw(_helpers_share)


def _draw(drawings: Iterable[Drawing]) -> list[Picture]:
    pictures = []
    for draw in drawings:
        pictures.append(draw())
        gc.collect()
        gc.freeze()
    return pictures


@contextmanager
def _collecting_by_figure() -> Iterator[None]:
    """Turn off automatic garbage collection; `_draw` collects after each figure instead.

    A figure is many objects that all live until it is saved, so collecting sooner frees nothing.
    Existing objects are frozen, or collecting in the helper would copy the pages that it shares.
    """
    was_collecting = gc.isenabled()
    gc.disable()
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        if was_collecting:
            gc.enable()


def _can_fork() -> bool:
    """A fork spares the helper its imports, but is safe only on Linux and with a single thread."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return False
    may_have_children = not multiprocessing.current_process().daemon
    return may_have_children and len(os.sched_getaffinity(0)) > 1
