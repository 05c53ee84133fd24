"""Draw, extend and redraw a study's rounds. A round that has come due never changes."""

import secrets
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID, uuid5

from sqlalchemy import Connection, delete, exists, func, insert, select

from app import clock
from app.errors import Conflict, Invalid
from app.language import _
from app.scheduling import earlier_plans
from app.scheduling.draw import Moment, draw
from app.scheduling.plan import SchedulePlan
from app.scheduling.working_time import shift_label
from app.scheduling.written_days import in_figures
from app.store.observation_tables import observations
from app.store.tables import rounds
from app.studies import events, privacy
from app.studies.model import Study
from app.studies.self_report import drawing
from app.studies.shifts import crews, time_changes
from app.studies.storage import outdate_totals, save

METHOD_NAMES = {
    "random": "random",
    "stratified": "stratified random",
    "systematic": "systematic",
    "repeated_systematic": "repeated systematic",
}
_ROUND_IDS = UUID("6f1d2c0e-5b7a-4e39-9a41-3c8f0d6b2e57")


class ScheduledRound(NamedTuple):
    id: str
    due_at: datetime


class ScheduledMoment(NamedTuple):
    """Only a self-report study's rounds have a person."""

    id: str
    due_at: datetime
    subject_id: int | None


def round_id(study: Study, due_at: datetime) -> str:
    """The same moment has the same id, so a tablet's rounds survive an extension."""
    return str(uuid5(_ROUND_IDS, f"{study.id}/{clock.to_micros(due_at)}"))


def set_schedule(
    connection: Connection,
    study: Study,
    plan: SchedulePlan,
    who: str,
    *,
    backdate: bool = False,
    from_start: bool = False,
) -> None:
    """Replace the rounds still to come. The plan's working time holds from its first day.

    With `from_start`, it takes the place of every earlier one instead.
    With `backdate`, a plan for days that no earlier plan covered gets its past rounds too.
    """
    if not study.has.schedule:
        raise Conflict(_("A crew study has no schedule. An observer starts each run on a tablet."))
    plan = _within_period(study, plan)
    before, old_past = study.schedule, study.past
    fresh_days = before is None or plan.first_day > before.last_day
    plan, past = time_changes.with_history(connection, study, plan, from_start=from_start)
    crews.follow_shifts(connection, study, plan.shifts, past)
    seed = secrets.randbelow(10**9) if plan.seed is None else plan.seed
    plan = plan.model_copy(update={"seed": seed})
    places = drawing.places_for(study, seed) if study.has.moments else None
    if places:
        plan = plan.model_copy(update={"by_length": True})
    personal = drawing.draw(study, plan, seed, places) if places else []
    moments = [] if places else draw(plan, study.zone, seed)
    now = clock.now()
    if not backdate and places and all(one.due_at <= now for one in personal):
        raise Invalid(_("No moment would be still to come. Choose a later last day."), "last_day")
    if not backdate and moments and moments[-1].due_at <= now:
        raise Invalid(_("Every round would lie in the past. Choose a later last day."), "last_day")

    stored = drawing.document(plan, places) if places else plan.model_dump(mode="json")
    save(connection, study, plan=stored, earlier=time_changes.stored(past))
    if before is None or before.shifts != plan.shifts:
        privacy.refuse_small_crews(study)
    _drop_coming_rounds(connection, study, now)
    _store_earlier_plans(connection, study, plan, now)
    earliest = clock.EPOCH if backdate and fresh_days else now
    if places:
        drawing.store(connection, study, plan, places, personal, earliest)
    else:
        _store_rounds(connection, study, plan, moments, earliest, now)
    same_time = before and (before.shifts, before.days_off) == (plan.shifts, plan.days_off)
    if not same_time or past != old_past:
        time_changes.follow_shifts(connection, study, before.shifts if before else [])
        time_changes.relabel_rounds(connection, study)
        time_changes.log_working_time(connection, study, before, old_past, who)
        outdate_totals(connection, study)
    events.record(
        connection,
        study.id,
        who,
        f"drew_{plan.method}",
        first_day=plan.first_day.isoformat(),
        last_day=plan.last_day.isoformat(),
        rounds=_rounds(plan) | ({"people": places.first} if places else {}),
        seed=seed,
    )


def _within_period(study: Study, plan: SchedulePlan) -> SchedulePlan:
    if study.ends_on is None:
        return plan
    if plan.first_day > study.ends_on:
        raise _past_period(study.ends_on, "first_day")
    return plan.model_copy(update={"last_day": min(plan.last_day, study.ends_on)})


def _past_period(ends_on: date, field: str) -> Invalid:
    problem = _(
        "The study stops on %(day)s. To go on longer, change its last day in Settings.",
        day=in_figures(ends_on),
    )
    return Invalid(problem, field)


def _drop_coming_rounds(connection: Connection, study: Study, now: datetime) -> None:
    observed = exists().where(
        observations.c.study_id == study.id, observations.c.round_id == rounds.c.id
    )
    coming = rounds.c.study_id == study.id, rounds.c.due_at > now, ~observed
    connection.execute(delete(rounds).where(*coming))


def _store_earlier_plans(
    connection: Connection, study: Study, present: SchedulePlan, now: datetime
) -> None:
    """The rounds of the days before a new working time begins."""
    for at, stored in study.past.running(study.today).items():
        plan, until = earlier_plans.to_draw(stored, present), study.past.working_times[at].until
        assert plan.seed is not None
        within = plan, study.working_days, study.zone
        if places := drawing.places_in(stored):
            asked = drawing.draw(study, plan, plan.seed, places)
            asked = earlier_plans.before(until, asked, *within)
            drawing.store(connection, study, plan, places, asked, now)
        else:
            moments = earlier_plans.before(until, draw(plan, study.zone, plan.seed), *within)
            _store_rounds(connection, study, plan, moments, now, now)


def _store_rounds(
    connection: Connection,
    study: Study,
    plan: SchedulePlan,
    moments: list[Moment],
    earliest: datetime,
    now: datetime,
) -> None:
    own = rounds.c.study_id == study.id
    last_past = connection.scalar(
        select(func.max(rounds.c.due_at)).where(own, rounds.c.due_at <= now)
    )
    if last_past is not None:
        earliest = max(earliest, last_past + timedelta(minutes=plan.min_gap_minutes))
    kept = set(connection.scalars(select(rounds.c.due_at).where(own, rounds.c.due_at >= earliest)))
    labels = [shift_label(shift) for shift in plan.shifts]
    rows = [
        {
            "study_id": study.id,
            "id": round_id(study, moment.due_at),
            "due_at": moment.due_at,
            "shift": labels[moment.shift],
            "sample": moment.sample,
            "cancelled": study.status != "collecting" and moment.due_at > now,
        }
        for moment in moments
        if moment.due_at >= earliest and moment.due_at not in kept
    ]
    if rows:
        connection.execute(insert(rounds), rows)


def _rounds(plan: SchedulePlan) -> dict[str, Any]:
    return {"per_shift": plan.rounds_per_shift, "by_length": plan.by_length and plan.shifts_differ}


def extend(connection: Connection, study: Study, last_day: date, who: str) -> None:
    """The seed stays, so the days already drawn keep their rounds."""
    if study.schedule is None:
        raise Conflict(_("The study has no schedule to extend. Draw one first."))
    if study.ends_on and last_day > study.ends_on:
        raise _past_period(study.ends_on, "last_day")
    if last_day <= study.schedule.last_day:
        raise Invalid(
            _("The schedule already runs until %(day)s.", day=in_figures(study.schedule.last_day)),
            "last_day",
        )
    set_schedule(connection, study, study.schedule.model_copy(update={"last_day": last_day}), who)


def all_rounds(connection: Connection, study: Study) -> list[ScheduledRound]:
    query = select(rounds.c.id, rounds.c.due_at).where(rounds.c.study_id == study.id)
    return [ScheduledRound(*row) for row in connection.execute(query.order_by(rounds.c.due_at))]


def all_moments(connection: Connection, study: Study) -> list[ScheduledMoment]:
    """Those still to come too, so it is for no screen."""
    query = select(rounds.c.id, rounds.c.due_at, rounds.c.subject_id)
    query = query.where(rounds.c.study_id == study.id).order_by(
        rounds.c.due_at, rounds.c.subject_id
    )
    return [ScheduledMoment(*row) for row in connection.execute(query)]
