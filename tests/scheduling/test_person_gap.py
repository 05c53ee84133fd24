from collections import Counter, defaultdict
from datetime import timedelta
from itertools import pairwise

import pytest
from scipy.stats import chisquare

from app.errors import Invalid
from app.scheduling import moments
from tests.scheduling.plans import GREENWICH, METHODS, plan, shift

TWO_SHIFTS = [shift("06:00-14:00", "10:00-10:30"), shift("14:00-20:00")]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("people", [1, 3, 10])
def test_one_persons_moments_keep_the_gap_across_shifts_and_for_joiners(method, people):
    given = plan(
        method=method, shifts=TWO_SHIFTS, rounds_per_shift=4 * people, person_gap_minutes=60
    )
    drawn = moments.of_roster(given, GREENWICH, 1, people)
    drawn += moments.of_joiners(given, GREENWICH, 1, people, range(people, people + 2))
    times = defaultdict(list)
    for one in drawn:
        times[one.place].append(one.due_at)
    assert len(times) == people + 2
    assert min(b - a for own in times.values() for a, b in pairwise(own)) >= timedelta(hours=1)


def test_every_working_minute_of_every_person_keeps_the_same_chance():
    given = plan(method="stratified", last_day="2026-12-31", rounds_per_shift=18)
    given = given.model_copy(update={"person_gap_minutes": 60})
    drawn = moments.of_roster(given, GREENWICH, 7, 3)
    cells = Counter((one.place, one.due_at.hour, one.due_at.minute // 15) for one in drawn)
    assert len(drawn) == 18 * 361 and len(cells) == 3 * 32
    assert chisquare(list(cells.values())).pvalue > 0.01


def test_a_gap_that_cannot_be_kept_is_refused_with_the_longest_that_can():
    # Two people share 16 moments in 480 minutes: one an hour each.
    moments.of_roster(plan(rounds_per_shift=16, person_gap_minutes=60), GREENWICH, 1, 2)
    with pytest.raises(Invalid, match="at most 60 minutes"):
        moments.of_roster(plan(rounds_per_shift=16, person_gap_minutes=61), GREENWICH, 1, 2)
