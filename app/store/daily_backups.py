"""A backup of a SQLite site for each day, none of which undoes what anonymity erased."""

import logging
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from pydantic import BaseModel
from sqlalchemy import Connection, exc, func, select

from app import clock
from app.errors import Unavailable
from app.settings import Settings
from app.store import write_errors
from app.store.backup import write_snapshot
from app.store.database import Database
from app.store.tables import credentials, jobs, studies

RETRY_AFTER = timedelta(minutes=10)
_LABEL = "daily.json"
_UNREADABLE = (OSError, KeyError, ValueError, EOFError, zipfile.BadZipFile, zlib.error)

logger = logging.getLogger("snapread")

# With the time of making, since a restore can give an id to another study.
StudyKey = tuple[int, datetime]


class Label(BaseModel):
    """Inside each daily backup. A file is deleted only if its label names it and this site."""

    site: int
    name: str
    made_at: datetime
    not_anonymous: set[StudyKey]


@dataclass(frozen=True)
class Made:
    path: Path
    label: Label


@dataclass(frozen=True)
class Failure:
    at: datetime
    cause: str
    errno: int | None = None

    @property
    def cause_in_words(self) -> str:
        return write_errors.in_words(self.errno, self.cause)


@dataclass(frozen=True)
class Status:
    """`outdated` counts the backups that hold what anonymity has since erased."""

    folder: Path
    kept: int
    latest: Made | None
    count: int
    outdated: int
    failure: Failure | None


class DailyBackups:
    """The files are its only record, so a kill or a restart leaves nothing to repair."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._kept = database, settings.backups_kept
        usual = (settings.data_dir / "backups").resolve()
        self._folder = settings.backup_dir.resolve() if settings.backup_dir else usual
        # Those made before the folder was moved age out with the rest.
        self._folders = {self._folder, usual}
        self._failure: Failure | None = None
        self._anonymous: set[StudyKey] = set()

    def status(self) -> Status:
        made = self._made()
        latest, outdated = made[0] if made else None, len(self._outdated(made))
        return Status(self._folder, self._kept, latest, len(made), outdated, self._failure)

    def tend(self, pause: Callable[[], None] = lambda: None, *, only_replace: bool = False) -> None:
        """Makes a backup if one is due. `pause` is called between batches of rows."""
        try:
            made = self._made()
            outdated = self._outdated(made)
            if only_replace and not outdated:
                return
            if self._failure and timedelta() <= clock.now() - self._failure.at < RETRY_AFTER:
                return
            self._remove_partial()
            good = [one for one in made if one not in outdated]
            due = self._kept and not any(_is_from_today(one) for one in good)
            # The outdated go only once there is one to take their place.
            if (due or (outdated and made[0] in outdated)) and (new := self._write(pause)):
                good.insert(0, new)
            # Today's come first, so that a clock that was once wrong cannot push them out.
            good.sort(key=lambda one: not _is_from_today(one))
            for one in outdated + (good[self._kept :] if self._kept else []):
                one.path.unlink(missing_ok=True)
            self._failure = None
        except (OSError, Unavailable, exc.DBAPIError) as error:
            cause = str(getattr(error, "strerror", None) or getattr(error, "orig", error))
            logger.error("The daily backup in %s failed: %s", self._folder, cause)
            self._failure = Failure(clock.now(), cause.rstrip("."), getattr(error, "errno", None))

    def _made(self) -> list[Made]:
        """Newest first."""
        site = self._site()
        own = [one for one in self._labelled() if one.label.site == site]
        return sorted(own, key=lambda one: one.label.made_at, reverse=True)

    def _labelled(self) -> Iterator[Made]:
        for folder in self._folders:
            for path in _files(folder, "snapread-daily-*.backup"):
                with suppress(*_UNREADABLE), zipfile.ZipFile(path) as archive:
                    label = Label.model_validate_json(archive.read(_LABEL))
                    if label.name == path.name:
                        yield Made(path, label)

    def _outdated(self, made: list[Made]) -> list[Made]:
        with self._database.glance() as connection:
            # Remembered, because the study may be deleted before its backups are replaced.
            self._anonymous |= _anonymous(connection)
        return [one for one in made if one.label.not_anonymous & self._anonymous]

    def _site(self) -> int | None:
        """When its first secret was made: that survives a move, and tells sites apart."""
        first = select(func.min(credentials.c.created_at)).where(credentials.c.study_id.is_(None))
        with self._database.glance() as connection:
            made_at = connection.scalar(first)
        return clock.to_micros(made_at) if made_at else None

    def _remove_partial(self) -> None:
        for folder in self._folders:
            for path in _files(folder, f".snapread-{self._site()}.partial"):
                path.unlink()

    def _write(self, pause: Callable[[], None]) -> Made | None:
        if (site := self._site()) is None:
            return None
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        partial = self._folder / f".snapread-{site}.partial"
        try:
            while True:
                made = self._write_to(partial, site, pause)
                # A study may have been made anonymous while it was being written.
                if not self._outdated([made]):
                    break
            partial.rename(made.path)
        finally:
            partial.unlink(missing_ok=True)
        _flush_names(self._folder)
        return made

    def _write_to(self, partial: Path, site: int, pause: Callable[[], None]) -> Made:
        partial.touch(mode=0o600)
        known = set(self._anonymous)
        with partial.open("w+b") as target:
            with self._database.read() as connection:
                now, named = clock.now(), _every(connection) - _anonymous(connection) - known
                write_snapshot(connection, target, pause)
            path = self._free_path(now)
            label = Label(site=site, name=path.name, made_at=now, not_anonymous=named)
            with zipfile.ZipFile(target, "a") as archive:
                archive.writestr(_LABEL, label.model_dump_json())
            target.flush()
            os.fsync(target.fileno())
        return Made(path, label)

    def _free_path(self, now: datetime) -> Path:
        stem, number = f"snapread-daily-{now.astimezone():%Y-%m-%d-%H%M}", 1
        path = self._folder / f"{stem}.backup"
        while path.exists():
            number += 1
            path = self._folder / f"{stem}-{number}.backup"
        return path


def _anonymous(connection: Connection) -> set[StudyKey]:
    """Leaves out a study with a job, which may be only half way there."""
    chosen = studies.c.anonymous, studies.c.id.not_in(select(jobs.c.study_id))
    rows = connection.execute(select(studies.c.id, studies.c.created_at).where(*chosen))
    return {(row.id, row.created_at) for row in rows}


def _every(connection: Connection) -> set[StudyKey]:
    rows = connection.execute(select(studies.c.id, studies.c.created_at))
    return {(row.id, row.created_at) for row in rows}


def _is_from_today(made: Made) -> bool:
    """By the calendar, so a machine that is off at night makes one each morning."""
    return made.label.made_at.astimezone().date() == clock.now().astimezone().date()


def _files(folder: Path, pattern: str) -> list[Path]:
    """A folder that cannot be read is reported when a backup is written to it."""
    try:
        return list(folder.glob(pattern))
    except OSError:
        return []


def _flush_names(folder: Path) -> None:
    """So that a power cut cannot lose the new name and keep the deletions. Windows cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
