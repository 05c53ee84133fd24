"""Charts and heavy sums run in other processes at low priority, so that they hold up no tap."""

import asyncio
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from importlib import import_module
from typing import ParamSpec, TypeVar

from app.errors import Unavailable

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PROCESSES = 2
MAX_WAITING = 40

_waiting = 0


async def run(
    work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result:
    """`work` is a module's function. Its arguments, result and errors are pickled."""
    global _waiting
    if _waiting >= MAX_WAITING:
        raise Unavailable("The server is busy with other calculations. Try again shortly.")
    _waiting += 1
    try:
        return await asyncio.wrap_future(_pool().submit(work, *args, **kwargs))
    except BrokenProcessPool:
        _pool.cache_clear()
        raise Unavailable("The calculation was interrupted. Try again.") from None
    finally:
        _waiting -= 1


def warm_up(*modules: str) -> None:
    """Start the workers and load their libraries now, and not while someone waits."""
    for _ in range(PROCESSES):
        _pool().submit(_load, modules)


def _load(modules: tuple[str, ...]) -> None:
    for name in modules:
        import_module(name)


def tune_interpreter() -> None:
    # Scans make many short-lived rows, and each full collection would walk every library too.
    gc.set_threshold(50_000, 20, 20)
    # A commit gives the interpreter up at each query, and by default waits 5 ms to get it back.
    sys.setswitchinterval(0.001)


@cache
def _pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(PROCESSES, multiprocessing.get_context("spawn"), _start)


def _start() -> None:
    tune_interpreter()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    """A server that is killed cannot tell its workers to stop."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(0)
