"""A seeded simulation of subjects who act together, through the totals and figures of a study."""

import numpy as np
import pytest

from app.results.estimates import Goal, figures
from app.studies.model import Activity
from app.studies.totals import Sighting, Totals

SUBJECTS, ROUNDS, SHARE, CORRELATION, STUDIES = 20, 40, 0.3, 0.3, 2000


@pytest.mark.slow
def test_adjusted_limits_keep_their_confidence_where_plain_ones_do_not():
    chance, strength = np.random.default_rng(1998), 1 / CORRELATION - 1
    moods = chance.beta(SHARE * strength, (1 - SHARE) * strength, (STUDIES, ROUNDS))
    activities, covered = [Activity(1, "Waiting"), Activity(2, "Working")], []
    for counts in chance.binomial(SUBJECTS, moods).tolist():
        totals = Totals.of(
            Sighting(activity, seen, its_round)
            for its_round, count in enumerate(counts)
            for activity, seen in ((1, count), (2, SUBJECTS - count))
        )
        waiting = figures(activities, totals, Goal(0.95, 0.05)).rows[0]
        covered.append(
            [one.lower <= SHARE <= one.upper for one in (waiting.plain, waiting.adjusted)]
        )
    plain, adjusted = np.mean(covered, axis=0)
    assert plain < 0.60 and adjusted >= 0.94
