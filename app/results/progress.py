"""Where a study stands now, and the form in which the API and the command line give it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from datetime import date
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached
from pydantic import BaseModel, Field
from sqlalchemy import Connection, bindparam, case, cast, func, select

from app.observations import counting, day_counts
from app.results import estimates
from app.results.estimates import Figure, Figures, Goal, figures_of, goal_of
from app.results.limits import if_bounded
from app.results.runs.wording import why_no_limits
from app.results.self_report import response as moments
from app.store.database import AnyRow
from app.store.observation_tables import SHOWN, observations
from app.studies.model import Activity, Status, Study, VerdictOn
from app.studies.period.days import Days, days_of
from app.studies.sums.head_sums import HeadSums
from app.studies.totals import PAGE_SIZE, Totals

_o = observations.c
_NEWEST = (
    select(*counting.SIGHTING_COLUMNS)
    .where(_o.study_id == bindparam("study"), _o.status == Status.COUNTED, SHOWN)
    .order_by(_o.sort_key.desc(), _o.seq.desc())
    .limit(bindparam("size"))
)
_MERGE: dict[str, Callable[..., Any]] = {
    "seq": func.min,
    "weight": func.sum,
    "observed_at": func.min,
    "sort_key": func.min,
    "subject_id": func.min,
}
# A round of hundreds in a few rows. Each stands for those of one activity on one side of the
# page's end, and has the time of the first, which decides the round's day and shift.
_MERGED_ROUNDS = (
    select(
        *(
            cast(_MERGE[one.name](one), one.type).label(one.name) if one.name in _MERGE else one
            for one in counting.SIGHTING_COLUMNS
        )
    )
    .where(_o.round_id.in_(bindparam("rounds", expanding=True)), SHOWN)
    # Expressions, so that no planner reaches the rounds through the study's index.
    .where(_o.study_id + 0 == bindparam("study"), _o.status.concat("") == Status.COUNTED.value)
    .group_by(
        *(one for one in counting.SIGHTING_COLUMNS if one.name not in _MERGE),
        _o.seq.in_(bindparam("dropped", expanding=True)),
        _o.observed_at.is_(None),
        case((_o.observed_at != _o.sort_key, _o.observed_at)),
    )
)


@dataclass(frozen=True)
class Summary:
    """The figures are live. Only the verdict waits for the end of a page.

    `judged` are the figures as of that page's end. A follow-up's verdict also waits until it has
    `planned_days`, and `days_to_go` of them are not whole yet.
    """

    figures: Figures
    pages_closed: int
    on_open_page: int
    target_met: bool
    judged: Figures | None = None
    heads: HeadSums | None = None
    response: moments.Response | None = None
    with_unanswered: list[moments.Share] = field(default_factory=list)
    # None for a page of a classed study, since pages keep no sums by class.
    classes: list[Figure] | None = field(default_factory=list)
    completed: bool = False
    planned_days: int = 0
    days_to_go: int = 0
    period: Days | None = None

    @property
    def pages_to_go(self) -> int:
        if self.target_met:
            return 0
        return max(1, -(-(self.figures.still_needed + self.on_open_page) // PAGE_SIZE))

    @property
    def observations_to_go(self) -> int:
        """Up to the end of the page on which the target is expected to be met."""
        return max(0, self.pages_to_go * PAGE_SIZE - self.on_open_page)


def summarise(connection: Connection, study: Study, *, every_rule: bool = False) -> Summary:
    """With `every_rule`, `judged.under` can tell what any other rule's verdict would be."""
    totals, activities, goal = study.totals, study.reported_activities, goal_of(study)
    judged = live = _remembered(activities, totals, goal)
    if totals.on_open_page and study.has.pages:
        closed = _without_open_page(connection, study)
        judged = _remembered(activities, closed, goal, lean=not every_rule, with_needs=False)
    heads = totals.heads if study.has.head_count else None
    response = moments.of(connection, study) if study.has.moments else None
    planned_days, days_to_go = _days_of_follow_up(study, goal)
    return Summary(
        live,
        totals.pages_closed,
        totals.on_open_page,
        judged.precise and not days_to_go,
        judged,
        heads,
        response,
        moments.with_unanswered(study, response) if response else [],
        _class_figures(study, goal),
        study.status == "completed",
        planned_days,
        days_to_go,
        days_of(study),
    )


def _days_of_follow_up(study: Study, goal: Goal) -> tuple[int, int]:
    """Those planned, and those to go. Typed totals and some files have no days to wait for."""
    week = study.totals.week
    if not study.follow_up or (study.totals.n and not week.days):
        return 0, 0
    planned = study.follow_up.get("days", 0)
    over = date.max if study.status == "completed" else goal.working_week.unfinished
    return planned, max(0, planned - week.undated - week.dates.count_before(over))


def _class_figures(study: Study, goal: Goal) -> list[Figure]:
    rows = estimates.class_rows(study)
    return list(_remembered(rows, study.totals, goal, lean=True).rows) if rows else []


def _by_sums(activities: Sequence[Activity], totals: Totals, goal: Goal, **how: bool) -> Hashable:
    """All that figures follow from, so no late tap, correction or other server outdates them."""
    return tuple(activities), repr(totals.to_document()), goal, *how.items()


_remembered = cached(LRUCache(200), _by_sums, Lock())(estimates.figures)


def _page_of(study: Study) -> Hashable:
    early, pages = min(study.totals.n, PAGE_SIZE), study.totals.pages_closed
    return study.id, study.created_at, study.history_revision, early, pages


@cached(LRUCache(1000), _page_of, Lock())
def size_for_tablets(study: Study) -> int:
    """Worked out once a page after the first: a tablet shows progress, and need not be exact."""
    return figures_of(study).expected_n


def _without_open_page(connection: Connection, study: Study) -> Totals:
    totals = study.totals.copy()
    newest = connection.execute(_NEWEST, {"study": study.id, "size": totals.on_open_page}).all()
    totals.add(counting.sightings(study, (row for row in newest if not row.round_id)), -1)
    # A round that straddles the end of the page counts with the part that is on the page.
    round_ids = {row.round_id for row in newest if row.round_id}
    due = counting.due_times(connection, round_ids if study.plan else ())
    dropped = {row.seq for row in newest}
    if study.has.empty_visits:
        touched = counting.rows_of(connection, study, round_ids)
        whole: Sequence[AnyRow] = [row for row in touched if row.status == Status.COUNTED]
    else:
        keys = {"study": study.id, "rounds": list(round_ids), "dropped": list(dropped)}
        whole = connection.execute(_MERGED_ROUNDS, keys).all() if round_ids else []
    seen = list(counting.sightings(study, whole, due))
    totals.add(seen, -1)
    totals.add(one for one, row in zip(seen, whole, strict=True) if row.seq not in dropped)
    day_counts.settle(connection, {study.id: totals.week}, store=False)
    return totals


def _absent_if_none() -> Any:
    return Field(None, exclude_if=lambda value: value is None)


class CautiousOut(BaseModel):
    lower: float
    upper: float
    half_width: float
    required_n: int


class TypicalOut(BaseModel):
    share: float
    lower: float
    upper: float
    half_width: float
    days: int
    required_days: int


class WeekOut(BaseModel):
    days: int
    unseen_shifts: list[str]
    rounds_outside_working_time: int
    observations_left_out: int


class AdjustedOut(BaseModel):
    lower: float
    upper: float
    half_width: float
    design_effect: float
    effective_n: float
    required_n: int


class ActivityOut(BaseModel):
    id: int
    name: str
    group: str | None
    count: int
    share: float | None
    lower: float | None
    upper: float | None
    half_width: float | None
    required_n: int
    textbook_n: int
    target_half_width: float
    in_verdict: bool
    adjusted: AdjustedOut | None = _absent_if_none()
    cautious: CautiousOut | None = _absent_if_none()
    typical: TypicalOut | None = _absent_if_none()


class HeadCountOut(BaseModel):
    visits: int
    mean: float | None = None
    lower: float | None = None
    upper: float | None = None
    most: int | None = None
    rounds: int
    people: int


class ResponseOut(BaseModel):
    drawn: int
    invalid: int
    answered: int
    rate: float | None
    open: int


class ShareOut(BaseModel):
    id: int | None
    name: str
    count: int
    share: float
    lower: float
    upper: float


class ClassOut(BaseModel):
    name: str
    count: int
    share: float | None
    lower: float | None
    upper: float | None


class SummaryOut(BaseModel):
    n: int
    pages_closed: int
    required_n: int
    remaining_n: int
    target_met: bool
    confidence: float
    activities: list[ActivityOut]
    verdict_on: VerdictOn = "adjusted"
    week: WeekOut | None = None
    head_count: HeadCountOut | None = _absent_if_none()
    response: ResponseOut | None = _absent_if_none()
    with_unanswered: list[ShareOut] | None = _absent_if_none()
    classes: list[ClassOut] | None = _absent_if_none()
    runs: int | None = _absent_if_none()
    why_no_limits: str | None = _absent_if_none()


def summary_out(summary: Summary) -> SummaryOut:
    figures, week = summary.figures, summary.figures.week
    return SummaryOut(
        n=figures.n,
        pages_closed=summary.pages_closed,
        required_n=figures.required_n,
        remaining_n=figures.remaining_n,
        target_met=summary.target_met,
        confidence=figures.goal.confidence,
        activities=[_activity_out(row) for row in figures.rows],
        verdict_on=figures.goal.verdict_on,
        week=WeekOut(
            days=week.days,
            unseen_shifts=week.unseen_shifts,
            rounds_outside_working_time=week.outside_rounds,
            observations_left_out=week.outside + week.unplaced,
        ),
        head_count=summary.heads and _head_count_out(summary.heads, figures.goal.confidence),
        response=summary.response
        and ResponseOut.model_validate(summary.response, from_attributes=True),
        with_unanswered=[_share_out(one) for one in summary.with_unanswered] or None,
        classes=None if summary.classes is None else [_class_out(row) for row in summary.classes],
        runs=figures.rounds if figures.goal.by_run else None,
        why_no_limits=why_no_limits(figures.rounds) or None if figures.goal.by_run else None,
    )


def _class_out(row: Figure) -> ClassOut:
    best = if_bounded(row.best)
    ends = {name: best and getattr(best, name) for name in ("lower", "upper")}
    share = row.best.share if row.best else None
    return ClassOut(name=row.activity.name, count=row.count, share=share, **ends)


def _share_out(one: moments.Share) -> ShareOut:
    return ShareOut(
        id=one.activity.id if one.activity else None,
        name=one.activity.name if one.activity else "No answer",
        count=one.times,
        share=one.share,
        **one.limits._asdict(),
    )


def _head_count_out(sums: HeadSums, confidence: float) -> HeadCountOut:
    found = sums.estimate(confidence)
    counts = {
        "visits": sums.visits,
        "most": sums.most,
        "rounds": sums.rounds,
        "people": sums.people,
    }
    return HeadCountOut(**counts, **(found._asdict() if found else {}))


def _activity_out(row: Figure) -> ActivityOut:
    plain, adjusted, cautious = map(if_bounded, (row.plain, row.adjusted, row.cautious))
    return ActivityOut(
        id=row.activity.id,
        name=row.activity.name,
        group=row.activity.group or None,
        count=row.count,
        share=row.share,
        lower=plain.lower if plain else None,
        upper=plain.upper if plain else None,
        half_width=plain.half_width if plain else None,
        required_n=row.required_n,
        textbook_n=row.textbook_n,
        target_half_width=row.target,
        in_verdict=row.in_verdict,
        adjusted=AdjustedOut(**vars(adjusted)) if adjusted else None,
        cautious=CautiousOut(**vars(cautious)) if cautious else None,
        typical=TypicalOut(**vars(row.typical)) if row.typical else None,
    )
