"""Charts and heavy sums run in other processes at low priority, so that they hold up no tap."""

import asyncio
import gc
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from functools import cache, partial
from importlib import import_module
from typing import ParamSpec, TypeVar

from pebble import ProcessExpired, ProcessPool

from app import language, words
from app.errors import Unavailable
from app.http.disconnects import attended
from app.language import _

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PROCESSES = 2
MAX_WAITING = 40
SECONDS = 120
FILE_SECONDS = 900
# Ending a job costs a new process, so one that is nearly done is left to finish.
_GRACE_SECONDS = 1

_waiting = 0
_warming: list[Future[None]] = []


async def run(
    work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result:
    """`work` is a module's function. Its arguments, result and errors are pickled."""
    return await run_within(SECONDS, partial(work, *args, **kwargs))


async def run_within(seconds: float, work: Callable[[], Result]) -> Result:
    """The job is ended once it has run for `seconds`, or when nobody waits for it."""
    global _waiting
    if _waiting >= MAX_WAITING:
        raise Unavailable(_("The server is busy with other calculations. Try again shortly."))
    job = _working_pool().schedule(language.call_in, [language.current(), work], timeout=seconds)
    _waiting += 1
    try:
        finished: asyncio.Future[Result] = asyncio.wrap_future(job)
        return await attended(asyncio.shield(finished))
    except TimeoutError:
        raise Unavailable(
            _(
                "The calculation was stopped after %(seconds)s seconds.",
                seconds=words.plain(seconds),
            )
        ) from None
    except (BrokenProcessPool, ProcessExpired):
        raise Unavailable(_("The calculation was interrupted. Try again.")) from None
    finally:
        _waiting -= 1
        asyncio.get_running_loop().call_later(_GRACE_SECONDS * job.running(), job.cancel)


def warm_up(*modules: str, then: Callable[[], None] | None = None) -> None:
    """Start the workers and load their libraries now, and not while someone waits."""
    pool = _working_pool()
    _warming[:] = [pool.schedule(_load, [modules, then]) for _process in range(PROCESSES)]


def are_warm() -> bool:
    return bool(_warming) and all(job.done() for job in _warming)


def have_room() -> bool:
    """Whether a job would start at once."""
    return are_warm() and _waiting < PROCESSES


def _load(modules: tuple[str, ...], then: Callable[[], None] | None) -> None:
    for name in modules:
        import_module(name)
    if then:
        then()


def tune_interpreter() -> None:
    # Scans make many short-lived rows, and each full collection would walk every library too.
    gc.set_threshold(50_000, 20, 20)
    # A commit gives the interpreter up at each query, and by default waits 5 ms to get it back.
    sys.setswitchinterval(0.001)


def _working_pool() -> ProcessPool:
    if not _pool().active:
        _pool().stop()  # type: ignore[no-untyped-call]
        _pool.cache_clear()
    return _pool()


@cache
def _pool() -> ProcessPool:
    return ProcessPool(PROCESSES, initializer=_start, context=multiprocessing.get_context("spawn"))


def _start() -> None:
    tune_interpreter()
    if hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    """A server that is killed cannot tell its workers to stop."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(0)
