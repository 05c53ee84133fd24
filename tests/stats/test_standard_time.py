import pytest

from app.errors import Invalid
from app.stats.standard_time import standard_time


def test_standard_time_matches_the_arithmetic():
    # 480 × 0.85 × 1.1 = 448.8 minutes at normal pace; ÷ 420 × 1.15.
    assert standard_time(480, 0.85, 110, 420, 0.15) == pytest.approx(1.2289, abs=5e-5)


def test_no_units_made_is_refused():
    with pytest.raises(Invalid, match="units"):
        standard_time(480, 0.85, 110, 0, 0.15)
