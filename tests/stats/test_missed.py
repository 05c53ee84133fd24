import pytest

from app.errors import Invalid
from app.stats.missed import missed_range


def test_the_range_runs_from_none_to_all_of_the_missed_looks():
    assert missed_range(20, 80, 20) == (20 / 100, 40 / 100)


def test_nothing_missed_leaves_the_share_itself():
    assert missed_range(20, 80, 0) == (0.25, 0.25)


def test_nothing_observed_leaves_everything_open():
    assert missed_range(0, 0, 5) == missed_range(0, 0, 0) == (0, 1)


def test_negative_missed_looks_are_refused():
    with pytest.raises(Invalid, match="negative"):
        missed_range(1, 2, -1)
