"""Import a file in steps. Its rows are stored hidden, and one short transaction shows them all."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Table, delete, exc, insert, select

from app.errors import Conflict, Unavailable
from app.exchange import earlier_imports, import_history, importing, interrupted, removal, uploads
from app.exchange.packed_rows import Packed
from app.language import N_, _
from app.observations import counting
from app.observations.anonymity import imported
from app.observations.batches import begin, check, reserve_id
from app.store.database import Database, chunks
from app.store.erasing import scrub
from app.store.tables import activities, choices, questions, subjects
from app.studies import setup, steps
from app.studies.model import Study
from app.studies.steps import Job
from app.studies.storage import load, save

Names = dict[Table, list[dict[str, Any]]]

_CHANGED = N_("The study was changed during the import. Press Import again.")


@dataclass(frozen=True)
class Order:
    """`into` is the study as it was when the file was read, or the study to make."""

    upload: uploads.Upload
    file: Packed
    into: Study | setup.NewStudy
    user_id: int | None
    who: str
    again: bool = False

    @property
    def may_repeat(self) -> bool:
        """Whether a file with the same bytes as an earlier one is let in."""
        return self.again or self.file.plan.checked


def run(database: Database, order: Order) -> Generator[float, None, tuple[Study, int]]:
    """Yields the part that is done, and returns the study and the import's id.

    If it is closed first, it imports nothing.
    """
    file, digest = order.file, order.upload.digest(order.file.sheet, anonymous=order.into.anonymous)
    if isinstance(order.into, Study):
        interrupted.clear_the_way(database, order.into.id, order.upload.id)
    with database.write() as connection:
        study, job = _begin(connection, order, digest)
        job.state = {"upload": order.upload.id}
        import_id, basis = reserve_id(connection, study), _basis(study)
        job.import_id = import_id
        steps.store(connection, job)
        named, names = _reserve_names(connection, study, file, import_id)
    with steps.holding(database, job):
        rows = importing.as_stored(named, file.reading, file.rows(), import_id, file.plan.round_ids)
        for done in _store(database, job, basis, rows):
            if done % importing.PROGRESS_ROWS == 0 or done == file.row_count:
                yield done / file.row_count
        for _attempt in range(steps.ATTEMPTS):
            with steps.snapshot(database, job) as connection:
                part = counting.part_of(connection, named, import_id)
            with steps.step(database, job) as (connection, study):
                _check(study, basis)
                if steps.disturbed(connection, job):
                    continue
                uploads.use_up(connection, order.upload)
                name = imported.file_name(study, order.upload.name)
                record = name, digest, file.n, order.who
                begin(connection, study, *record, again=order.may_repeat, import_id=import_id)
                earlier_imports.keep_names(connection, named, file.reading, import_id)
                _add_names(connection, names)
                importing.bring_back(connection, named, file.reading)
                save(connection, study, hidden=False)
                steps.end(connection, job)
                counting.include(connection, study, part, import_id=import_id)
                if file.plan.replaces:
                    study = _replace(connection, order, named)
                break
        else:
            raise Conflict(_(_CHANGED))
    # The import stands, and the server comes back to what is left of the upload.
    with suppress(Unavailable):
        uploads.sweep(database)
    scrub(database)
    return study, import_id


def _store(
    database: Database, job: Job, basis: object, rows: Iterable[dict[str, Any]]
) -> Iterator[int]:
    """Yields how many are stored."""
    done = 0
    for chunk in chunks(rows, steps.ROWS):
        with steps.step(database, job, lock=False) as (connection, study):
            _check(study, basis)
            try:
                importing.store(connection, chunk)
            except exc.IntegrityError:
                # One of the file's ids has arrived by another way since the file was read.
                raise Conflict(_(_CHANGED)) from None
        done += len(chunk)
        yield done


def _replace(connection: Connection, order: Order, named: Study) -> Study:
    study = load(connection, named.id, lock=True)
    import_history.remove_replaced(connection, study, order.file.plan.replaces, order.who)
    importing.bring_back(connection, named, order.file.reading)
    return study


def _add_names(connection: Connection, names: Names) -> None:
    for table, new in names.items():
        if new:
            connection.execute(insert(table), new)


def _begin(connection: Connection, order: Order, digest: str) -> tuple[Study, Job]:
    """The job is the one that clears up if the import gets no further."""
    if isinstance(order.into, Study):
        study, kind = load(connection, order.into.id, lock=True), removal.SWEEP_IMPORT
        _check(study, _basis(order.into))
    else:
        study, kind = setup.create(connection, order.into, order.user_id), removal.SWEEP_STUDY
        save(connection, study, hidden=True)
    check(connection, study, digest, order.file.n, again=order.may_repeat)
    standing = [one.id for one in earlier_imports.of_files(connection, study)]
    if order.file.plan.seen not in (None, standing):
        # Two people may be importing the same workbook.
        raise Conflict(_(_CHANGED))
    return study, steps.begin(connection, study, kind)


def _reserve_names(
    connection: Connection, study: Study, file: Packed, import_id: int
) -> tuple[Study, Names]:
    """The study as it will be, and its new rows. They are taken out again, but keep their ids."""
    named, names = importing.with_names(connection, study, file.reading, import_id), {}
    for table in (activities, subjects, questions, choices):
        new = table.c.study_id == study.id, table.c.import_id == import_id
        names[table] = [row._asdict() for row in connection.execute(select(table).where(*new))]
        connection.execute(delete(table).where(*new))
    names[subjects] = [imported.subject_row(study, row) for row in names[subjects]]
    return named, names


def _basis(study: Study) -> object:
    """All that the stored rows, and their part of the totals, depend on."""
    return (
        (study.timezone, study.earlier, study.plan, study.anonymous, study.pilot_ended_at),
        (study.activity_names, study.group_keys, study.subject_names, study.questions),
        [(one.group, one.counts_as) for one in study.activities],
    )


def _check(study: Study, basis: object) -> None:
    if _basis(study) != basis:
        raise Conflict(_(_CHANGED))
