"""Simulated studies: 8 activities, and rounds of 10 subjects every 10 minutes up to now."""

import random
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import product
from pathlib import Path
from typing import Any
from uuid import uuid4
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from app import clock
from app.files.observations import Row
from app.observations import counting
from app.observations.batches import begin
from app.store.migrate import open_database
from app.studies.model import Study
from app.studies.questions.model import encode
from app.studies.storage import load
from tests.support.server import Server
from tests.support.site import ApiStudy

ACTIVITIES = [f"Activity {number}" for number in range(1, 9)]
SUBJECTS = [f"Station {number}" for number in range(1, 11)]
ZONE = ZoneInfo("Europe/Berlin")
QUESTIONS = [
    {"name": "Place", "choices": [{"name": name} for name in ("Line", "Store", "Office")]},
    {"name": "Tools", "choices": [{"name": "Scanner"}, {"name": "Trolley"}], "any_of": True},
]


def new_server(folder: Path, url: str | None = None) -> Server:
    folder.mkdir(exist_ok=True)
    return Server(url or f"sqlite:///{folder / 'snapread.db'}", folder)


def rows(n: int) -> Iterator[Row]:
    chance, end = random.Random(n), datetime.now(UTC).replace(microsecond=0) - timedelta(hours=1)
    for number, activity in enumerate(chance.choices(range(8), range(8, 0, -1), k=n)):
        its_round, subject = divmod(number, len(SUBJECTS))
        at = end - timedelta(minutes=10 * (n // len(SUBJECTS) - its_round), seconds=-5 * subject)
        yield Row(activity, 1, False, at, None, subject, str(its_round), "Observer", None, None)


def new_study(
    server: Server,
    http: Any,
    n: int,
    *,
    questions: bool = False,
    classes: Sequence[str] = (),
    **details: Any,
) -> ApiStudy:
    """With `questions`, every stored observation answers both of `QUESTIONS`."""
    activities = [{"name": name, "group": f"Group {at // 3}"} for at, name in enumerate(ACTIVITIES)]
    for activity, counts_as in zip(activities, classes, strict=False):
        activity["counts_as"] = counts_as
    asked = QUESTIONS if questions else []
    details = {"subjects": SUBJECTS, "timezone": ZONE.key, "questions": asked} | details
    study = ApiStudy(http, activities, **details)
    today = datetime.now(UTC).date()
    plan = {
        "method": "stratified",
        "first_day": str(today - timedelta(days=30)),
        "last_day": str(today + timedelta(days=30)),
        "rounds_per_shift": 20,
        "shifts": [{"weekdays": [1, 2, 3, 4, 5], "start": "08:00", "end": "16:00"}],
    }
    http.put(f"{study.api}/schedule", json=plan).raise_for_status()
    with closing(open_database(server.database_url)) as database, database.write() as connection:
        stored = load(connection, study.id, lock=True)
        _insert(connection, stored, n)
        counting.recount(connection, stored)
    return study


def at_work(server: Server, http: Any, n: int, **details: Any) -> ApiStudy:
    """With shifts around the clock, since a tap in working time is the most work to count."""
    study = new_study(server, http, n, **details)
    study.schedule(first=-10, last=10, rounds_per_shift=20)
    return study


def _insert(connection: Connection, study: Study, n: int) -> None:
    """The rows that an import would store, straight through the driver, which is far quicker."""
    import_id = begin(connection, study, "simulated", "", n, "benchmark", again=True)
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    own = ("id", "round_id", "activity_id", "subject_id", "observed_at", "sort_key", "answers")
    shared = {
        "study_id": study.id,
        "import_id": import_id,
        "received_at": clock.to_micros(clock.now()),
        "status": "'counted'",
        "source": "'import'",
        "observer": "'Observer'",
        "count": 1,
        "late": "false",
    }
    values = ", ".join([*[mark] * len(own), *map(str, shared.values())])
    statement = f"INSERT INTO observations ({', '.join([*own, *shared])}) VALUES ({values})"
    offered = ([(one.id, [choice.id]) for choice in one.choices] for one in study.questions)
    answers = [encode(dict(given)) for given in product(*offered)]
    stem, round_stem, chance = str(uuid4())[:-6], str(uuid4())[:-6], random.Random(n + 1)
    stored = (
        (
            f"{stem}{number:06x}",
            f"{round_stem}{number // len(SUBJECTS):06x}",
            study.activities[row.activity].id,
            study.subjects[row.subject or 0].id,
            at := clock.to_micros(row.observed_at or clock.EPOCH),
            at,
            chance.choice(answers),
        )
        for number, row in enumerate(rows(n))
    )
    for chunk in counting.chunks(stored, 20_000):
        connection.exec_driver_sql(statement, chunk)


def tap_now(study: ApiStudy) -> dict[str, Any]:
    tap: dict[str, Any] = study.tap(random.choice(ACTIVITIES), at=datetime.now(UTC))
    return tap
