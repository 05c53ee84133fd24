"""A simulated self-report study: two weeks in an office, with too few answers to be at ease."""

import random
from datetime import date, timedelta
from uuid import UUID

from sqlalchemy import Connection

from app import clock
from app.language import _
from app.observations import visits
from app.observations.recording import NewObservation, Origin, record
from app.scheduling.plan import SchedulePlan
from app.studies import schedule, setup
from app.studies.model import Source, Study
from app.studies.questions.answers import Answer
from app.studies.questions.editing import NewChoice, NewQuestion
from app.studies.starting_sets import starting_sets
from app.studies.subjects import NewSubject

_PEOPLE = 14
_WEIGHTS = (38, 16, 15, 13, 6, 3, 3, 4, 2)
_PROGRAMMES = (5, 3, 2)
# With a customer or in a meeting, people answer later and less often.
_AWAY_FROM_DESK = (1, 2)
_NOT_AT_WORK = 0.06


def create_self_report_demo(connection: Connection, owner_id: int | None, timezone: str) -> Study:
    activities = starting_sets()["Office work"].activities
    choices = [NewChoice(name=_("Programme %(letter)s", letter=letter)) for letter in "ABC"]
    new = setup.NewStudy(
        title=_("Demo: office (simulated)"),
        purpose=_("Simulated data. Where does the office's time go, and for which programme?"),
        timezone=timezone,
        hourly_rate=45,
        currency="EUR",
        kind="self_report",
        verdict_on="cautious",
        activities=activities,
        questions=[
            NewQuestion(
                name=_("For which programme?"),
                choices=choices,
                only_if=[one.name for one in activities[:2]],
            )
        ],
        subjects=[
            NewSubject(name=_("Person %(number)s", number=number + 1)) for number in range(_PEOPLE)
        ],
    )
    study = setup.create(connection, new, owner_id, simulated=True)
    now, plan = clock.now(), _plan(study.today)
    schedule.set_schedule(connection, study, plan, _("Simulation"), backdate=True)
    chance, origin = random.Random(plan.seed), Origin(Source.SELF)
    past = [one for one in schedule.all_moments(connection, study) if one.due_at <= now]
    replies = (_reply(study, one, chance) for one in past)
    said = [one for one in replies if one and one.observed_at <= now]
    record(connection, [(study, one, origin) for one in said if isinstance(one, NewObservation)])
    absent = [(study, one, origin) for one in said if isinstance(one, visits.NewVisit)]
    visits.record(connection, absent)
    return study


def _plan(today: date) -> SchedulePlan:
    return SchedulePlan.model_validate(
        {
            "method": "random",
            "first_day": today - timedelta(days=14),
            "last_day": today + timedelta(days=21),
            "rounds_per_shift": 40,
            "seed": 2016,
            "shifts": [{"weekdays": range(1, 6), "start": "08:00", "end": "16:00"}],
        }
    )


def _reply(
    study: Study, moment: schedule.ScheduledMoment, chance: random.Random
) -> NewObservation | visits.NewVisit | None:
    (doing,) = chance.choices(range(len(_WEIGHTS)), _WEIGHTS)
    away = doing in _AWAY_FROM_DESK
    delay = timedelta(minutes=chance.lognormvariate(2.2 if away else 0.3, 1))
    said = {
        "id": UUID(int=chance.getrandbits(128), version=4),
        "round_id": moment.id,
        "observed_at": moment.due_at + delay,
    }
    if chance.random() < _NOT_AT_WORK:
        return visits.NewVisit.model_validate(said | {"skipped": ""})
    # One person seldom answers.
    forgets = 0.6 if moment.subject_id == study.subjects[4].id else 0.28 if away else 0.1
    if chance.random() < forgets or delay >= study.window:
        return None
    activity, (question,) = study.activities[doing], study.questions
    (choice,) = chance.choices(question.choices, _PROGRAMMES)
    asked = question.applies_to(activity.id)
    answers = [Answer(question_id=question.id, choice_ids=[choice.id])] if asked else []
    return NewObservation.model_validate(said | {"activity_id": activity.id, "answers": answers})
