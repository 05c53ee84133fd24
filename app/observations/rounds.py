"""What became of each scheduled round.

It follows from the observations, so a round stops being missed when a tablet's taps arrive.
"""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from sqlalchemy import Connection, Text, bindparam, case, cast, func, select, update

from app import clock
from app.errors import NotFound
from app.fields import MAX_ID, is_storable
from app.language import _
from app.observations.anonymity.stored_rows import subjects_of
from app.observations.rows import WHOLE_ROUND
from app.store.database import AnyRow, AnySelect, chunks
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.store.tables import covered_rounds, rounds
from app.studies.model import Status, Study

State = Literal["upcoming", "due", "done", "late", "missed", "cancelled"]
Progress = Literal[State, "begun", "partly_done"]

_OVER: tuple[Progress, ...] = ("done", "late", "missed", "partly_done")
_UNNAMED = "?"
_o, _v, _c = observations.c, visits.c, covered_rounds.c


class Round(NamedTuple):
    """`state` says whether anything was seen, and `progress` also whether all of it was.

    `expected`, `seen`, `skipped` and `in_totals` count subjects. `unseen` names those that are
    lacking, and is None where the round's looks do not say whose they are.
    """

    id: str
    due_at: datetime
    shift: str
    sample: int | None
    state: State
    n: int
    missed_reason: str | None
    progress: Progress = "upcoming"
    expected: int = 0
    seen: int = 0
    skipped: int = 0
    in_totals: int = 0
    unseen: frozenset[int] | None = None


class Response(NamedTuple):
    """Of the rounds whose outcome is known. `expected` and `seen` count their looks."""

    done: int
    late: int
    missed: int
    partly: int = 0
    expected: int = 0
    seen: int = 0

    @property
    def total(self) -> int:
        return self.done + self.late + self.partly + self.missed

    @property
    def missed_looks(self) -> int:
        return self.expected - self.seen

    @property
    def rate(self) -> float | None:
        if self.expected:
            return self.seen / self.expected
        return (self.done + self.late) / self.total if self.total else None


class _Looks(NamedTuple):
    expected: int
    seen: int
    skipped: int
    in_totals: int
    unseen: frozenset[int] | None


def _with_counts(chosen: AnySelect) -> AnySelect:
    r = chosen.subquery()
    is_counted = _o.status == Status.COUNTED
    seen = is_counted | (_o.status == Status.HELD)
    whose = func.coalesce(cast(_o.subject_id, Text), _o.look, _UNNAMED)
    # An expression, so that no planner reaches a round's visits through the study's index.
    in_use = _v.status.concat("").in_([Status.COUNTED.value, Status.HELD.value])
    visited = select(func.aggregate_strings(_v.look, ",")).where(
        _v.round_id == r.c.id, _v.study_id == r.c.study_id, in_use, SHOWN_VISITS
    )
    covered = select(func.sum(_c.looks)).where(_c.round_id == r.c.id, _c.study_id == r.c.study_id)
    return (
        select(
            *r.c,
            func.count(case((is_counted, 1))).label("n"),
            func.count(case((seen & ~_o.late, 1))).label("in_time"),
            func.aggregate_strings(case((seen, whose)), ",").label("observed"),
            func.max(case((seen, _o.observed_at))).label("last_tap"),
            visited.where(_v.skipped.is_(None)).scalar_subquery().label("empty"),
            visited.where(_v.skipped.is_not(None)).scalar_subquery().label("skipped"),
            *(
                visited.with_only_columns(end(_v.observed_at))
                .where(_v.skipped.is_(None))
                .scalar_subquery()
                .label(name)
                for end, name in ((func.min, "first_empty"), (func.max, "last_empty"))
            ),
            covered.scalar_subquery().label("covered"),
        )
        .outerjoin_from(
            r, observations, (_o.round_id == r.c.id) & (_o.study_id == r.c.study_id) & SHOWN
        )
        .group_by(*r.c)
        .order_by(r.c.due_at)
    )


_OWN = select(rounds).where(rounds.c.study_id == bindparam("study"))
_ALL = _with_counts(_OWN)
_BETWEEN = _with_counts(
    _OWN.where(rounds.c.due_at >= bindparam("start"), rounds.c.due_at < bindparam("end")).where(
        rounds.c.id.not_in(bindparam("known", expanding=True))
    )
)
_NAMED = _with_counts(_OWN.where(rounds.c.id.in_(bindparam("keys", expanding=True))))
_LATEST = _with_counts(
    _OWN.where(rounds.c.due_at <= bindparam("end"), ~rounds.c.cancelled)
    .order_by(rounds.c.due_at.desc())
    .limit(bindparam("newest"))
)


def outcomes(
    connection: Connection, study: Study, query: AnySelect = _ALL, **values: object
) -> Iterator[Round]:
    """In order of time."""
    now = clock.now()
    for row in connection.execute(query, {"study": study.id, **values}).all():
        looks = _looks(study, row)
        state: State
        if looks.seen:
            state = "late" if _is_late(study, row) else "done"
        elif row.cancelled or _has_no_crew(study, row):
            state = "cancelled"
        elif row.due_at > now:
            state = "upcoming"
        else:
            state = "missed" if now > row.due_at + study.window else "due"
        reason = row.missed_reason if state == "missed" else None
        last_empty = row.last_empty if study.has.empty_visits else None
        walking = now <= max(filter(None, (row.due_at, row.last_tap, last_empty))) + study.window
        progress = _progress(state, looks, walking)
        yield Round(
            row.id, row.due_at, row.shift, row.sample, state, row.n, reason, progress, *looks
        )


def _has_no_crew(study: Study, row: AnyRow) -> bool:
    """The study had subjects then, and none of them worked the round's shift."""
    if row.subject_id or not study.has_crews or study.subjects_at(row.due_at, row.shift):
        return False
    return any(one.present_at(row.due_at) for one in study.subjects)


def _is_late(study: Study, row: AnyRow) -> bool:
    if row.in_time or row.covered:
        return False
    if study.has.empty_visits and row.first_empty:
        return bool(row.first_empty > row.due_at + study.window)
    return bool(row.observed)


def _looks(study: Study, row: AnyRow) -> _Looks:
    """A subject that was both skipped and observed was seen. A moment is one person's."""
    present = {row.subject_id} if row.subject_id else study.subjects_at(row.due_at, row.shift)
    made = [*_split(row.observed), *_split(row.empty)]
    if study.has.empty_visits:
        # However many people name no area, they are one visit.
        made = [WHOLE_ROUND if one == _UNNAMED else one for one in made]
    named = set(made) - {_UNNAMED}
    skipped = set(_split(row.skipped)) - named
    unseen = None
    if (seen_ids := subjects_of(study, named)) is not None:
        # A tablet that was offline can still have looked at a subject that had left.
        present |= seen_ids
        if skipped:
            skipped &= {WHOLE_ROUND, *map(str, present)}
        if not (row.covered or _UNNAMED in made or WHOLE_ROUND in named):
            unseen = frozenset(present - seen_ids)
    expected, in_totals = max(1, len(present)), int(row.covered or 0)
    seen = min(expected, len(named) + made.count(_UNNAMED) + in_totals)
    return _Looks(expected, seen, min(len(skipped), expected - seen), in_totals, unseen)


def _split(joined: str | None) -> list[str]:
    return joined.split(",") if joined else []


def _progress(state: State, looks: _Looks, walking: bool) -> Progress:
    passed = looks.seen + looks.skipped
    if state in ("upcoming", "cancelled") or not passed or looks.seen == looks.expected:
        return state
    if walking and passed < looks.expected:
        return "begun"
    return "partly_done" if looks.seen else "missed"


def past(connection: Connection, study: Study, newest: int = MAX_ID) -> list[Round]:
    """The rounds that were done, late, partly done or missed."""
    return over(latest(connection, study, newest))


def latest(connection: Connection, study: Study, newest: int) -> list[Round]:
    """The last rounds that came due, whether or not they are over."""
    return list(outcomes(connection, study, _LATEST, end=clock.now(), newest=newest))


def over(found: Iterable[Round]) -> list[Round]:
    return [one for one in found if one.progress in _OVER]


def between(
    connection: Connection, study: Study, first: date, days: int, known: Iterable[Round] = ()
) -> list[Round]:
    """Rounds that are `known` already are not read again."""
    start, end = (
        datetime.combine(day, time(), study.zone) for day in (first, first + timedelta(days))
    )
    own = {one.id: one for one in known if start <= one.due_at < end}
    rest = outcomes(connection, study, _BETWEEN, start=start, end=end, known=list(own))
    return sorted([*own.values(), *rest], key=lambda one: one.due_at)


def named(connection: Connection, study: Study, round_ids: Iterable[str]) -> list[Round]:
    keys = chunks(filter(is_storable, set(round_ids)))
    found = (one for chunk in keys for one in outcomes(connection, study, _NAMED, keys=chunk))
    return sorted(found, key=lambda one: one.due_at)


def response(past_rounds: list[Round]) -> Response:
    # A round that a caller made itself may have only a state.
    states = [one.progress if one.expected else one.state for one in past_rounds]
    ended = over(past_rounds)
    looks = sum(one.expected for one in ended), sum(one.seen for one in ended)
    done, late, missed, partly = map(states.count, _OVER)
    return Response(done, late, missed, partly, *looks)


def explain_miss(connection: Connection, study: Study, round_id: str, reason: str) -> None:
    chosen = (rounds.c.study_id == study.id) & (rounds.c.id == round_id)
    if not connection.execute(update(rounds).where(chosen).values(missed_reason=reason)).rowcount:
        raise NotFound(_("This round is no longer in the schedule."))
