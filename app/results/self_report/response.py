"""What became of the moments that have come due. No observation is read."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, case, false, func, select

from app import clock, words
from app.observations.self_report.delivery import undelivered
from app.results.anonymity.visible import visible
from app.stats.limits import Limits, clopper_pearson
from app.store.database import AnySelect
from app.store.tables import rounds
from app.studies.model import Activity, MomentOutcome, Study, Subject

_r = rounds.c


@dataclass(frozen=True)
class Response:
    """`open` moments have no answer yet, and can still get one.

    The `undelivered` are among the unanswered: they count against the rate, not against a person.
    """

    drawn: int
    invalid: int
    answered: int
    open: int
    required_rate: float
    undelivered: int = 0

    @property
    def valid(self) -> int:
        return self.drawn - self.invalid

    @property
    def unanswered(self) -> int:
        return self.valid - self.answered - self.open

    @property
    def ignored(self) -> int:
        return self.unanswered - self.undelivered

    @property
    def rate(self) -> float | None:
        return self.answered / self.valid if self.valid else None

    @property
    def rate_in_words(self) -> str:
        """A rate just under the required one never reads as on it."""
        rate = self.rate
        if rate is not None and rate < self.required_rate <= words.nearest(rate, 3):
            return words.lower_limit(rate)
        return words.percent(rate)

    @property
    def too_low(self) -> bool:
        """Under the required rate even if every open moment gets its answer."""
        return bool(self.valid) and (self.answered + self.open) / self.valid < self.required_rate

    @property
    def undecided(self) -> bool:
        """Under the required rate only for want of answers that may still come."""
        return self.rate is not None and self.rate < self.required_rate and not self.too_low


class Share(NamedTuple):
    """With no `activity`, it is the share of "no answer"."""

    activity: Activity | None
    times: int
    share: float
    limits: Limits


def drawn(study: Study) -> ColumnElement[bool]:
    return (_r.study_id == study.id) & (_r.due_at <= clock.now()) & ~_r.cancelled


def of(connection: Connection, study: Study, since: datetime | None = None) -> Response:
    query = _counts(study).where(_r.due_at >= since) if since else _counts(study)
    # An anonymous study's absences belong to no day.
    return _response(study, connection.execute(query).one(), 0 if since else study.absences)


def by_person(connection: Connection, study: Study) -> list[tuple[Subject, Response]]:
    """Those with most unanswered moments first. An anonymous study names nobody."""
    if not visible(study).subjects:
        return []
    rows = connection.execute(_counts(study).add_columns(_r.subject_id).group_by(_r.subject_id))
    own = {row.subject_id: _response(study, row) for row in rows}
    found = [(one, own[one.id]) for one in study.subjects if one.id in own]
    return sorted(found, key=lambda pair: -pair[1].ignored)


def with_unanswered(study: Study, response: Response) -> list[Share]:
    """Empty unless the rate is too low. Open moments are left out until they close."""
    totals, confidence = study.totals, study.limits_confidence
    if not response.too_low or (response.answered and not totals.n):
        return []
    # Sealed answers are not in n yet, so the counted ones stand against their part of the rest.
    lacking = response.unanswered * (
        min(1, totals.n / response.answered) if response.answered else 1
    )
    whole = totals.n + lacking

    def share(activity: Activity | None, times: int, weight: float) -> Share:
        return Share(activity, times, weight / whole, clopper_pearson(weight, whole, confidence))

    counts = [(one, totals.counts[one.id]) for one in study.reported_activities]
    return [*(share(one, x, x) for one, x in counts), share(None, response.unanswered, lacking)]


def _counts(study: Study) -> AnySelect:
    is_open = _r.due_at > study.open_since(clock.now()) if study.status == "collecting" else false()
    answered = _r.outcome == MomentOutcome.ANSWERED
    query: AnySelect = select(
        func.count(),
        func.count(_r.outcome),
        func.count(case((answered, 1))),
        func.count(case((_r.outcome.is_(None) & is_open, 1))),
        func.count(case((~is_open & undelivered(study), 1))),
    )
    return query.where(drawn(study))


def _response(study: Study, counts: Any, absences: int = 0) -> Response:
    due, settled, marked_answered, still_open, not_delivered = counts[:5]
    answered, required = marked_answered - absences, study.terms.required_rate
    return Response(due, settled - answered, answered, still_open, required, not_delivered)
