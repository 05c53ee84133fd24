"""A study as the rest of the code sees it, and the words that its rows use."""

import json
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import Any, Literal, TypeVar
from zoneinfo import ZoneInfo

from app import clock, kinds
from app.files.names import fold
from app.scheduling.history import ChangingDays, Past
from app.scheduling.plan import SchedulePlan, shift_starts
from app.scheduling.working_days import WorkingDays
from app.studies import classes
from app.studies.classes import CountsAs
from app.studies.merged import Merged
from app.studies.questions.model import Answers, Question, decode
from app.studies.self_report.terms import Terms
from app.studies.shifts import own_shifts
from app.studies.totals import Totals

TargetKind = Literal["study", "absolute", "relative", "none"]
StudyStatus = Literal["collecting", "paused", "completed"]
SubjectsAre = Literal["people", "machines", "places"]
# The limits that a verdict rests on. The first two speak for the days observed.
VerdictOn = Literal["adjusted", "cautious", "typical"]
# Each [from, until] in microseconds, and None for an open end.
Spells = list[list[int | None]]
ALWAYS: Spells = [[None, None]]
# For an anonymous study. With fewer, set-up warns.
ADVISED_SUBJECTS = 5
# A target relative to a share of zero could never be met.
MIN_HALF_WIDTH = 0.001
_SubjectId = TypeVar("_SubjectId", bound=int | None)


class Status(StrEnum):
    """What became of an observation. Only `COUNTED` is in n."""

    COUNTED = "counted"
    SECOND_LOOK = "second_look"
    HELD = "held"
    PILOT = "pilot"
    VOIDED = "voided"


class MomentOutcome(StrEnum):
    """A moment with none is unanswered. The last two make it invalid."""

    ANSWERED = "answered"
    ABSENT = "absent"
    LEFT = "left"


class Source(StrEnum):
    TAP = "tap"
    API = "api"
    PAPER = "paper"
    IMPORT = "import"
    TALLY = "tally"
    SELF = "self"


@dataclass(frozen=True)
class Activity:
    id: int
    name: str
    group: str = ""
    definition: str = ""
    colour: str = "#4b5563"
    retired: bool = False
    rated: bool = False
    target_kind: TargetKind = "study"
    target: float | None = None
    added_at_n: int = 0
    counts_as: CountsAs | None = None


@dataclass(frozen=True)
class Subject:
    """`spells` are the times in which it was in the study. None is always."""

    id: int
    name: str
    retired: bool
    spells: Spells | None = field(default=None, compare=False)
    answers: str | None = None
    capacity: int | None = None
    email: str | None = None
    shift_history: own_shifts.History = field(default=None, compare=False)
    withdrew: bool | None = field(default=None, compare=False)

    @property
    def shifts(self) -> own_shifts.Starts:
        return own_shifts.latest(self.shift_history)

    def works(self, shift: str | None, instant: datetime) -> bool:
        """`shift` is the label of the one at `instant`. With none, anybody may be there."""
        if not (self.shift_history and shift):
            return True
        starts = own_shifts.at(self.shift_history, clock.to_micros(instant))
        return starts is None or own_shifts.start_of(shift) in starts

    def present_at(self, instant: datetime) -> bool:
        if self.spells is None:
            return True
        at = clock.to_micros(instant)
        return any((start or at) <= at <= (end or at) for start, end in self.spells)


@dataclass
class Study:
    id: int
    owner_id: int | None
    title: str
    purpose: str
    timezone: str
    confidence: float
    half_width: float
    strict_confidence: float | None
    minimum_n: int
    status: StudyStatus
    simulated: bool
    pilot: bool
    pilot_ended_at: datetime | None
    anonymous: bool
    blinding_key: str | None
    window_minutes: int
    warning_seconds: int
    hourly_rate: float | None
    plan: dict[str, Any] | None
    staged_plan: dict[str, Any] | None
    standard_time: dict[str, Any] | None
    created_at: datetime
    revision: int
    setup_revision: int
    history_revision: int
    totals: Totals
    activities: list[Activity]
    subjects: list[Subject]
    verdict_on: VerdictOn = "adjusted"
    currency: str | None = None
    follow_up: dict[str, Any] | None = None
    calendar_offered: bool = True
    hidden: bool = False
    touched: dict[str, list[str]] | None = None
    kind: kinds.KindName = "observe"
    questions: list[Question] = field(default_factory=list)
    self_report: dict[str, Any] | None = None
    answered_shifts: list[str] | None = None
    # Unused. It keeps the released order of the arguments.
    stretched: dict[str, Any] | None = None
    # Only where a server remembers the study between taps: see `counting/open_rounds.py`.
    open_rounds: dict[str, Any] | None = field(default=None, compare=False, repr=False)
    # By id. They are in neither `activities` nor `subjects`.
    merged_activities: dict[int, Merged] = field(default_factory=dict)
    merged_subjects: dict[int, Merged] = field(default_factory=dict)
    earlier: dict[str, Any] | None = None
    absences: int = 0
    closed_until: datetime | None = None
    subjects_are: SubjectsAre = "people"
    # Of all subjects together, if typed. Otherwise the working time gives them.
    weekly_hours: float | None = None
    weeks_a_year: float = 48
    full_time_hours: float = 40
    report: dict[str, Any] | None = None
    series: str | None = None
    site: str | None = None
    ends_on: date | None = None
    # It was completed only once its last working day was over, and collected until then.
    period_ended: bool = False

    @cached_property
    def past(self) -> Past:
        return Past.model_validate(self.earlier or {})

    @cached_property
    def zone(self) -> ZoneInfo:
        """It gives a past instant the time of the zone that the study had then."""
        return self.past.zone(self.timezone) if self.earlier else ZoneInfo(self.timezone)

    @cached_property
    def activity_names(self) -> dict[int, str]:
        return {activity.id: activity.name for activity in self.activities}

    @cached_property
    def subject_names(self) -> dict[int, str]:
        return {subject.id: subject.name for subject in self.subjects}

    def activity_for(self, key: int) -> int:
        """The activity that a tap for `key` counts as: itself, unless it was merged."""
        return self.merged_activities[key].now if key in self.merged_activities else key

    def subject_for(self, key: _SubjectId) -> _SubjectId | int:
        merged = None if key is None else self.merged_subjects.get(key)
        return merged.now if merged else key

    @property
    def activity_numbers(self) -> dict[int, int]:
        """By id, for paper forms. No reordering, merging or retiring changes a number."""
        ids = sorted([*(one.id for one in self.activities), *self.merged_activities])
        return {key: number for number, key in enumerate(ids, 1)}

    @cached_property
    def questions_by_id(self) -> dict[int, Question]:
        return {question.id: question for question in self.questions}

    @cached_property
    def subject_answers(self) -> dict[int | None, Answers]:
        return {subject.id: dict(decode(subject.answers)) for subject in self.subjects}

    def answers_of(self, stored: str | None, subject_id: int | None, activity_id: int) -> Answers:
        """An observation's own answers, and its subject's where it has none."""
        given = self.subject_answers.get(subject_id)
        if not given:
            return decode(stored)
        return {
            one.id: given[one.id]
            for one in self.questions
            if one.id in given and one.asked == "of_subject" and one.applies_to(activity_id)
        } | dict(decode(stored))

    @property
    def active_questions(self) -> list[Question]:
        return [question for question in self.questions if not question.retired]

    @property
    def has(self) -> kinds.Kind:
        return kinds.ALL[self.kind]

    @property
    def seals_answers(self) -> bool:
        """A moment names its person, so such a study keeps no moment or time with an answer."""
        return self.anonymous and self.has.moments

    @property
    def seed_is_secret(self) -> bool:
        """While people may still be asked, the seed would tell them when."""
        plan = self.schedule if self.has.moments and self.status != "completed" else None
        # The last day's night shift ends on the day after.
        return plan is not None and self.today <= plan.last_day + timedelta(days=1)

    @cached_property
    def terms(self) -> Terms:
        return Terms.model_validate(self.self_report or {})

    @cached_property
    def schedule(self) -> SchedulePlan | None:
        return SchedulePlan.model_validate(self.plan) if self.plan else None

    @cached_property
    def working_days(self) -> WorkingDays:
        return _working_days(json.dumps(self.plan), json.dumps(self.earlier or {}))

    @cached_property
    def group_keys(self) -> dict[int, int]:
        """For each activity in a group, the key of that group in the totals."""
        first: dict[str, int] = {}
        return {
            one.id: -first.setdefault(fold(one.group), one.id)
            for one in sorted(self.activities, key=lambda one: one.id)
            if one.group
        }

    @cached_property
    def class_keys(self) -> dict[int, int]:
        """For each activity, the key of its class in the totals. Empty while none has a class."""
        if not any(one.counts_as for one in self.activities):
            return {}
        return {one.id: classes.KEYS[one.counts_as] for one in self.activities}

    @property
    def limits_confidence(self) -> float:
        """The confidence at which limits are computed: a little higher under strict stopping."""
        return self.strict_confidence or self.confidence

    @property
    def vagueness(self) -> int:
        """In minutes. An anonymous study keeps only the hour of an unscheduled round."""
        return 60 if self.anonymous else 1

    @property
    def too_small_to_be_anonymous(self) -> bool:
        return self.anonymous and len(self.active_subjects) < ADVISED_SUBJECTS

    @property
    def being_blinded(self) -> bool:
        """`blinding_key` keys nothing. It marks a study whose rows are yet to be blinded."""
        return self.blinding_key is not None

    @property
    def window(self) -> timedelta:
        return self.terms.window if self.has.moments else timedelta(minutes=self.window_minutes)

    def open_since(self, now: datetime) -> datetime:
        """Moments after it are within their time to answer."""
        return self.terms.open_since(now, self.closed_until)

    @cached_property
    def ends_at(self) -> datetime | None:
        """When the last day is over, and its last round or moment can no longer be answered."""
        if self.ends_on is None:
            return None
        midnight = datetime.combine(self.ends_on + timedelta(days=1), time(), self.zone)
        worked = shift_starts(self.schedule, self.zone, self.ends_on) if self.schedule else ()
        shifts = takewhile(lambda shift: shift.day < midnight.date(), worked)
        return max([midnight, *(shift.end + self.window for shift in shifts)])

    def was_collecting(self, observed_at: datetime) -> bool:
        """Whether a look counts when it arrives. One from within a period that has ended does."""
        if self.period_ended and self.ends_at:
            return observed_at < self.ends_at
        return self.status == "collecting"

    @property
    def today(self) -> date:
        return clock.now().astimezone(self.zone).date()

    @property
    def active_activities(self) -> list[Activity]:
        return [activity for activity in self.activities if not activity.retired]

    @property
    def reported_activities(self) -> list[Activity]:
        """An activity that was retired without ever being seen has nothing to report."""
        return [one for one in self.activities if not one.retired or self.totals.counts[one.id]]

    @property
    def is_classed(self) -> bool:
        return any(one.counts_as for one in self.reported_activities)

    @property
    def active_subjects(self) -> list[Subject]:
        return [subject for subject in self.subjects if not subject.retired]

    def subjects_at(self, instant: datetime, shift: str | None = None) -> set[int]:
        """Those who are in the study then, and in that shift. A round knows its own `shift`."""
        always, changing = self._stays
        if changing and shift is None:
            shift = self.shift_at(instant)
        return always | {
            one.id for one in changing if one.present_at(instant) and one.works(shift, instant)
        }

    def shift_at(self, instant: datetime) -> str | None:
        """Its label. None in a break, and outside working time."""
        return self.working_days.at(instant.astimezone(self.zone)).shift

    @property
    def has_crews(self) -> bool:
        """Whether any subject is, or ever was, in only some of the shifts."""
        return any(one.shift_history for one in self._stays[1])

    @cached_property
    def _stays(self) -> tuple[set[int], list[Subject]]:
        changing = [one for one in self.subjects if one.spells is not None or one.shift_history]
        return {one.id for one in self.subjects} - {one.id for one in changing}, changing

    def crew_of(self, start: str) -> list[Subject]:
        """The active subjects of the shift that has this start."""
        return [one for one in self.active_subjects if start in (one.shifts or (start,))]

    @property
    def largest_crew(self) -> int:
        if not (self.has_crews and self.schedule):
            return len(self.active_subjects)
        return max((len(self.crew_of(f"{s.start:%H:%M}")) for s in self.schedule.shifts), default=0)

    @property
    def looks_per_round(self) -> int:
        return 1 if self.has.moments else max(1, self.largest_crew)


@lru_cache(maxsize=200)
def _working_days(plan: str, past: str) -> WorkingDays:
    if plan == "null":
        return WorkingDays(None)
    present, earlier = SchedulePlan.model_validate_json(plan), Past.model_validate_json(past)
    if earlier.working_times:
        return ChangingDays(present, earlier.working_times)
    return WorkingDays(present)
