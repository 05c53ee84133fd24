"""Where the time goes in the whole study, with its hours and cost."""

from dataclasses import replace

from app.results import breakdown
from app.results.breakdown import Breakdown, View
from app.results.estimates import figures, goal_of
from app.results.from_totals import sums
from app.results.person_hours import PersonHours, from_totals
from app.studies.model import Study


def undivided(study: Study, view: View) -> Breakdown | None:
    """`breakdown` of the view without its parts. None where that needs the columns."""
    if view.filtered or not sums.can_divide(study, None):
        return None
    worked = PersonHours(view.hours, "typed") if view.hours else from_totals(study)
    if worked is None:
        return None
    listed = sums.keyed(study, breakdown.shown(study, groups=view.level == "groups"))
    found = figures(listed, study.totals, replace(goal_of(study), minimum_n=0), with_needs=False)
    rate = view.rate_in(study)
    lines = breakdown.largest_first(breakdown.priced(found, found, worked.hours, rate))
    return Breakdown(found, lines, worked.hours, rate, [], [], worked)
