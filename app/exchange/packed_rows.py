"""A file's rows, packed by the worker that read them and unpacked a few at a time.

A million live rows would stop the server, and every tap, at each garbage collection.
"""

import pickle
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import URL, Connection

from app.exchange import answers, earlier_imports, importing, known_rows
from app.exchange.earlier_imports import Choice, Plan
from app.exchange.names import names_in
from app.exchange.preview import Opening
from app.exchange.uploads import Upload
from app.files.answers.columns import additions
from app.files.mapping import Mapping
from app.files.observations import Reading, Row, read_observations
from app.files.own_workbook import Settings, settings_of
from app.observations.anonymity import imported
from app.store.database import Database, chunks
from app.studies.model import Study


class Packed(NamedTuple):
    """`reading` has all but the rows. `n` is the observations that they hold.

    The empty visits are the last of the rows.
    """

    reading: Reading
    sheet: str | None
    notice: str
    n: int
    row_count: int
    packs: list[bytes]
    plan: Plan = Plan()
    settings: Settings | None = None

    def rows(self) -> Iterator[Row]:
        for pack in self.packs:
            yield from pickle.loads(pack)


@contextmanager
def snapshot(url: URL) -> Iterator[Connection]:
    """A worker's own connection."""
    database = Database(url.render_as_string(hide_password=False))
    with closing(database), database.read() as connection:
        yield connection


def read(
    content: bytes,
    opening: Opening,
    mapping: Mapping,
    zone: ZoneInfo,
    url: URL,
    study: Study | None,
    *,
    again: bool,
    anonymous: bool = False,
    earlier: Choice | None = None,
) -> Packed:
    """Leaves out what `study` already has."""
    table = opening.table(content)
    known = answers.known_to(study)
    reading = read_observations(table, mapping, zone, known, names_in(study))
    notice, plan = "", Plan()
    if study:
        with snapshot(url) as connection:
            choice = earlier or ("all" if again else None)
            reading = earlier_imports.with_present_names(connection, study, reading)
            sifted = known_rows.sift(connection, study, reading, again=again or bool(earlier))
            reading, notice = sifted.reading, sifted.notice()
            if not sifted.known:
                digest = partial(Upload(0, "", content).digest, table.sheet)
                reading, plan = earlier_imports.plan(connection, study, reading, choice, digest)
    names = [name for name, _group in reading.activities]
    importing.check_room(study, reading.mapping.has, names, reading.subjects)
    additions(reading.questions, known)
    imported.order_rows(study, reading.rows, new_is_anonymous=anonymous)
    rows = reading.rows + reading.empty_visits
    return Packed(
        replace(reading, rows=[], at_each_time=[], empty_visits=[]),
        table.sheet,
        notice or plan.notice,
        sum(row.count for row in reading.rows),
        len(rows),
        [pickle.dumps(chunk) for chunk in chunks(rows)],
        plan,
        settings_of(content) if reading.is_export and not study else None,
    )
