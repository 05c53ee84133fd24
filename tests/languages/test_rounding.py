"""Expected values are those of a spreadsheet's ROUND, which takes halves away from zero."""

from fractions import Fraction

import pytest

from app import words


@pytest.mark.parametrize(
    ("value", "digits", "written"),
    [(0.5, 0, "1"), (2.5, 0, "3"), (-2.5, 0, "−3"), (1.005, 2, "1.01"), (2.4999, 0, "2")],
)
def test_a_half_is_rounded_away_from_zero(value, digits, written):
    assert words.number(value, digits) == written


def test_money_changes_and_significant_figures_round_alike():
    assert words.money(1234.5, "EUR") == "€1,235"
    assert words.significant(1.0625) == "1.063"
    assert (words.change(0.0625), words.change(0.0001)) == ("−6.3%", "0.0%")


def test_every_share_of_2000_reads_as_exact_arithmetic_rounds_it():
    for count in range(1, 1999):
        tenths = int(Fraction(count * 1000, 2000) + Fraction(1, 2))
        assert words.percent(count / 2000) == f"{tenths // 10}.{tenths % 10}%"
    assert words.percent(1999 / 2000) == ">99.9%"
