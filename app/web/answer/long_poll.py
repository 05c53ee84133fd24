"""Wake the private pages whose moment has come.

A waiting page holds no thread and no connection to the database. However many there are, a
process asks once a second which moments have just come due.
"""

import asyncio
import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from starlette.concurrency import run_in_threadpool

from app import clock
from app.observations.self_report import moments
from app.store.database import Database

TICK_SECONDS = 1
# Also finds a moment that was drawn just after its time.
_OVERLAP = timedelta(seconds=3)

_log = logging.getLogger(__name__)


class Bell:
    def __init__(self, database: Database) -> None:
        self._database = database
        # For each waiting page, its study and person.
        self._waiting: dict[asyncio.Event, tuple[int, int]] = {}
        self._watch: asyncio.Task[None] | None = None

    @contextmanager
    def listening(self, study_id: int, subject_id: int) -> Iterator[asyncio.Event]:
        rung = asyncio.Event()
        self._waiting[rung] = study_id, subject_id
        if self._watch is None or self._watch.done():
            self._watch = asyncio.create_task(self._keep_watch())
        try:
            yield rung
        finally:
            del self._waiting[rung]

    async def _keep_watch(self) -> None:
        since = clock.now()
        while self._waiting:
            await asyncio.sleep(TICK_SECONDS)
            now, study_ids = clock.now(), {key for key, _person in self._waiting.values()}
            try:
                due = await run_in_threadpool(self._due, study_ids, since)
                since = now
            except Exception as error:
                _log.warning("Could not look for moments that have come due: %s", error)
                due = set()
            stopping = _server_is_stopping()
            for rung, (_study_id, subject_id) in self._waiting.items():
                if stopping or subject_id in due:
                    rung.set()

    def _due(self, study_ids: set[int], since: datetime) -> set[int]:
        if not study_ids:
            return set()
        with self._database.read() as connection:
            return moments.people_due(connection, study_ids, since - _OVERLAP)


def _server_is_stopping() -> bool:
    """Uvicorn waits for open requests before it tells the application, so ask its handler."""
    server = getattr(signal.getsignal(signal.SIGTERM), "__self__", None)
    return bool(getattr(server, "should_exit", False))
