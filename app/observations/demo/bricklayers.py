"""A simulated crew study: three runs before a change of method, and three after."""

import random
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from uuid import UUID

from sqlalchemy import Connection

from app.language import _
from app.observations.recording import NewObservation, Origin, record
from app.studies import setup
from app.studies.model import Source, Study
from app.studies.starting_sets import starting_sets
from app.studies.subjects import NewSubject

_RUNS, _LOOKS, _INTERVAL = 6, 40, timedelta(minutes=1)
# The weights of the construction set's activities, before and after.
_BRICKLAYER = (40, 14, 6, 4, 2, 28, 6, 0), (66, 14, 2, 4, 3, 8, 3, 0)
_LABOURER = (2, 16, 44, 3, 5, 8, 19, 3), (12, 30, 28, 3, 12, 7, 7, 1)
_CHANCE_OF_CHANGE = 0.35


def create_crew_demo(connection: Connection, owner_id: int | None, timezone: str) -> Study:
    names = [_("Bricklayer %(number)s", number=at) for at in (1, 2, 3)]
    names += [_("Labourer %(number)s", number=at) for at in (1, 2)]
    new = setup.NewStudy(
        title=_("Demo: bricklaying crew (simulated)"),
        purpose=_("Simulated data. From the fourth run on, the bricks are stacked at the wall."),
        timezone=timezone,
        kind="crew",
        activities=starting_sets()["Construction"].activities,
        subjects=[NewSubject(name=name) for name in names],
    )
    study = setup.create(connection, new, owner_id, simulated=True)
    chance, origin = random.Random(2016), Origin(Source.TAP, _("Observer A"))
    looks = (one for number in range(_RUNS) for one in _simulate_run(study, number, chance))
    record(connection, [(study, one, origin) for one in looks])
    return study


def _simulate_run(study: Study, number: int, chance: random.Random) -> Iterator[NewObservation]:
    day = study.today - timedelta(days=_RUNS - number)
    start = datetime.combine(day, time((9, 11, 14)[number % 3]), study.zone)
    run_id, ids = _new_id(chance), [one.id for one in study.activities]
    for place, member in enumerate(study.subjects):
        weights = (_BRICKLAYER if place < 3 else _LABOURER)[number >= _RUNS // 2]
        for look in range(_LOOKS):
            if not look or chance.random() < _CHANCE_OF_CHANGE:
                (doing,) = chance.choices(ids, weights)
            yield NewObservation(
                id=_new_id(chance),
                activity_id=doing,
                subject_id=member.id,
                observed_at=start + look * _INTERVAL,
                run_id=run_id,
            )


def _new_id(chance: random.Random) -> UUID:
    return UUID(int=chance.getrandbits(128), version=4)
