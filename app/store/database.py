"""The engine and its kinds of transaction."""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias, TypeVar
from urllib.parse import urlsplit
from urllib.request import url2pathname

from sqlalchemy import URL, Connection, Engine, Row, Select, create_engine, event, exc, make_url

from app.errors import Invalid, Unavailable
from app.language import N_, _
from app.store import sqlite_file
from app.store.fair_lock import FairLock

AnyRow: TypeAlias = Row[*tuple[Any, ...]]
AnySelect: TypeAlias = Select[*tuple[Any, ...]]
Item = TypeVar("Item")

WAIT_SECONDS = 20
_FRESH_SECONDS = 0.5
_TROUBLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
_DISK_FULL = N_(
    "The database cannot write: the server's disk is full or failing. "
    "Nothing was confirmed, so try again shortly."
)
_UNREACHABLE = N_("The database cannot be reached. Nothing was confirmed, so try again shortly.")

logger = logging.getLogger("snapread")


def chunks(items: Iterable[Item], size: int = 2000) -> Iterator[list[Item]]:
    """A statement can name only so many values."""
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk


class Database:
    def __init__(self, url: str) -> None:
        self.url = _checked(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(self.url) if self.is_sqlite else _postgresql_engine(self.url)
        self._snapshots = self._isolated("REPEATABLE READ").execution_options(snapshot=True)
        self._statements = self._isolated("AUTOCOMMIT")
        self._write_lock = FairLock()

    @property
    def location(self) -> str:
        """For people to read: it holds no password."""
        if self.is_sqlite:
            return str(self.url.database)
        return self.url.set(query={}).render_as_string(hide_password=True)

    @contextmanager
    def glance(self) -> Iterator[Connection]:
        """For reads that need not agree with each other. It saves two trips to the database."""
        with _reported(), self._statements.connect() as connection:
            yield connection

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One snapshot, so that totals and rows agree while taps keep arriving."""
        # It ends in a commit: after a rollback, psycopg would drop its prepared statements.
        with _reported(), self._snapshots.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """Commits as the block ends, so the caller answers only after the commit."""
        with _reported(), self._one_writer(), self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def upkeep(self) -> Iterator[Connection]:
        """Holds the write lock with no transaction, which VACUUM and checkpoints need."""
        with _reported(), self._one_writer(), self._statements.connect() as connection:
            yield connection

    def close(self) -> None:
        self.engine.dispose()

    def _isolated(self, level: str) -> Engine:
        """SQLite needs no level: it has a snapshot after BEGIN, and none without."""
        return (
            self.engine if self.is_sqlite else self.engine.execution_options(isolation_level=level)
        )

    @contextmanager
    def _one_writer(self) -> Iterator[None]:
        # SQLite's busy handler sleeps in growing steps, and before 3.51.3 a write that races a
        # checkpoint can lose a commit. A lock in the process avoids both.
        if not self.is_sqlite:
            yield
            return
        if not self._write_lock.acquire(timeout=WAIT_SECONDS):
            raise Unavailable(_("The database is busy with a long job. Try again in a minute."))
        try:
            yield
        finally:
            self._write_lock.release()


def is_snapshot(connection: Connection) -> bool:
    """Whether it is from `Database.read`, and so sees one committed state, which can be cached."""
    return "snapshot" in connection.get_execution_options()


def reserved(url: str) -> AbstractContextManager[None]:
    """Keeps other servers and restores off a SQLite file. PostgreSQL can be shared."""
    checked = _checked(url)
    if checked.get_backend_name() != "sqlite":
        return nullcontext()
    return sqlite_file.locked(Path(str(checked.database)))


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except _TROUBLE as error:
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        logger.error("The database failed: %s", cause)
        full = any(sign in cause.lower() for sign in ("disk", "no space", "too large"))
        raise Unavailable(_(_DISK_FULL if full else _UNREACHABLE)) from error


def _checked(text: str) -> URL:
    advice = "Use sqlite:///path/to/file.db or postgresql://user:password@host/name."
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        raise Invalid(f"The database URL cannot be read. {advice}") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        # The rest of the password would be looked up, and logged, as the host's name.
        if "@" in (url.host or ""):
            raise Invalid("The database URL cannot be read. In a password, write @ as %40.")
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise Invalid(f"Snapread keeps its data in a SQLite file or in PostgreSQL. {advice}")
    if url.query.get("uri") and url.database and url.database.startswith("file:"):
        # The lock and the copies go beside the file, so they need its plain name.
        return url.set(database=url2pathname(urlsplit(url.database).path), query={})
    return url


def _sqlite_engine(url: URL) -> Engine:
    sqlite_file.require_recent_library()
    sqlite_file.make_folder(Path(str(url.database)))
    engine = create_engine(
        url,
        connect_args={"isolation_level": None, "timeout": WAIT_SECONDS},
        pool_size=10,
        max_overflow=-1,
        pool_use_lifo=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _record: Any) -> None:
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS a plain sync leaves the commit in the drive's cache. Elsewhere this does nothing.
        connection.execute("PRAGMA fullfsync = ON")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        connection.execute("PRAGMA journal_size_limit = 67108864")
        # SQLite's own lower() knows ASCII only, and a search for "ü" should find "Ü".
        connection.create_function("lower", 1, lambda text: text and text.lower())

    return engine


def _require_driver() -> None:
    try:
        import_module("psycopg")
    except ImportError:
        raise Invalid(
            "PostgreSQL's driver, psycopg, cannot be loaded on this machine. Install PostgreSQL's "
            "client library (libpq) and put its folder on PATH, or use SQLite."
        ) from None


def _postgresql_engine(url: URL) -> Engine:
    _require_driver()
    engine = create_engine(
        url,
        connect_args={"connect_timeout": 5, "client_encoding": "utf8"},
        pool_size=10,
        max_overflow=15,
        pool_timeout=WAIT_SECONDS,
        pool_use_lifo=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect", insert=True)
    def prepare_nothing_behind_a_pooler(connection: Any, _record: Any) -> None:
        """A pooler such as PgBouncer gives each transaction another connection, which lacks the
        prepared statements. It shows itself by greeting with a process id of its own making."""
        (answering,) = connection.execute("SELECT pg_backend_pid()").fetchone()
        connection.commit()
        if answering != connection.info.backend_pid:
            connection.prepare_threshold = None

    @event.listens_for(engine, "checkout")
    def ping_if_rested(connection: Any, record: Any, _proxy: Any) -> None:
        """One that was just in use is taken to be alive, which saves a busy server a trip."""
        now = time.monotonic()
        rested, record.info["used"] = now - record.info.get("used", now), now
        if rested > _FRESH_SECONDS:
            try:
                engine.dialect.do_ping(connection)
            except engine.dialect.loaded_dbapi.Error as error:
                raise exc.DisconnectionError from error

    return engine
