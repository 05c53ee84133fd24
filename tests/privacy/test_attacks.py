"""A curious manager, and then the holder of the database, against an anonymous study."""

import pytest
from scipy.stats import binom

from tests.privacy.attacks import HOLDER, MANAGER, PEOPLE, SEEN, Floor
from tests.support.site import ApiStudy


@pytest.mark.parametrize("start", ["from the start", "switched later"])
@pytest.mark.slow
def test_nobody_names_activities_better_than_the_counts_allow(site, manager, start):
    study = ApiStudy(manager.http, SEEN, PEOPLE, anonymous=start == "from the start")
    floor = Floor(site, manager, study, study.schedule(-2, -2))
    floor.walk()
    if start == "switched later":
        manager.submit(f"{study.url}/anonymous")
    assert study.counts() == dict.fromkeys(SEEN, 12)
    scores = {attack.__name__: floor.score(attack(floor)) for attack in (*HOLDER, *MANAGER)}
    # Chance alone does this well less than once in five million times.
    too_good = {
        name: f"{right} of {tried}"
        for name, (right, tried) in scores.items()
        if binom.sf(right - 1, tried, 1 / len(PEOPLE)) < 2e-7
    }
    assert not too_good
    assert scores["order_of_seq"][1] == scores["order_of_the_export"][1] == 96
