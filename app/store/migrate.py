"""Open a database and bring it up to this release."""

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, exc, func, select

from app.errors import Conflict, Invalid
from app.resources import folder
from app.store import erasing, upgrade_copy
from app.store.database import Database

_MIGRATION_LOCK = 0x736E6170


def open_database(url: str) -> Database:
    database = Database(url)
    try:
        migrate(database)
    except BaseException:
        database.close()
        raise
    return database


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(folder("migrations")).replace("%", "%%"))
    return config


def known_revisions() -> list[str]:
    """Newest first."""
    scripts = ScriptDirectory.from_config(alembic_config())
    return [script.revision for script in scripts.walk_revisions()]


def revision_of(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def migrate(database: Database) -> None:
    known = known_revisions()
    try:
        with database.read() as connection:
            current = revision_of(connection)
    except exc.DatabaseError as error:
        raise Invalid(f"{database.location} cannot be opened: {error.orig}.") from None
    if current is not None and current not in known:
        raise Conflict(
            f"{database.location} was written by a newer release of Snapread (format {current}). "
            "It has not been touched. Upgrade Snapread to open it."
        )
    if database.is_sqlite:
        with database.engine.connect() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    if current == known[0]:
        return
    if database.is_sqlite and current is not None:
        upgrade_copy.make(database, current)
    with database.write() as connection:
        upgrade(connection)
    if current is not None:
        # An earlier release left what it deleted in the file's free pages.
        erasing.scrub(database, at_leisure=True)


def upgrade(connection: Connection, revision: str = "head") -> None:
    if connection.dialect.name == "postgresql":
        # Servers that start together wait for a lock; the later ones find nothing left to do.
        connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    command.upgrade(alembic_config(connection), revision)
