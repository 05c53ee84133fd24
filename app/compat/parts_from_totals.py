"""Breakdowns by day and shift, which had stored sums. They now come from the columns."""

import json
import sys
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection

from app.http.services import Permit
from app.results import breakdown, categories, parts, trust
from app.results.anonymity.sample import Sample, keeps_people
from app.results.categories import Category
from app.results.estimates import Figures, Goal
from app.results.from_totals import are_current
from app.results.from_totals import keyed as keyed
from app.results.part_figures import of_parts
from app.results.questions import tables as question_tables
from app.scheduling.working_days import named_day, working_day
from app.studies.model import Activity, Study
from app.studies.storage import load
from app.studies.sums.round_sums import RoundSums

# A day or a shift, and its `RoundSums` in JSON. A part that is unchanged stays equal.
Part = tuple[str, str]


def can_divide(study: Study, by: object) -> bool:
    return are_current(study) and (by is None or (by in ("day", "shift") and keeps_people(study)))


def read(connection: Connection, study: Study, by: parts.By, most: int) -> list[Part]:
    """The parts that have observations, in order."""
    sample, found = Sample(connection, study, lazy=True), dict[Any, RoundSums]()
    column = parts.shown(sample, by, sample.everything)
    groups = [one for one in categories.of_groups(study) if one.is_group]
    for listed in (categories.of_activities(study), groups):
        ids = [one.id for one in keyed(study, listed)]
        for key, sums in sample.sums_by(listed, column, sample.everything).items():
            own = found.setdefault(key, RoundSums(n=sums.n, rounds=sums.rounds, sum_m2=sums.sum_m2))
            for name in ("counts", "sum_x2", "sum_xm"):
                values = getattr(sums, name)
                getattr(own, name).update(+Counter({one: values[at] for at, one in enumerate(ids)}))
    breakdown.refuse_if_many(len(found), most)
    return [
        (_stored(by, key), json.dumps(found[key].to_document()))
        for key in sorted(found, key=parts.order)
    ]


def sums_as_text(connection: Connection, study_id: int) -> list[Part]:
    return read(connection, load(connection, study_id), "day", sys.maxsize)


def daily(
    connection: Connection, study: Study, category: Category
) -> tuple[float | None, list[trust.Day]] | None:
    return trust.daily(Sample(connection, study), category)


async def tables(permit: Permit, view: breakdown.View) -> question_tables.Tables | None:
    return await permit.scan(_tables, view)


def _tables(connection: Connection, study: Study, view: breakdown.View) -> question_tables.Tables:
    return question_tables.tables(Sample(connection, study, lazy=True), view)


def _stored(by: parts.By, key: date | str | None) -> str:
    return named_day(key) if by == "day" and isinstance(key, str) else str(key or "")


def figures_of(
    found: Sequence[Part], by: parts.By, listed: Sequence[Activity], goal: Goal
) -> list[tuple[Any, Figures]]:
    """As `breakdown.divide` gives them."""
    own = [decoded(by, part) for part in found]
    figures = of_parts(listed, [sums for _, sums in own], goal)
    return list(zip((key for key, _ in own), figures, strict=True))


def decoded(by: parts.By, part: Part) -> tuple[Any, RoundSums]:
    stored, text = part
    return _key(by, stored), RoundSums.from_document(json.loads(text))


def _key(by: parts.By, stored: str) -> Any:
    return working_day(stored or None) if by == "day" else stored
