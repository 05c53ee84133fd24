"""The plan of a follow-up study, and the observations on which it is judged.

A verdict that is read as the data come in passes by luck at some point. So it is given once, on a
size that was fixed beforehand.
"""

from datetime import date
from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel
from sqlalchemy import ColumnElement, Connection, select

from app.observations.rows import sort_key
from app.results import parts
from app.results.anonymity.sample import Sample
from app.results.estimates import goal_of
from app.stats.arrays import Bools, Ints
from app.stats.before_after import Size
from app.stats.verdict import Direction
from app.store.tables import studies
from app.studies.model import Source, Study

_MINUTE = 60_000_000


class Plan(BaseModel):
    """`before_until` is the place in time of the first study's last observation, when planned.

    `what` is the category's key as it was then, and `what_id` its `id_key` in the first study.
    `twins` pairs the ids of that study's activities with those of their copies.
    """

    before_id: int
    before_until: int | None = None
    what: str
    direction: Direction
    change: float
    expected: float
    n: int
    days: int = 0
    what_id: str | None = None
    twins: list[tuple[int, int]] = []


class Progress(NamedTuple):
    """`days` are whole working days. Without a `planned` size, the study's end fixes it."""

    state: Literal["under_way", "reached", "ended"]
    n: int
    days: int
    planned: Size | None

    @property
    def done(self) -> float:
        """The part of the plan that is fulfilled, by whichever of its two sizes lags."""
        pairs = zip((self.n, self.days), self.planned or (0, 0), strict=True)
        return min([1, *(have / wanted for have, wanted in pairs if wanted)])


def plan_of(study: Study) -> Plan | None:
    return Plan.model_validate(study.follow_up) if study.follow_up else None


def newest_of(
    connection: Connection, study: Study, reach: ColumnElement[bool]
) -> tuple[int, Plan] | None:
    """The id and plan of the latest follow-up to this study."""
    later = select(studies.c.id, studies.c.follow_up).where(reach, studies.c.id > study.id)
    for key, plan in connection.execute(later.order_by(studies.c.id.desc())).all():
        if plan and plan["before_id"] == study.id:
            return key, Plan.model_validate(plan)
    return None


def pair_of(
    connection: Connection, study: Study, reach: ColumnElement[bool]
) -> tuple[int, Plan] | None:
    """The follow-up that this study is or has, unless the first study is out of `reach`."""
    plan = plan_of(study)
    pair = (study.id, plan) if plan else newest_of(connection, study, reach)
    if pair is None:
        return None
    first = select(studies.c.id).where(reach, studies.c.id == pair[1].before_id)
    return pair if connection.scalar(first) else None


def last_place(sample: Sample) -> int:
    return int(_places(sample).max())


def up_to(sample: Sample, place: int | None) -> Bools:
    """The observations up to a place in time, and the rest of their rounds."""
    if place is None:
        return sample.everything
    rows, rounds = _places(sample) <= place, sample.columns["round"]
    return rows | (np.isin(rounds.codes, rounds.codes[rows]) & ~rounds.equals(None))


def judged_rows(sample: Sample) -> tuple[Progress, Bools | None]:
    """No rows while it is too early for a verdict."""
    study, days = sample.study, parts.in_time(sample, "day")
    n, places = sample.count(sample.everything), _places(sample)
    ends = np.full(len(days.values), np.iinfo(np.int64).min)
    np.maximum.at(ends, days.codes, places)
    over = date.max if study.status == "completed" else goal_of(study).working_week.unfinished
    seen = [(days.values[at], int(ends[at])) for at in np.unique(days.codes).tolist()]
    whole = sorted(end for day, end in seen if day and (isinstance(day, str) or day < over))

    if plan := plan_of(study):
        # Typed totals and some files have no days to wait for.
        planned = Size(plan.n, plan.days if not n or any(day for day, _ in seen) else 0)
    elif study.minimum_n and not _has_ended(sample):
        planned = Size(study.minimum_n, 0)
    elif n and _has_ended(sample):
        return Progress("ended", n, len(whole), None), sample.everything
    else:
        return Progress("under_way", n, len(whole), None), None

    if n < planned.n or len(whole) < planned.days:
        return Progress("under_way", n, len(whole), planned), None
    in_order = np.argsort(places, kind="stable")
    filled = places[in_order][np.searchsorted(np.cumsum(sample.weights[in_order]), planned.n)]
    last = max([int(filled), *whole[: planned.days]])
    return Progress("reached", n, len(whole), planned), up_to(sample, last)


def _has_ended(sample: Sample) -> bool:
    study = sample.study
    if study.status == "completed":
        return True
    if study.schedule:
        return study.schedule.last_day < goal_of(study).working_week.unfinished
    return bool(sample.from_files().all())


def _places(sample: Sample) -> Ints:
    """In minutes. Typed totals are on no page, so their own order ignores their dates."""
    zone, columns = sample.study.zone, sample.columns
    by_date = columns["day"].mapped(
        lambda day: day and sort_key(zone, Source.IMPORT, None, day) // _MINUTE
    )
    known = columns["minute"].otherwise(by_date)
    return np.where(known.equals(None), sample.sort_keys // _MINUTE, known.numbers())
