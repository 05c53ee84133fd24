"""Where the time goes in the whole study, from the running totals: no columns, no worker."""

from collections.abc import Sequence
from dataclasses import replace

from app.results import breakdown
from app.results.breakdown import Breakdown, View
from app.results.categories import Category
from app.results.estimates import figures, goal_of
from app.results.hours import pricing
from app.results.hours.person_hours import from_totals
from app.studies import rates
from app.studies.model import Activity, Study


def are_current(study: Study) -> bool:
    return not (study.totals.outdated or study.being_blinded)


def keyed(study: Study, categories: Sequence[Category]) -> tuple[Activity, ...]:
    """Each with the id under which the sums count it."""
    return tuple(one.as_activity(_key(study, one)) for one in categories)


def _key(study: Study, category: Category) -> int:
    member = min(category.members)
    if category.is_class:
        return study.class_keys[member]
    return study.group_keys[member] if category.is_group else member


def undivided(study: Study, view: View, shown: Sequence[Category] = ()) -> Breakdown | None:
    """`breakdown` of the view without its parts, or of `shown`. None if that needs the columns."""
    rate = view.rate_in(study)
    if view.filtered or not are_current(study) or (rate is None and rates.question_of(study)):
        return None
    if (worked := from_totals(study)) is None:
        return None
    if typed := view.hours_in(study):
        worked = worked.typed(typed)
    listed = keyed(study, shown or breakdown.shown_in(study, view))
    found = figures(listed, study.totals, replace(goal_of(study), minimum_n=0), with_needs=False)
    portions = pricing.portions(found, study.totals.week, [one.id for one in listed], worked)
    lines = pricing.lines(found, worked, portions, [rate or None] * len(listed))
    return Breakdown(found, breakdown.largest_first(lines), worked.hours, rate, [], [], worked)
