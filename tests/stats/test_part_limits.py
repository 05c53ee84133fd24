"""The expected values were calculated independently of this code."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from app.stats.cautious import Clusters
from app.stats.parts.contrasts import p_values, passes_holm
from app.stats.parts.part_limits import (
    correlations,
    effective_sizes,
    mean_design_effect,
    part_limits,
)

A = np.array([2, 3, 1, 4, 6, 7, 5, 8, 6, 5, 7, 9])
B = np.array([5, 6, 4, 4, 3, 2, 2, 1, 4, 1, 3, 1])
ROUNDS = np.column_stack([A, B, 10 - A - B])


def sums(rounds):
    m = rounds.sum(axis=1)
    return Clusters(len(m), m.sum(), m @ m, rounds.sum(axis=0), (rounds**2).sum(axis=0), m @ rounds)


def borrowed(rounds):
    return correlations(sums(rounds), mean_design_effect(sums(rounds)))


def test_each_outcome_borrows_at_least_the_mean_design_effect():
    assert mean_design_effect(sums(ROUNDS)) == pytest.approx(1.796537, abs=1e-6)
    assert borrowed(ROUNDS) == pytest.approx([0.149135, 0.088504, 0.100529], abs=1e-6)


def test_the_limits_of_four_rounds_in_twelve():
    part, rho = sums(ROUNDS[:4]), borrowed(ROUNDS)
    assert effective_sizes(part, rho)[0] == pytest.approx(17.0778, abs=1e-4)
    lower, upper = part_limits(part, rho, 0.95)
    assert lower == pytest.approx([0.076738, 0.262146, 0.105691], abs=1e-6)
    assert upper == pytest.approx([0.513806, 0.694737, 0.510679], abs=1e-6)


@given(st.integers(0, 30), st.integers(1, 30), st.floats(0, 1))
def test_with_one_look_a_round_they_are_the_plain_limits(seen, others, rho):
    part = Clusters.of([1] * seen + [0] * others, [1] * (seen + others))
    plain = binomtest(seen, seen + others).proportion_ci()
    assert np.ravel(part_limits(part, rho, 0.95)) == pytest.approx(plain, abs=1e-9)


def test_four_rounds_against_the_other_eight():
    found = p_values(sums(ROUNDS[:4]), sums(ROUNDS[4:]), borrowed(ROUNDS))
    assert found == pytest.approx([0.012758, 0.054390, np.nan], abs=1e-6, nan_ok=True)


@given(st.lists(st.floats(0, 0.08) | st.just(float("nan")), max_size=8))
def test_holm_passes_the_least_p_until_one_fails(ps):
    left, passed = sorted(p for p in ps if p == p), []
    while left and left[0] <= 0.05 / len(left):
        passed.append(left.pop(0))
    assert passes_holm(ps, 0.05).tolist() == [p in passed for p in ps]
