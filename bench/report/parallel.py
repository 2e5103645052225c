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
from contextlib import contextmanager
from functools import partial
from itertools import chain, takewhile

from tagbench.drawing.panel_grid import Picture

Drawing = Callable[[], Picture]
_helpers_share: Iterable[Drawing] = ()  # the helper inherits this, unpickled


@contextmanager
def drawing(
    with_seaborn: Sequence[Drawing], others: Sequence[Drawing]
) -> Iterator[Callable[[], list[Picture]]]:
    """Start drawing, and give the function that finishes and returns the pictures, in any order.

    The caller can do other work before it calls that function. Only the helper draws with seaborn,
    which is slow to import. The two then work towards each other from both ends of `others`.
    """
    global _helpers_share
    if len(with_seaborn) + len(others) < 2 or not _can_fork():
        with _collecting_by_figure():
            yield partial(_draw, [*with_seaborn, *others])
        return
    context = multiprocessing.get_context("fork")
    unclaimed = context.Semaphore(len(others))

    def claim(_: object = None) -> bool:
        return unclaimed.acquire(block=False)

    def finish() -> list[Picture]:
        return _draw(takewhile(claim, reversed(others))) + helpers_pictures.result()

    _helpers_share = chain(with_seaborn, takewhile(claim, others))
    with _collecting_by_figure(), ProcessPoolExecutor(1, context) as helper:
        try:
            helpers_pictures = helper.submit(_draw_helpers_share)
            yield finish
        finally:
            _helpers_share = ()
            while claim():  # after an error, the helper need not draw the others
                pass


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
    """Leave garbage to `_draw`, since a figure is many objects that all live until it is saved.

    Older objects are frozen, or the helper's collector would visit, and so copy, each of them.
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
