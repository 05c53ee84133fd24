"""What a request can reach, and a study once the caller's right to it is known."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Path, Request
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.access import rights
from app.access.credentials import Caller
from app.access.rights import Gate
from app.fields import MAX_ID
from app.http import workers
from app.http.dashboard_cache import Refreshes
from app.mail.sender import Sender
from app.observations import counting, recounting
from app.observations.deliveries import Intake
from app.settings import Settings
from app.store.daily_backups import DailyBackups
from app.store.database import Database
from app.studies.model import Study
from app.studies.privacy import refuse_while_blinding
from app.studies.storage import load, load_many

Result = TypeVar("Result")


@dataclass(frozen=True)
class Services:
    settings: Settings
    database: Database
    intake: Intake
    gate: Gate
    refreshes: Refreshes = field(default_factory=Refreshes)
    backups: DailyBackups | None = None
    mail: Sender | None = None


def services_of(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _database(request: Request) -> Database:
    return services_of(request).database


Db = Annotated[Database, Depends(_database)]
PathId = Annotated[int, Path(ge=1, le=MAX_ID)]


@dataclass(frozen=True)
class Permit:
    """A caller's checked right to one study."""

    database: Database
    caller: Caller
    study_id: int
    view_only: bool = False

    @property
    def who(self) -> str:
        return self.caller.name

    def require_manager(self) -> None:
        if self.view_only:
            raise rights.only_viewing()

    @contextmanager
    def read(self) -> Iterator[tuple[Connection, Study]]:
        with self.database.read() as connection:
            yield connection, load_many(connection, {self.study_id})[self.study_id]

    @contextmanager
    def write(self) -> Iterator[tuple[Connection, Study]]:
        self.require_manager()
        with self.database.write() as connection:
            study = load(connection, self.study_id, lock=True)
            refuse_while_blinding(study)
            yield connection, study
            counting.catch_up(connection, study)

    def change(self, edit: Callable[[Connection, Study], None]) -> None:
        """`write`, for what may have every observation counted again. `edit` may run twice."""
        self.require_manager()
        recounting.change(self.database, self.study_id, edit)

    def study(self) -> Study:
        with self.read() as (_, study):
            return study

    async def scan(self, work: Callable[..., Result], *args: Any) -> Result:
        """`work(connection, study, *args)` in the worker that caches the study's columns."""
        return await workers.run_for(self.study_id, _read, self._url, self.study_id, work, *args)

    async def read_in_worker(self, work: Callable[..., Result], *args: Any) -> Result:
        """As `scan` but in any worker, for brief work that needs no columns."""
        return await workers.run(_read, self._url, self.study_id, work, *args)

    @property
    def _url(self) -> str:
        return self.database.url.render_as_string(hide_password=False)


async def permit_for(
    request: Request, caller: Caller, owners: rights.Owners, study_id: int
) -> Permit:
    """For a study's manager, or else for an account that it is shared with."""
    database, manages = services_of(request).database, rights.manages(owners, caller, study_id)

    def require_reader() -> None:
        with database.read() as connection:
            rights.require_reader(connection, caller, study_id)

    if not manages:
        await run_in_threadpool(require_reader)
    return Permit(database, caller, study_id, view_only=not manages)


# In a worker: the one database that it has open. Its engine caches compiled queries.
_opened: dict[str, Database] = {}


def close_in_worker() -> None:
    """SQLite takes its log into the file only when the last connection closes."""
    while _opened:
        _opened.popitem()[1].close()


def _read(url: str, study_id: int, work: Callable[..., Result], *args: Any) -> Result:
    if url not in _opened:
        close_in_worker()
        _opened[url] = Database(url)
    with _opened[url].read() as connection:
        return work(connection, load_many(connection, {study_id})[study_id], *args)
