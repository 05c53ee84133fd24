import pytest

from app.errors import Invalid
from app.stats.agreement import agreement


def test_kappa_matches_the_arithmetic():
    # They agree on 0.7; chance gives 0.5 × 0.6 + 0.5 × 0.4 = 0.5; (0.7 − 0.5) / (1 − 0.5) = 0.4.
    table = {(1, 1): 20, (1, 2): 5, (2, 1): 10, (2, 2): 15}
    pairs = [pair for pair, times in table.items() for _ in range(times)]
    assert agreement(pairs) == (50, 0.7, 0.4, table)


def test_kappa_is_undefined_when_both_only_ever_see_one_activity():
    assert agreement([(3, 3), (3, 3)]) == (2, 1, None, {(3, 3): 2})


def test_no_pairs_is_refused():
    with pytest.raises(Invalid, match="two observers"):
        agreement([])
