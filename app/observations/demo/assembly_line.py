"""A simulated study to look around in: a week of data, and a round that is due now."""

import random
from datetime import datetime, timedelta
from itertools import pairwise
from uuid import UUID

from sqlalchemy import Connection, delete, insert

from app import clock
from app.language import _
from app.observations.recording import NewObservation, Origin, record
from app.observations.rounds import explain_miss
from app.scheduling.plan import SchedulePlan
from app.scheduling.working_time import shift_at, shift_label
from app.store.tables import rounds
from app.studies import schedule, setup
from app.studies.model import Source, Study
from app.studies.starting_sets import starting_sets
from app.studies.subjects import NewSubject

_WEIGHTS = (52, 9, 7, 10, 12, 4, 3, 3)
_WAITING, _REWORKING = 4, 6
_WORN_STATION = 5
# Some days go worse than others: what each weekday does to the waiting.
_WAITING_BY_DAY = (1.7, 0.6, 1.0, 0.5, 1.4, 0.8, 1.1)


def create_demo(connection: Connection, owner_id: int | None, timezone: str) -> Study:
    new = setup.NewStudy(
        title=_("Demo: assembly line (simulated)"),
        purpose=_("Simulated data. Where does the line's time go, and how much is waiting?"),
        timezone=timezone,
        hourly_rate=38,
        currency="EUR",
        subjects_are="places",
        verdict_on="typical",
        half_width=0.035,
        activities=starting_sets()["Manufacturing"].activities,
        subjects=[
            NewSubject(name=_("Station %(number)s", number=number)) for number in range(1, 9)
        ],
    )
    study = setup.create(connection, new, owner_id, simulated=True)
    now = clock.now().replace(microsecond=0)
    plan = _plan_around(now.astimezone(study.zone))
    schedule.set_schedule(connection, study, plan, _("Simulation"), backdate=True)
    chance = random.Random(plan.seed)
    add_round_due_now(connection, study, plan, now)
    past = [one for one in schedule.all_rounds(connection, study) if one.due_at < now]
    taps = []
    for number, one in enumerate(past):
        if number % 17 == 9:
            explain_miss(connection, study, one.id, "Called away")
        else:
            taps += _simulate_round(study, one, chance, second_observer=number % 8 == 3)
    record(connection, [(study, tap, origin) for tap, origin in taps])
    return study


def add_round_due_now(
    connection: Connection, study: Study, plan: SchedulePlan, now: datetime
) -> None:
    """It takes the place of any within the least gap, which a tablet would open beside it."""
    gap = timedelta(minutes=plan.min_gap_minutes)
    near = rounds.c.due_at.between(now - gap, now + gap)
    connection.execute(delete(rounds).where(rounds.c.study_id == study.id, near))
    connection.execute(
        insert(rounds).values(
            study_id=study.id,
            id=schedule.round_id(study, now + clock.MICROSECOND),
            due_at=now,
            shift=shift_label(plan.shifts[0]),
        )
    )


def _plan_around(now: datetime) -> SchedulePlan:
    """A shift of 8 hours and then one of 4. The first is under way, whatever the hour."""
    start = 8 if 8 <= now.hour < 16 else (now.hour - 4) % 24
    hours = [f"{(start + later) % 24:02}:00" for later in (0, 8, 12)]
    shifts = [{"weekdays": range(1, 8), "start": a, "end": b} for a, b in pairwise(hours)]
    return SchedulePlan.model_validate(
        {
            "method": "stratified",
            "first_day": now.date() - timedelta(days=7),
            "last_day": now.date() + timedelta(days=21),
            "rounds_per_shift": 16,
            "by_length": True,
            "min_gap_minutes": 15,
            "seed": 2016,
            "shifts": shifts,
        }
    )


def _simulate_round(
    study: Study, due: schedule.ScheduledRound, chance: random.Random, *, second_observer: bool
) -> list[tuple[NewObservation, Origin]]:
    weights: list[float] = list(_WEIGHTS)
    local = due.due_at.astimezone(study.zone)
    weights[_WAITING] *= _WAITING_BY_DAY[local.weekday()]
    if study.schedule and shift_at(study.schedule.shifts, local) == 1:
        # The short shift has nobody to bring parts.
        weights[_WAITING] *= 1.5
    if study.schedule and local.hour == (study.schedule.shifts[0].start.hour + 1) % 24:
        # The parts that were left over are used up, and the day's delivery has not come yet.
        weights[_WAITING] *= 14
    elif chance.random() < 0.05:
        # Parts run out, and most of the line waits together.
        weights[_WAITING] *= 15
    first, second = _("Observer A"), _("Observer B")
    taps = []
    for place, subject in enumerate(study.subjects):
        own = list(weights)
        if place == _WORN_STATION:
            own[_REWORKING] *= 8
        seen = {first: chance.choices(study.activities, own)[0]}
        if second_observer:
            agrees = chance.random() < 0.85
            seen[second] = seen[first] if agrees else chance.choice(study.activities)
        for lag, (observer, activity) in enumerate(seen.items()):
            tap = NewObservation(
                id=UUID(int=chance.getrandbits(128), version=4),
                activity_id=activity.id,
                subject_id=subject.id,
                round_id=UUID(due.id),
                observed_at=due.due_at + timedelta(seconds=10 + 8 * place + lag),
                rating=chance.choice((90, 100, 100, 110))
                if activity is study.activities[0]
                else None,
            )
            taps.append((tap, Origin(Source.TAP, observer)))
    return taps
