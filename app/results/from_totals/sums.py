"""Which breakdowns the running totals can give, and the sums of their parts."""

import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection

from app.observations import day_counts
from app.results import parts
from app.results.anonymity.sample import pools_small_parts
from app.results.breakdown import refuse_if_many
from app.results.categories import Category
from app.results.estimates import Figures, Goal
from app.results.part_figures import of_parts
from app.scheduling.working_days import ANY_TIME
from app.studies.day_sums import working_day
from app.studies.model import Activity, Study
from app.studies.round_sums import RoundSums

# A day or a shift, and its `RoundSums` in JSON. A part that is unchanged stays equal.
Part = tuple[str, str]


def can_divide(study: Study, by: object) -> bool:
    """An anonymous study pools its small rounds, and only its rows can tell those."""
    if study.totals.outdated or study.being_blinded:
        return False
    if by is None or pools_small_parts(study):
        return by is None
    if by == "shift":
        # What is in no shift's sums may yet have one: by its round, or as a break within it.
        named = (own.n for shift, own in study.totals.week.shifts.items() if shift != ANY_TIME)
        return sum(named) == study.totals.n
    return by == "day"


def keyed(study: Study, categories: Sequence[Category]) -> tuple[Activity, ...]:
    """Each with the id under which the sums count it."""
    return tuple(
        one.as_activity(study.group_keys[min(one.members)] if one.is_group else min(one.members))
        for one in categories
    )


def read(connection: Connection, study: Study, by: parts.By, most: int) -> list[Part]:
    """The parts that have observations, in order."""
    if by == "day":
        found = day_counts.sums_as_text(connection, study.id)
    else:
        shifts = study.totals.week.shifts.items()
        found = [(shift, json.dumps(own.to_document())) for shift, own in shifts if own.n]
    refuse_if_many(len(found), most)
    found.sort()
    # Dates are then in order. Named days and the unknown one have come first, if there are any.
    if by == "day" and found and found[0][0][:1].isdecimal():
        return found
    return sorted(found, key=lambda part: parts.order(_key(by, part[0])))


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
