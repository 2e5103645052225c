"""A stopwatch that other tenants of a busy machine do not move."""

import resource
import time
from collections.abc import Callable


def stopwatch() -> Callable[[], float]:
    """Seconds from now, less those in which the machine ran something else.

    That is processor time, unless this process waited by its own choice, as for a child or a disk.
    """

    def elapsed() -> float:
        wall = time.perf_counter() - began
        working = time.process_time() - worked  # 0 where that clock is coarse
        return wall if _waits() > waited or not working else min(wall, working)

    waited, worked, began = _waits(), time.process_time(), time.perf_counter()
    return elapsed


def _waits() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw
