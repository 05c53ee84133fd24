"""Let jobs that are waiting at the same moment share one transaction, and so one disk sync."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Generic, TypeVar

from sqlalchemy import Connection

from app import language
from app.errors import Unavailable

Job = TypeVar("Job")
Result = TypeVar("Result")

MAX_JOBS = 200
GATHERING_SECONDS = 0.025


class SharedTransaction(Generic[Job, Result]):
    """`work` takes the waiting jobs and returns a result for each, in order.

    A transaction costs several times as much as one more job in it. So while `patient` jobs keep
    coming, they are gathered for a moment. One that comes alone does not wait, and the other jobs
    have a queue of their own.
    """

    def __init__(
        self,
        begin: Callable[[], AbstractContextManager[Connection]],
        work: Callable[[Connection, Sequence[Job]], Sequence[Result]],
        patient: Callable[[Job], bool] = lambda _job: False,
    ) -> None:
        self._begin = begin
        self._work = work
        self._patient = patient
        # Both by whether their jobs are patient.
        self._waiting: dict[bool, list[tuple[Job, str, asyncio.Future[Result]]]] = defaultdict(list)
        self._draining: dict[bool, asyncio.Task[None]] = {}
        # Its own thread, so that slow pages in the common pool cannot hold up taps.
        self._thread = ThreadPoolExecutor(1, "shared-transaction")

    async def submit(self, job: Job) -> Result:
        """Returns only after the job's commit. An error is in the caller's language."""
        future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        patient = self._patient(job)
        self._waiting[patient].append((job, language.current(), future))
        if patient not in self._draining or self._draining[patient].done():
            self._draining[patient] = asyncio.create_task(self._drain(patient))
        try:
            return await future
        except Unavailable as error:
            raise Unavailable(language.from_english(error.message), error.field) from error

    def close(self) -> None:
        self._thread.shutdown()

    async def _drain(self, patient: bool) -> None:
        loop, waiting = asyncio.get_running_loop(), self._waiting[patient]
        while waiting:
            batch, waiting[:] = waiting[:MAX_JOBS], waiting[MAX_JOBS:]
            started, jobs = loop.time(), [(job, code) for job, code, _ in batch]
            results = await loop.run_in_executor(self._thread, self._commit, jobs)
            for (_, _, future), result in zip(batch, results, strict=True):
                if future.cancelled():
                    continue
                if isinstance(result, Exception):
                    future.set_exception(result)
                else:
                    future.set_result(result)
            if patient and len(batch) + len(waiting) > 1 and len(waiting) < MAX_JOBS:
                await asyncio.sleep(started + GATHERING_SECONDS - loop.time())

    def _commit(self, jobs: Sequence[tuple[Job, str]]) -> Sequence[Result | Exception]:
        """Each job comes with its language. Jobs that run together do so in English."""
        spoken = jobs[0][1] if len(jobs) == 1 else language.ENGLISH
        try:
            with language.speaking(spoken), self._begin() as connection:
                return self._work(connection, [job for job, _ in jobs])
        except Exception as error:
            if isinstance(error, Unavailable) or len(jobs) == 1:
                return [error] * len(jobs)
        # One bad job must not fail its neighbours.
        return [self._commit([job])[0] for job in jobs]
