"""How many people the visits that were not made would have found."""

import math
from collections.abc import Mapping, Sequence

from app.observations.rounds import Round
from app.results.anonymity.sample import Sample
from app.results.heads.visits import Visits, by_area, mean_of
from app.studies.model import Study


def usual_people(sample: Sample) -> dict[int, float]:
    """The head count of each area that was visited."""
    visits = Visits(sample).all
    return {area: mean_of(own) for area, own in by_area(visits).items()}


def missed_people(study: Study, past: Sequence[Round], usual: Mapping[int, float]) -> int:
    """An area that is not known, or was never visited, is taken as an average one."""
    average, people = study.totals.heads.people / study.totals.heads.visits, 0.0
    for one in past:
        if one.unseen:
            people += sum(usual.get(area, average) for area in one.unseen)
        else:
            people += (one.expected - one.seen) * average
    return math.ceil(round(people, 6))
