"""Published values are from "Sample Size Determination for a Relative Quality Improvement"."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from app.errors import Invalid
from app.stats.improvement import evaluate_pair, plan_improvement
from app.stats.improvement_power import Problem
from tests.stats import quick

EXAMPLE = {"baseline": 0.2, "goal": 0.2, "expected": 0.4, "alpha": 0.05, "power": 0.9}


def passing_by_full_sum(problem, cut, pair):
    def chances(n, share, population):
        if population:
            return stats.hypergeom.pmf(range(n + 1), population, round(population * share), n)
        return stats.binom.pmf(range(n + 1), n, share)

    before = chances(pair.n_before, problem.baseline, problem.population_before)
    after = chances(pair.n_after, (1 - cut) * problem.baseline, problem.population_after)
    gap = np.subtract.outer(np.linspace(0, 1, before.size), np.linspace(0, 1, after.size))
    return before @ (gap > pair.critical_difference + 1e-12) @ after


@pytest.mark.parametrize(
    "options, expected",
    [
        ({}, (1508, 1508)),
        # The paper rounds 1,182.003 and its double down; we round up.
        ({"ratio": 2}, (1183, 2365)),
        ({"population_after": 4250}, (1308, 1308)),
        ({"population_before": 4500, "population_after": 4250, "census_before": True}, (4500, 564)),
    ],
)
def test_sizes_match_the_paper(options, expected):
    assert plan_improvement(**EXAMPLE, **options)[:2] == expected


def test_two_finite_populations_match_the_paper():
    plan = plan_improvement(**EXAMPLE, population_before=4500, population_after=4250)
    assert plan[:5] == approx((1122, 1122, 0.06298, 0.05113, 0.90201), abs=5e-6)
    assert plan.smallest == approx((1194, 1040, 0.06303, 0.04993, 0.90022), abs=5e-6)
    assert plan.best.n_before + plan.best.n_after <= 1194 + 1040
    assert plan.best.exact_alpha <= 0.05
    assert plan.best.exact_power >= 0.9
    assert not plan.exhaustive


def test_small_populations_need_the_exact_search_as_in_the_paper():
    plan = plan_improvement(0.5, 0.2, 0.5, 0.05, 0.9, 100, 70)
    assert plan.smallest[:2] == (59, 55)
    assert plan.smallest.exact_power == approx(0.861, abs=5e-4)
    assert plan.best[:2] == (58, 57)
    assert plan.best[3:] == approx((0.039, 0.912), abs=5e-4)
    assert plan.exhaustive


def test_a_size_stops_at_its_population_and_the_other_makes_up_for_it():
    # With the baseline known, n = ((1.6449·√0.1344 + 1.2816·√0.1056) / 0.04)² = 649.6.
    assert plan_improvement(**EXAMPLE, population_before=100)[:2] == (100, 650)


def test_there_is_no_best_pair_when_whole_items_cannot_tell_the_cuts_apart():
    assert plan_improvement(0.2, 0.2, 0.21, 0.05, 0.9, 10, 10).best is None


@quick
@given(
    st.floats(0.001, 0.999),
    st.floats(0, 0.9),
    st.lists(st.integers(2, 150), min_size=2, max_size=2),
    st.lists(st.none() | st.integers(0, 400), min_size=2, max_size=2),
)
def test_exact_rates_match_a_sum_over_every_outcome(baseline, goal, sizes, unsampled):
    populations = [
        None if rest is None else n + rest for n, rest in zip(sizes, unsampled, strict=True)
    ]
    problem = Problem(baseline, goal, goal + 0.1, 0.05, 0.9, *populations)
    pair = evaluate_pair(problem, *sizes)
    assert pair.exact_alpha == approx(passing_by_full_sum(problem, goal, pair), abs=1e-8)
    assert pair.exact_power == approx(passing_by_full_sum(problem, goal + 0.1, pair), abs=1e-8)


@settings(quick, max_examples=12)
@given(
    st.floats(0.1, 0.9),
    st.floats(0.5, 1),
    st.none() | st.integers(2, 2000),
    st.none() | st.integers(2, 2000),
    st.floats(0.1, 10),
)
def test_a_plan_fits_its_populations_and_its_best_pair_meets_both_rates(
    baseline, expected, before, after, ratio
):
    plan = plan_improvement(baseline, 0.2, expected, 0.05, 0.8, before, after, ratio)
    assert np.isfinite([plan[:5], plan.smallest]).all()
    assert plan.n_before <= (before or np.inf)
    assert plan.n_after <= (after or np.inf)
    assert sum(plan.smallest[:2]) <= sum(plan[:2])
    assert plan.best is None or (plan.best.exact_alpha <= 0.05 and plan.best.exact_power >= 0.8)


@pytest.mark.parametrize(
    "options, words",
    [
        ({"expected": 0.2}, "larger than the goal"),
        ({"expected": 0.201}, "more than 100,000"),
        ({"expected": 0.201, "population_before": 10, "ratio": 0.01}, "more than 100,000"),
        ({"census_before": True}, "A census needs"),
        ({"baseline": 0}, "The baseline"),
        ({"population_after": 0}, "The population after"),
        ({"ratio": 0}, "The ratio"),
        ({"power": 1}, "The power"),
    ],
)
def test_a_refusal_names_its_cause(options, words):
    with pytest.raises(Invalid, match=words):
        plan_improvement(**EXAMPLE | options)
