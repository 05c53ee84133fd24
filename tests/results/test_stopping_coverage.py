"""A small seeded run of the simulation in benchmarks/coverage.py."""

import pytest

from benchmarks.coverage import STEADY, VARYING, measure, simulate


@pytest.mark.parametrize(("design", "rule"), [(STEADY[3], "cautious"), (VARYING[2], "typical")])
@pytest.mark.slow
def test_the_limits_at_the_stop_hold_the_truth_where_the_adjusted_ones_do_not(design, rule):
    assert measure(design, "adjusted", 60)[0] < 0.85 < 0.9 < measure(design, rule, 60)[0]


@pytest.mark.parametrize(("design", "rule"), [(STEADY[2], "cautious"), (VARYING[2], "typical")])
def test_passing_over_early_pages_changes_no_stop(design, rule):
    for seed in range(5):
        quick, slow = (simulate(design, rule, seed, every_page=one) for one in (False, True))
        assert quick == slow
