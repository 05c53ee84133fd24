"""Charts and heavy sums run in other processes at low priority, so that they hold up no tap."""

import asyncio
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any, ParamSpec, TypeVar

from pebble import ProcessExpired, ProcessPool

from app import language, words
from app.errors import TooLarge, Unavailable
from app.http import memory_cap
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
# How long a study's job waits for the worker that has its columns, once that is taken up.
_PATIENCE_SECONDS = 2


@dataclass
class _Worker:
    """One process. `idle` is resolved when the job that began at `started` has ended."""

    pool: ProcessPool | None = None
    idle: Future[None] = field(default_factory=Future)
    started: float = 0
    last_study_job: float = 0

    def __post_init__(self) -> None:
        self.idle.set_result(None)

    def working_pool(self) -> ProcessPool:
        if self.pool and not self.pool.active:
            self.pool.stop()  # type: ignore[no-untyped-call]
            self.pool = None
        spawn = multiprocessing.get_context("spawn")
        self.pool = self.pool or ProcessPool(1, initializer=_start, context=spawn)
        return self.pool

    def begin(self, work: Callable[[], Any], seconds: float) -> Future[Any]:
        job = self.working_pool().schedule(
            language.call_in, [language.current(), work], timeout=seconds
        )
        idle: Future[None] = Future()
        self.idle, self.started = idle, time.monotonic()
        job.add_done_callback(lambda _job: idle.set_result(None))
        return job


_workers = [_Worker() for _process in range(PROCESSES)]
_waiting = 0
_warming: list[Future[None]] = []


async def run(
    work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result:
    """`work` is a module's function. Its arguments, result and errors are pickled."""
    return await run_within(SECONDS, partial(work, *args, **kwargs))


async def run_for(study_id: int, work: Callable[..., Result], *args: Any) -> Result:
    """`run` in the worker that caches this study's columns, unless a long job has taken it."""
    home = _workers[study_id % PROCESSES]
    home.last_study_job = time.monotonic()
    return await _run(SECONDS, partial(work, *args), home)


async def run_within(seconds: float, work: Callable[[], Result]) -> Result:
    """The job is ended once it has run for `seconds`, or when nobody waits for it."""
    return await _run(seconds, work, None)


async def read_file(work: Callable[[], Result]) -> Result:
    """Every file from a user is parsed through here, where its memory and time are capped."""
    try:
        return await run_within(
            FILE_SECONDS, partial(memory_cap.within, memory_cap.FILE_BYTES, work)
        )
    except (MemoryError, Unavailable) as error:
        aborted = getattr(error.__context__, "exitcode", None) == -signal.SIGABRT
        if isinstance(error, Unavailable) and not aborted:
            raise
        raise TooLarge(
            _(
                "Reading this file takes more memory than the server allows. Save the table "
                "alone as CSV, or split it."
            ),
            "file",
        ) from None


async def _run(seconds: float, work: Callable[[], Result], home: _Worker | None) -> Result:
    global _waiting
    if _waiting >= MAX_WAITING:
        raise Unavailable(_("The server is busy with other calculations. Try again shortly."))
    _waiting += 1
    try:
        return await attended(_in_turn(seconds, work, home))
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


async def _in_turn(seconds: float, work: Callable[[], Result], home: _Worker | None) -> Result:
    job = (await _idle_worker(home)).begin(work, seconds)
    try:
        finished: asyncio.Future[Result] = asyncio.wrap_future(job)
        return await asyncio.shield(finished)
    finally:
        asyncio.get_running_loop().call_later(_GRACE_SECONDS * job.running(), job.cancel)


async def _idle_worker(home: _Worker | None) -> _Worker:
    """Other work goes first to the worker whose studies were asked about least lately."""
    while True:
        allowed, patience = sorted(_workers, key=lambda one: one.last_study_job), None
        if home and home.idle.done():
            return home
        if home and (left := home.started + _PATIENCE_SECONDS - time.monotonic()) > 0:
            allowed, patience = [home], left
        for worker in allowed:
            if worker.idle.done():
                return worker
        ends = [asyncio.wrap_future(one.idle) for one in allowed]
        await asyncio.wait(ends, timeout=patience, return_when=asyncio.FIRST_COMPLETED)


def warm_up(*modules: str, then: Callable[[], None] | None = None) -> None:
    """Start the workers and load their libraries now, and not while someone waits."""
    _warming[:] = [one.working_pool().schedule(_load, [modules, then]) for one in _workers]


async def in_each(work: Callable[[], None]) -> None:
    """In each worker that has started. One that is taken up for long does it later."""
    jobs = [one.pool.schedule(work) for one in _workers if one.pool and one.pool.active]
    await asyncio.to_thread(wait, jobs, _PATIENCE_SECONDS)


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
