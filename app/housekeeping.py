"""What a server does by itself: daily backups, and the erasing that had to wait."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from app.store import erasing
from app.store.daily_backups import DailyBackups
from app.store.database import Database

# After a restart, the tablets that are waiting come first.
FIRST_ROUND_SECONDS = 30.0
ROUND_SECONDS = 60.0
QUIET_SECONDS = 15 * 60.0
_REST_FOR_WORK = 3

logger = logging.getLogger("snapread")


class _Stopped(Exception):
    """The server is shutting down."""


@contextmanager
def running(database: Database, backups: DailyBackups | None) -> Iterator[None]:
    stop, scrubbed = threading.Event(), erasing.signal(database)
    if database.is_sqlite:
        erasing.finish(database, at_leisure=True)

    def work() -> None:
        quiet, next_round = _Quiet(database), time.monotonic() + FIRST_ROUND_SECONDS
        while True:
            scrubbed.wait(next_round - time.monotonic())
            scrubbed.clear()
            if stop.is_set():
                return
            if is_round := time.monotonic() >= next_round:
                next_round = time.monotonic() + ROUND_SECONDS
            try:
                # On SQLite it is cheap, and another process may have left something undone.
                if is_round and (database.is_sqlite or erasing.is_unfinished(database)):
                    erasing.finish(database, at_leisure=quiet.has_lasted())
                if backups:
                    backups.tend(pacer(stop), only_replace=not is_round)
            except _Stopped:
                return
            except Exception:
                logger.exception("Housekeeping failed, and will be tried again.")

    thread = threading.Thread(target=work, name="housekeeping", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        scrubbed.set()
        thread.join()


def pacer(stop: threading.Event) -> Callable[[], None]:
    """A backup shares the interpreter with the taps, so it rests longer than it works."""
    rested_at = time.thread_time()

    def pause() -> None:
        nonlocal rested_at
        if stop.wait(min(1, (time.thread_time() - rested_at) * _REST_FOR_WORK)):
            raise _Stopped
        rested_at = time.thread_time()

    return pause


class _Quiet:
    """Each round empties SQLite's log, so a log that is still empty means nobody has written."""

    def __init__(self, database: Database) -> None:
        self._log = Path(f"{database.location}-wal") if database.is_sqlite else None
        self._since = time.monotonic()

    def has_lasted(self) -> bool:
        if self._log is None or (self._log.exists() and self._log.stat().st_size):
            self._since = time.monotonic()
        return time.monotonic() - self._since > QUIET_SECONDS
