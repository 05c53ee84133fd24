"""The worked values are from an independent program."""

import pytest

from app.stats.head_count import head_count, summed_head_count

PEOPLE, VISITS = [7, 0, 12, 5, 9, 3, 8, 10, 4, 6], [3, 3, 3, 2, 3, 3, 3, 3, 1, 3]


def test_the_worked_case():
    assert head_count(PEOPLE, VISITS) == pytest.approx((2.370370, 1.452381, 3.288360), abs=1e-6)


def test_nine_rounds_give_no_limits():
    assert head_count(PEOPLE[:9], VISITS[:9]) == (58 / 24, None, None)


def test_the_lower_limit_is_never_below_nobody():
    # The mean is 5 and its standard error 5, and t(9) is 2.262157.
    assert head_count([50] + [0] * 9, [1] * 10) == pytest.approx((5, 0, 16.310786))


def test_areas_that_were_always_visited_add_up_as_their_rounds_do():
    hall, yard = dict(enumerate(PEOPLE)), dict(enumerate(VISITS))
    whole = head_count([a + b for a, b in zip(PEOPLE, VISITS, strict=True)], [1] * 10)
    assert summed_head_count([(1, hall), (1, yard)]) == pytest.approx(whole)


@pytest.mark.parametrize(("people", "visits"), [([], []), ([1], [0]), ([-1], [1]), ([1, 2], [1])])
def test_impossible_rounds_are_refused(people, visits):
    with pytest.raises(ValueError, match="each round"):
        head_count(people, visits)
