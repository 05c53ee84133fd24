"""Released names that the project no longer uses."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from sqlalchemy import Connection, func, select

from app import clock, words
from app.exchange.importing import PROGRESS_ROWS, as_stored, bring_back, store, with_names
from app.files.observations import Reading
from app.language import ENGLISH, _, speaking
from app.observations import counting, pilot
from app.results.before_after.comparison import Goal, Side, size_after
from app.store.tables import rounds
from app.studies.model import Status, Study
from app.studies.questions.model import WITHHELD, Answers
from app.studies.starting_sets import starting_sets
from app.studies.storage import save

with speaking(ENGLISH):
    STARTING_SETS = {key: one.activities for key, one in starting_sets().items()}

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def take_observations(
    connection: Connection, study: Study, reading: Reading, import_id: int
) -> Iterator[float]:
    """Yields the part that is done. `study` must be locked."""
    study, done = with_names(connection, study, reading, import_id), 0
    save(connection, study)
    bring_back(connection, study, reading)
    rows = reading.rows + reading.empty_visits
    for chunk in counting.chunks(as_stored(study, reading, rows, import_id), PROGRESS_ROWS):
        store(connection, chunk)
        done += len(chunk)
        yield done / len(rows)
    counting.recount(connection, study)


def status_when_taken(study: Study, observed_at: datetime | None) -> Status:
    return pilot.status_of(study, observed_at)


def is_withheld(answers: Answers) -> bool:
    return any(WITHHELD in chosen for chosen in answers.values())


def needed_after(before: Side, goal: Goal) -> int:
    return size_after(before, goal).n


def last_closed_at(connection: Connection, study_id: int, window: timedelta) -> datetime | None:
    """When the latest round whose window has closed was due."""
    closed = rounds.c.study_id == study_id, rounds.c.due_at < clock.now() - window
    due_at: datetime | None = connection.scalar(select(func.max(rounds.c.due_at)).where(*closed))
    return due_at


def near_day(when: date, today: date) -> str:
    ahead = (when - today).days
    if ahead in (0, 1):
        return _("tomorrow") if ahead else _("today")
    return words.weekday(when.isoweekday()) if 0 < ahead < 7 else words.long_day(when)
