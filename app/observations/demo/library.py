"""A simulated count study: two weeks in a library, and a round that is due now."""

import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from uuid import UUID

from sqlalchemy import Connection

from app import clock
from app.language import _, pgettext
from app.observations import visits
from app.observations.demo.assembly_line import add_round_due_now
from app.observations.recording import NewObservation, Origin, record
from app.observations.rounds import explain_miss
from app.scheduling.plan import SchedulePlan
from app.studies import schedule, setup
from app.studies.model import Source, Study
from app.studies.questions.answers import Answer
from app.studies.starting_sets import starting_sets
from app.studies.subjects import NewSubject

# For each area: the people in it at the busiest time, and the weights of the activities.
_AREAS = (
    (17, (55, 30, 3, 2, 2, 8)),
    (9, (8, 72, 8, 2, 2, 8)),
    (3, (10, 20, 62, 1, 2, 5)),
    (2.5, (6, 4, 25, 20, 35, 10)),
)
_BUSY_BY_DAY = (0.85, 1.0, 0.95, 0.9, 0.6, 0.4, 0.25)
# The chance of a laptop, a phone and paper, for each activity.
_USING = (
    (0.25, 0.15, 0.9),
    (0.85, 0.2, 0.3),
    (0.35, 0.2, 0.3),
    (0, 0.2, 0.3),
    (0, 0.3, 0.1),
    (0.05, 0.6, 0.05),
)
_TALKING = 2
_OPENS, _CLOSES, _BUSIEST = 9, 19, 14.5


def create_count_demo(connection: Connection, owner_id: int | None, timezone: str) -> Study:
    start = starting_sets()["Library or office"]
    new = setup.NewStudy(
        title=_("Demo: library (simulated)"),
        purpose=_("Simulated data. How full is each area, when, and what do people do there?"),
        timezone=timezone,
        verdict_on="cautious",
        half_width=0.03,
        kind="count",
        activities=start.activities,
        questions=list(start.questions),
        subjects=[
            NewSubject(name=pgettext("area", "Reading room"), capacity=30),
            NewSubject(name=pgettext("area", "Computer desks"), capacity=10),
            NewSubject(name=pgettext("area", "Group room"), capacity=8),
            NewSubject(name=pgettext("area", "Entrance")),
        ],
    )
    study = setup.create(connection, new, owner_id, simulated=True)
    now, plan = clock.now().replace(microsecond=0), _plan(study.today)
    schedule.set_schedule(connection, study, plan, _("Simulation"), backdate=True)
    chance, origin = random.Random(plan.seed), Origin(Source.TAP, _("Observer A"))
    add_round_due_now(connection, study, plan, now)
    past = [one for one in schedule.all_rounds(connection, study) if one.due_at < now]
    seen: list[NewObservation | visits.NewVisit] = []
    for number, one in enumerate(past):
        if number % 23 == 9:
            explain_miss(connection, study, one.id, "Called away")
        else:
            seen += _simulate_round(study, one, chance)
    record(connection, [(study, one, origin) for one in seen if isinstance(one, NewObservation)])
    empty = [(study, one, origin) for one in seen if isinstance(one, visits.NewVisit)]
    visits.record(connection, empty)
    return study


def _plan(today: date) -> SchedulePlan:
    hours = {"weekdays": range(1, 8), "start": f"{_OPENS:02}:00", "end": f"{_CLOSES:02}:00"}
    return SchedulePlan.model_validate(
        {
            "method": "stratified",
            "first_day": today - timedelta(days=14),
            "last_day": today + timedelta(days=21),
            "rounds_per_shift": _CLOSES - _OPENS,
            "min_gap_minutes": 15,
            "seed": 2016,
            "shifts": [hours],
        }
    )


def _simulate_round(
    study: Study, due: schedule.ScheduledRound, chance: random.Random
) -> Iterator[NewObservation | visits.NewVisit]:
    local = due.due_at.astimezone(study.zone)
    from_peak = local.hour + local.minute / 60 - _BUSIEST
    busy = _BUSY_BY_DAY[local.weekday()] * math.exp(-((from_peak / 4) ** 2))
    for place, (area, (peak, weights)) in enumerate(zip(study.subjects, _AREAS, strict=True)):
        seats = area.capacity or 12
        people = sum(chance.random() < busy * peak / seats for _seat in range(seats))
        for person in range(max(1, people)):
            look = {
                "id": UUID(int=chance.getrandbits(128), version=4),
                "subject_id": area.id,
                "round_id": UUID(due.id),
                "observed_at": due.due_at + timedelta(seconds=5 + 28 * place + person),
            }
            if people:
                (doing,) = chance.choices(range(len(weights)), weights)
                answers = _answers(study, doing, people, chance)
                tap = {"activity_id": study.activities[doing].id, "answers": answers}
                yield NewObservation.model_validate(look | tap)
            else:
                yield visits.NewVisit.model_validate(look)


def _answers(study: Study, doing: int, people: int, chance: random.Random) -> list[Answer]:
    company, using = study.questions
    together = people > 1 and chance.random() < (0.95 if doing == _TALKING else 0.15)
    things = zip(using.choices, _USING[doing], strict=True)
    in_hand = [one.id for one, likely in things if chance.random() < likely]
    return [
        Answer(question_id=company.id, choice_ids=[company.choices[together].id]),
        Answer(question_id=using.id, choice_ids=in_hand),
    ]
