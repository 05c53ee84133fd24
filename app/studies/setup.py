"""Create, edit, copy and delete studies."""

import re
from collections import Counter
from datetime import date, datetime, timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, Field
from sqlalchemy import ColumnElement, Connection, delete, insert, select

from app import clock, kinds, language
from app.errors import Invalid
from app.fields import MAX_NAME, Day, Name, Text, parse
from app.files.limits import MAX_ACTIVITIES
from app.language import N_, _
from app.scheduling.working_time import zone
from app.stats.stopping import strict_confidence
from app.store.tables import studies
from app.studies import activities as choices
from app.studies import descriptions, events
from app.studies.activities import NewActivity
from app.studies.model import MIN_HALF_WIDTH, Study, SubjectsAre, VerdictOn
from app.studies.period import last_day
from app.studies.period.days import last_day_of_repeat
from app.studies.questions import copying
from app.studies.questions.editing import NewQuestion, add_questions
from app.studies.report.copying import copy_report
from app.studies.schedule import set_schedule
from app.studies.self_report.terms import Terms
from app.studies.series import lineage
from app.studies.series.membership import Membership
from app.studies.shifts import time_changes
from app.studies.storage import load, outdate_totals, save
from app.studies.subjects import MAX_SUBJECTS, NewSubject, add_subjects
from app.studies.totals import Totals

MIN_CONFIDENCE, MAX_CONFIDENCE = 0.5, 0.9999
MAX_HALF_WIDTH = 0.5
MAX_MINIMUM_N = 10**9
NAMES_NOBODY = N_("A count study names no people, so it needs no anonymous mode. Leave that off.")


def _currency_code(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text.strip()):
        raise ValueError(_("must be a code of three letters (ISO 4217), such as EUR or USD"))
    return text.strip().upper()


class Precision(BaseModel):
    confidence: float = Field(0.95, ge=MIN_CONFIDENCE, le=MAX_CONFIDENCE)
    half_width: float = Field(0.05, ge=MIN_HALF_WIDTH, le=MAX_HALF_WIDTH)


class Details(Precision):
    title: Name
    purpose: Text = ""
    timezone: Name = "UTC"
    strict: bool = False
    minimum_n: int = Field(0, ge=0, le=MAX_MINIMUM_N)
    window_minutes: int = Field(5, ge=1, le=240)
    warning_seconds: int = Field(0, ge=0, le=900)
    hourly_rate: Annotated[float, Field(ge=0, le=1e9)] | None = None
    currency: Annotated[str, AfterValidator(_currency_code)] | None = None
    subjects_are: SubjectsAre = "people"
    weekly_hours: Annotated[float, Field(gt=0, le=1e9)] | None = None
    weeks_a_year: float = Field(48, ge=1, le=53)
    full_time_hours: float = Field(40, ge=1, le=168)


_KEPT_UNLESS_GIVEN = {"currency", "subjects_are", "weekly_hours", "weeks_a_year", "full_time_hours"}


class NewStudy(Membership, Details):
    activities: list[NewActivity] = Field(max_length=MAX_ACTIVITIES)
    subjects: list[NewSubject] = Field([], max_length=MAX_SUBJECTS)
    pilot: bool = False
    anonymous: bool = False
    verdict_on: VerdictOn = "adjusted"
    kind: kinds.KindName = "observe"
    questions: list[NewQuestion] = []
    self_report: Terms | None = None
    ends_on: Day | None = None

    @property
    def has(self) -> kinds.Kind:
        return kinds.of(self.kind)


def prepare(details: Details) -> None:
    """Strict stopping can take seconds to work out. Call this before the transaction that waits."""
    _values(details)


def create(
    connection: Connection, new: NewStudy, owner_id: int | None, *, simulated: bool = False
) -> Study:
    choices.check_verdict(new.activities)
    if new.has.runs and (new.anonymous or new.pilot):
        problem = _("A crew study charts each member, so it has no anonymous mode and no pilot.")
        raise Invalid(problem, "anonymous" if new.anonymous else "pilot")
    if new.anonymous and not new.has.anonymity:
        raise Invalid(_(NAMES_NOBODY), "anonymous")
    if new.anonymous and new.has.moments:
        refuse_typical_week(new.verdict_on)
    if new.self_report and not new.has.moments:
        problem = _("Only a self-report study has terms. Set its kind, or leave them out.")
        raise Invalid(problem, "self_report")
    statement = insert(studies).values(
        **_values(new),
        owner_id=owner_id,
        pilot=new.pilot,
        anonymous=new.anonymous,
        verdict_on=new.verdict_on,
        kind=new.kind,
        ends_on=new.ends_on,
        series=new.series,
        site=new.site,
        self_report=_terms(new),
        simulated=simulated,
        created_at=clock.now(),
        totals=Totals().to_document(),
    )
    study = load(connection, connection.execute(statement.returning(studies.c.id)).scalar_one())
    choices.add_activities(connection, study, new.activities)
    if new.questions:
        study = load(connection, study.id)
        add_questions(connection, study, new.questions)
    add_subjects(connection, study, new.subjects)
    last_day.complete_if_over(connection, study)
    return load(connection, study.id)


def edit(
    connection: Connection,
    study: Study,
    details: Details,
    who: str,
    *,
    zone_since: datetime | None = None,
) -> None:
    """The currency, the hours and what the subjects are stay, unless the details name them.

    A new time zone holds from `zone_since`, which is now unless it is given.
    """
    kept = _KEPT_UNLESS_GIVEN - details.model_fields_set
    details = details.model_copy(update={name: getattr(study, name) for name in kept})
    moved = details.timezone != study.timezone or (zone_since == clock.EPOCH and study.past.zones)
    before, values = _target(study), _values(details)
    if moved:
        time_changes.set_zone(connection, study, details.timezone, zone_since or clock.now(), who)
    save(connection, study, **values)
    if study.totals.n and (after := _target(study)) != before:
        change = {"old_target": before, "new_target": after}
        events.record(connection, study.id, who, "changed_target", n=study.totals.n, **change)
    if moved:
        outdate_totals(connection, study)
        if study.schedule and study.schedule.last_day > study.today:
            set_schedule(connection, study, study.schedule, who)


def refuse_typical_week(verdict_on: VerdictOn) -> None:
    """For an anonymous self-report study."""
    if verdict_on == "typical":
        problem = _(
            "An anonymous self-report study keeps no day with an answer, so it cannot speak for "
            "a typical week. Choose the days observed, and run it for some weeks."
        )
        raise Invalid(problem, "verdict_on")


def set_verdict_on(connection: Connection, study: Study, verdict_on: VerdictOn, who: str) -> None:
    if verdict_on == study.verdict_on:
        return
    if study.seals_answers:
        refuse_typical_week(verdict_on)
    if study.totals.n:
        change = {"old_verdict": study.verdict_on, "new_verdict": verdict_on}
        events.record(connection, study.id, who, "changed_verdict", n=study.totals.n, **change)
    save(connection, study, verdict_on=verdict_on)


def copy(
    connection: Connection,
    study: Study,
    owner_id: int | None,
    who: str,
    *,
    first_day: date | None = None,
    **changes: Any,
) -> Study:
    """The same set-up with no observations, and as long a schedule drawn anew."""
    first_day = first_day or study.today
    new = NewStudy.model_validate(
        {name: getattr(study, name, None) for name in Details.model_fields}
        | {
            "title": _("Copy of %(title)s", title=study.title)[:MAX_NAME],
            "strict": study.strict_confidence is not None,
            "anonymous": study.anonymous,
            "verdict_on": study.verdict_on,
            "activities": [vars(activity) for activity in study.active_activities],
            "kind": study.kind,
            "ends_on": last_day_of_repeat(study, first_day),
            "self_report": study.self_report,
            "questions": copying.questions(study),
            "subjects": [
                vars(one) | {"answers": copying.answers(study, one), "shifts": one.shifts}
                for one in study.active_subjects
            ],
        }
        | changes
    )
    twin = create(connection, new, owner_id)
    save(connection, twin, calendar_offered=study.calendar_offered)
    lineage.record(connection, study, twin)
    copy_report(connection, study, twin)
    if (plan := study.schedule) and (twin.subjects or not twin.has.moments):
        length = max(
            plan.last_day - (time_changes.first_day(study) or plan.first_day), timedelta(days=7)
        )
        until = twin.ends_on or first_day + length
        days = {"first_day": first_day, "last_day": until, "seed": None}
        set_schedule(connection, twin, plan.model_copy(update=days), who)
    return twin


def remove(connection: Connection, study: Study, typed_title: str) -> None:
    """In the caller's one transaction. `removal.delete_study` does the same in steps."""
    check_title(study, typed_title)
    connection.execute(delete(studies).where(studies.c.id == study.id))


def check_title(study: Study, typed_title: str) -> None:
    if typed_title.split() != study.title.split():
        raise Invalid(_("To delete the study, type its title exactly."), "confirm")


def hand_over(connection: Connection, study: Study, owner_id: int) -> None:
    save(connection, study, owner_id=owner_id)


def all_studies(connection: Connection, reach: ColumnElement[bool]) -> list[Study]:
    """Newest first."""
    return [load(connection, study_id) for study_id in titles_by_id(connection, reach)]


def titles_by_id(connection: Connection, reach: ColumnElement[bool]) -> dict[int, str]:
    """Newest first."""
    newest_first = select(studies.c.id, studies.c.title).where(reach).order_by(studies.c.id.desc())
    return dict(connection.execute(newest_first).all())


def titles(connection: Connection, reach: ColumnElement[bool]) -> dict[int, str]:
    """Newest first. Studies with the same title are told apart by their numbers."""
    rows = titles_by_id(connection, reach).items()
    uses = Counter(title for _key, title in rows)
    return {
        key: title if uses[title] == 1 else _("%(title)s (no. %(number)s)", title=title, number=key)
        for key, title in rows
    }


def describe_target(study: Study) -> str:
    return descriptions.target(**_target(study))


def _target(study: Study) -> dict[str, Any]:
    return {
        "half_width": study.half_width,
        "confidence": study.confidence,
        "strict": bool(study.strict_confidence),
        "minimum_n": study.minimum_n,
    }


def _terms(new: NewStudy) -> dict[str, Any] | None:
    if not new.has.moments:
        return None
    terms = new.self_report or Terms()
    if terms.language not in language.offered():
        codes = ", ".join(language.offered())
        raise Invalid(_("Mails can be in these languages: %(codes)s.", codes=codes), "language")
    # A program may name the time to answer as it does in any other study.
    usual = (
        {"window_minutes": new.window_minutes} if "window_minutes" in new.model_fields_set else {}
    )
    given = usual | {"language": language.current()} | terms.model_dump(exclude_unset=True)
    return parse(Terms, given).model_dump()


def _values(details: Details) -> dict[str, Any]:
    zone(details.timezone)
    strict = strict_confidence(details.confidence, details.half_width) if details.strict else None
    return details.model_dump(include=set(Details.model_fields) - {"strict"}) | {
        "strict_confidence": strict
    }
