"""What a new working time or time zone does to a study's past, its observers and its log."""

from datetime import date, datetime, time, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, exists, select, update

from app import clock
from app.fields import parse
from app.scheduling.history import EarlierShifts, EarlierZone, Past
from app.scheduling.plan import SchedulePlan
from app.scheduling.shift_changes import successors
from app.scheduling.working_time import Shift, shift_label
from app.store.observation_tables import SHOWN, observations
from app.store.tables import imports, rounds
from app.studies import devices, events
from app.studies.model import Study
from app.studies.storage import save

_o = observations.c
_RELABEL = update(rounds).where(
    rounds.c.study_id == bindparam("study"), rounds.c.id == bindparam("round")
)


def first_day(study: Study) -> date | None:
    """Of the study's first schedule."""
    earlier = [one.first_day for one in study.past.working_times if one.shifts]
    return min([*earlier, study.schedule.first_day]) if study.schedule else None


def all_shift_labels(study: Study) -> list[str]:
    """Those of earlier working times too."""
    earlier = [shift for one in study.past.working_times for shift in one.shifts]
    return list(dict.fromkeys(map(shift_label, earlier + study.working_days.shifts)))


def next_untouched_day(connection: Connection, study: Study) -> date:
    """Today, or tomorrow if today's work has begun. A day has one working time."""
    midnight = datetime.combine(study.today, time(), study.zone)
    due = exists().where(
        rounds.c.study_id == study.id, rounds.c.due_at.between(midnight, clock.now())
    )
    since = (_o.observed_at >= midnight) | (_o.observed_on >= study.today)
    begun = connection.scalar(select(due)) or _any_observed(connection, study, since)
    return study.today + timedelta(days=bool(begun))


def with_past_days_off(study: Study, plan: SchedulePlan) -> SchedulePlan:
    """For a plan that speaks only of the time from its first day on."""
    start = first_day(study)
    if study.schedule is None or start is None or plan.first_day <= start:
        return plan
    kept = {day for day in study.schedule.days_off if day < plan.first_day}
    own = {day for day in plan.days_off if day >= plan.first_day or day > study.today}
    return parse(SchedulePlan, dict(plan) | {"days_off": sorted(kept | own)})


def with_history(
    connection: Connection, study: Study, plan: SchedulePlan, *, from_start: bool
) -> tuple[SchedulePlan, Past]:
    """The plan to draw, and the study's past once that plan holds."""
    earlier = [] if from_start else _before(connection, study, plan)
    start = first_day(study) if from_start else None
    if earlier and earlier[-1].shifts == plan.shifts:
        undone = earlier.pop()
        start = undone.first_day if undone.until <= _latest_change(study) else None
    if start and start < plan.first_day and study.past.working_times:
        plan = plan.model_copy(update={"first_day": start})
    return plan, study.past.model_copy(update={"working_times": earlier})


def _latest_change(study: Study) -> date:
    return max((one.until for one in study.past.working_times), default=date.min)


def _before(connection: Connection, study: Study, plan: SchedulePlan) -> list[EarlierShifts]:
    """The working times that hold before the plan's first day."""
    day, present = plan.first_day, study.schedule
    known = study.past.working_times
    latest = EarlierShifts(
        first_day=present.first_day if present else day,
        until=day,
        shifts=present.shifts if present else [],
        plan=study.plan,
    )
    if known and latest.shifts == plan.shifts and study.today < known[-1].until < day:
        # A change that has not begun is put off.
        return [*known[:-1], known[-1].model_copy(update={"until": day})]
    kept: list[EarlierShifts] = []
    for one in (*known, latest):
        if not kept or kept[-1].until < day:
            kept.append(one.model_copy(update={"until": min(one.until, day)}))
    midnight = datetime.combine(day, time(), study.zone)
    ran = kept[0].first_day < day and kept[0].first_day <= study.today
    before = (_o.observed_at < midnight) | (_o.observed_on < day)
    return kept if len(kept) > 1 or ran or _any_observed(connection, study, before) else []


def _any_observed(connection: Connection, study: Study, when: ColumnElement[bool]) -> bool:
    return bool(connection.scalar(select(exists().where(_o.study_id == study.id, SHOWN, when))))


def stored(past: Past) -> dict[str, Any] | None:
    return past.model_dump(mode="json") if past.working_times or past.zones else None


def follow_shifts(connection: Connection, study: Study, old: list[Shift]) -> None:
    """After new shifts were saved."""
    assert study.schedule is not None
    heirs = successors(old, study.schedule.shifts)
    devices.follow_shifts(connection, study, heirs)
    if study.answered_shifts and not study.past.working_times:
        answered = {new for label in study.answered_shifts for new in heirs.get(label, ())}
        save(connection, study, answered_shifts=sorted(answered))


def relabel_rounds(connection: Connection, study: Study) -> None:
    """Gives each round the shift that it now lies in. One that lies in none keeps its own."""
    own = select(rounds.c.id, rounds.c.due_at, rounds.c.shift).where(rounds.c.study_id == study.id)
    moved = [
        {"study": study.id, "round": key, "shift": shift}
        for key, due_at, label in connection.execute(own).all()
        if (shift := study.working_days.at(due_at.astimezone(study.zone)).shift) and shift != label
    ]
    if moved:
        connection.execute(_RELABEL, moved)


def log_working_time(
    connection: Connection, study: Study, before: SchedulePlan | None, old: Past, who: str
) -> None:
    plan = study.schedule
    assert plan is not None
    if not (study.totals.n or study.past.working_times):
        return
    if before is None or before.shifts != plan.shifts or old != study.past:
        shifts = [one.model_dump(mode="json") for one in plan.shifts]
        facts: dict[str, Any] = {"shifts": shifts}
        if study.past.working_times:
            kind, facts["day"] = "changed_working_time", _latest_change(study).isoformat()
        else:
            kind = "corrected_working_time"
        events.record(connection, study.id, who, kind, **facts)
    was, now = set(before.days_off if before else ()), set(plan.days_off)
    for kind, days in (("added_days_off", now - was), ("removed_days_off", was - now)):
        if days:
            events.record(connection, study.id, who, kind, days=sorted(map(str, days)))


def set_zone(connection: Connection, study: Study, name: str, since: datetime, who: str) -> None:
    """With `since` at the epoch, the old zone was wrong from the start."""
    old, zones = study.timezone, []
    read_in = study.past.model_dump(mode="json", include={"zones"}) | {"name": old}
    so_far = imports.c.study_id == study.id, imports.c.read_in.is_(None)
    connection.execute(update(imports).where(*so_far).values(read_in=read_in))
    if since > clock.EPOCH and (study.totals.n or study.totals.heads.visits):
        zones = [*study.past.zones, EarlierZone(name=old, until=since)]
    past = study.past.model_copy(update={"zones": zones})
    save(connection, study, timezone=name, earlier=stored(past))
    if not zones:
        relabel_rounds(connection, study)
    if study.totals.n:
        kind = "changed_zone" if zones else "corrected_zone"
        events.record(connection, study.id, who, kind, old_zone=old, zone=name)
