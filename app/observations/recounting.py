"""Change the groups, working time or time zone of a large study without holding up its taps.

The change is tried, and rolled back if it calls for a long recount. The count is then made from
a snapshot while taps note what they touch, and the change is made again with that count.
"""

from collections.abc import Callable, Iterable
from functools import partial

from sqlalchemy import Connection

from app.observations import counting
from app.store.database import AnyRow, Database
from app.studies import steps
from app.studies.model import Status, Study
from app.studies.steps import Job
from app.studies.storage import load, save
from app.studies.totals import Totals

MOST_AT_ONCE = 5000
_KIND = "recount"


class _TooLongError(Exception):
    def __init__(self, study: Study) -> None:
        self.study = study


def change(database: Database, study_id: int, edit: Callable[[Connection, Study], None]) -> None:
    """`edit` may run twice, and changes no observation."""
    try:
        with database.write() as connection, counting.counting_by(_if_short):
            edit(connection, study := load(connection, study_id, lock=True))
            counting.catch_up(connection, study)
        return
    except _TooLongError as error:
        planned = error.study
    with database.write() as connection:
        study = load(connection, study_id, lock=True)
        job = steps.begin(connection, study, _KIND)
        save(connection, study, setup=False, history=False, touched={"rounds": [], "lone": []})
    with steps.holding(database, job), steps.snapshot(database, job) as snapshot:
        ready = partial(_caught_up, snapshot, job, planned, counting.count(snapshot, planned))
        with steps.step(database, job) as (connection, study), counting.counting_by(ready):
            edit(connection, study)
            counting.catch_up(connection, study)


def _if_short(connection: Connection, study: Study) -> None:
    if study.totals.n - study.totals.tallied > MOST_AT_ONCE:
        raise _TooLongError(study)


def _caught_up(
    snapshot: Connection,
    job: Job,
    planned: Study,
    totals: Totals,
    connection: Connection,
    study: Study,
) -> Totals | None:
    """None if `totals` no longer fit, and the rows must be counted under the lock."""
    known = load(snapshot, study.id).activity_names
    if steps.disturbed(connection, job) or _basis(study, known) != _basis(planned, known):
        return None
    assert study.touched is not None
    then, now = (counting.all_due_times(one, study) for one in (snapshot, connection))
    drawn = {round_id for _, round_id in now.keys() - then.keys() if round_id}
    round_ids = {*study.touched["rounds"], *drawn}
    for source, due, sign in ((snapshot, then, -1), (connection, now, 1)):
        rows = counting.rows_of(source, study, round_ids, study.touched["lone"])
        totals.add(counting.sightings(study, _counted(rows), due), sign)
    return totals


def _counted(rows: Iterable[AnyRow]) -> Iterable[AnyRow]:
    return (row for row in rows if row.status == Status.COUNTED)


def _basis(study: Study, activity_ids: Iterable[int]) -> object:
    working_time = study.schedule and (study.schedule.shifts, study.schedule.days_off)
    groups = [(study.group_keys.get(key), study.class_keys.get(key)) for key in activity_ids]
    return study.timezone, study.earlier, study.vagueness, working_time, groups


@steps.finisher(_KIND)
def _stop_noting(connection: Connection, study: Study, job: Job) -> bool:
    save(connection, study, setup=False, history=False, touched=None)
    return True
