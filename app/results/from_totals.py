"""Where the time goes in the whole study, from the running totals: no columns, no worker."""

from collections.abc import Sequence
from dataclasses import replace

from app.results import breakdown
from app.results.breakdown import Breakdown, View
from app.results.categories import Category
from app.results.estimates import figures, goal_of
from app.results.person_hours import PersonHours, from_totals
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


def undivided(study: Study, view: View) -> Breakdown | None:
    """`breakdown` of the view without its parts. None where that needs the columns."""
    if view.filtered or not are_current(study):
        return None
    worked = PersonHours(view.hours, "typed") if view.hours else from_totals(study)
    if worked is None:
        return None
    listed = keyed(study, breakdown.shown_in(study, view))
    found = figures(listed, study.totals, replace(goal_of(study), minimum_n=0), with_needs=False)
    rate = view.rate_in(study)
    lines = breakdown.largest_first(breakdown.priced(found, found, worked.hours, rate))
    return Breakdown(found, lines, worked.hours, rate, [], [], worked)
