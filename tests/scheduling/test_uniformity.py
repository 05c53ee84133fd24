import random
from collections import Counter
from fractions import Fraction
from functools import partial
from math import prod

import pytest
from scipy.special import chdtrc

from app.scheduling import methods
from app.scheduling.draw import draw
from app.scheduling.seeded_random import Stream
from tests.scheduling.plans import GREENWICH, METHODS, plan, shift


def p_value(minutes, working_minutes):
    """Of Pearson's chi-square test that every working minute is equally likely."""
    counts, expected = Counter(minutes), len(minutes) / len(working_minutes)
    assert set(counts) <= set(working_minutes)
    statistic = sum((counts[minute] - expected) ** 2 / expected for minute in working_minutes)
    return chdtrc(len(working_minutes) - 1, statistic)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gap", [0, 3])
@pytest.mark.parametrize("with_break", [False, True])
def test_every_working_minute_is_equally_likely(method, gap, with_break):
    # Three shifts back to back, the last with its break across midnight.
    periods = [("23:10-23:30", "23:18-23:22"), ("23:30-23:50", "23:38-23:42")]
    periods += [("23:50-00:10", "23:58-00:02")]
    shifts = [shift(*period[: 1 + with_break]) for period in periods]
    asked = plan(
        method=method, last_day="2027-12-31", rounds_per_shift=4, min_gap_minutes=gap, shifts=shifts
    )
    minutes = [(moment.due_at.minute - 10) % 20 for moment in draw(asked, GREENWICH, 1)]
    # Rounds of one shift depend on each other, and the test assumes that they do not.
    choose = random.Random(1).random
    picked = [minutes[i + int(4 * choose())] for i in range(0, len(minutes), 4)]
    assert p_value(picked, [m for m in range(20) if not (with_break and 8 <= m < 12)]) > 0.001


def test_the_same_measure_notices_a_gap_kept_on_a_line():
    choose = random.Random(1).random
    shifts = [sorted(11 * choose() for _ in range(4)) for _ in range(2178)]
    picked = [int(spare[i % 4] + 3 * (i % 4)) for i, spare in enumerate(shifts)]
    assert p_value(picked, range(20)) < 0.001


class EveryPath(Stream):
    """Goes through all sequences of choices in turn, as an odometer does."""

    def __init__(self):
        self.path, self.at = [], 0

    def below(self, limit):
        if self.at == len(self.path):
            self.path.append([0, limit])
        self.at += 1
        return self.path[self.at - 1][0]

    def advance(self):
        self.at = 0
        while self.path and self.path[-1][0] + 1 == self.path[-1][1]:
            self.path.pop()
        if self.path:
            self.path[-1][0] += 1
        return bool(self.path)


def exact_chances(experiment):
    stream, chances = EveryPath(), Counter()
    while True:
        for outcome in experiment(stream):
            chances[outcome] += Fraction(1, prod(limit for _, limit in stream.path))
        if not stream.advance():
            return chances


PLACERS = [
    (methods.on_circle, 3),
    (methods.stratified, 3),
    (methods.systematic, 3),
    (partial(methods.systematic, samples=2), 4),
]


@pytest.mark.parametrize(("place", "rounds"), PLACERS)
@pytest.mark.parametrize(("length", "gap"), [(7, 1), (11, 2), (12, 3), (13, 3)])
def test_every_second_has_exactly_the_same_chance(place, rounds, length, gap):
    chances = exact_chances(lambda stream: place(stream, length, rounds, gap, stream.below(length)))
    assert chances == dict.fromkeys(range(length), Fraction(rounds, length))


def test_each_repeated_sample_is_uniform_even_when_they_cannot_be_equal():
    def three_rounds_in_two_samples(stream):
        seconds = methods.systematic(stream, 11, 4, 2, stream.below(11), samples=2)
        return methods.label_and_thin(stream, seconds, 2, 3)

    assert exact_chances(three_rounds_in_two_samples) == {
        (second, sample): Fraction(3, 22) for second in range(11) for sample in range(2)
    }


@pytest.mark.parametrize("place", [methods.on_circle, methods.stratified, methods.systematic])
@pytest.mark.parametrize(("first", "second", "pause"), [(7, 6, 0), (6, 8, 0), (7, 7, 1)])
def test_a_handover_always_keeps_the_gap_and_is_exactly_uniform(place, first, second, pause):
    def entry_after_a_shift(stream):
        before = place(stream, first, 2, 3, stream.below(first))
        entry = methods.handover(stream, before, first, second, 3, pause)
        assert first - before[-1] + pause + entry // 2 >= 3
        return [entry]

    assert exact_chances(entry_after_a_shift) == dict.fromkeys(range(second), Fraction(1, second))
