"""Bounds the memory that reading one file may take in a worker process."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

# Room for the largest workbook that is allowed, on top of what the worker already holds.
FILE_BYTES = 3 * 2**30


def within(room: int, work: Callable[[], Result]) -> Result:
    """Beyond `room`, Python raises MemoryError and calamine aborts the process.

    Only Linux enforces such a limit.
    """
    if sys.platform != "linux":
        return work()
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS)
    held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    cap = min([held + room, *(one for one in before if one != resource.RLIM_INFINITY)])
    resource.setrlimit(resource.RLIMIT_AS, (cap, before[1]))
    try:
        return work()
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
