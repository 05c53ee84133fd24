"""The array form of the sums over rounds agrees with the incremental one."""

import random
from dataclasses import replace

import numpy as np

from app.scheduling.working_days import OUTSIDE, UNKNOWN, Slot
from app.stats.coded_column import Coded
from app.studies.sums import array_sums
from app.studies.sums.array_sums import NO_ROUND, Places
from app.studies.totals import Sighting, Totals

SLOTS = [
    *(Slot(f"2026-03-0{day}", shift) for day in range(1, 8) for shift in ("early", "late")),
    *(OUTSIDE, UNKNOWN, Slot("2026-03-01"), Slot(None, "early"), Slot("#3", "late")),
]
# Activities 0 and 1 make a group, which is a category that overlaps theirs.
PLACES = np.array([[0, 4], [1, 4], [2, -1], [3, -1]], np.int16)
KEYS = 0, 1, 2, 3, -1


def sightings(chance):
    """Rounds that span slots, ties for a round's start, weights, and rows with no round."""
    rounds = [None, *range(chance.choice([0, 1, 5, 40]))]
    for _ in range(chance.choice([0, 1, 10, 200])):
        activity, weight = chance.randrange(4), chance.choice([1, 1, 3, 10**6])
        yield Sighting(
            activity,
            weight,
            chance.choice(rounds),
            group=-1 if activity < 2 else None,
            slot=chance.choice(SLOTS),
            order=chance.randint(-2, 2),
        )


def column(seen, name):
    found = (getattr(one, name) for one in seen)
    return np.array([NO_ROUND if value is None else value for value in found], np.int64)


def test_arrays_give_the_totals_and_week_of_one_sighting_at_a_time():
    for seed in range(200):
        seen = list(sightings(random.Random(seed)))
        activities, weights, rounds, order = (
            column(seen, name) for name in ("activity_id", "weight", "round_id", "order")
        )
        slots = array_sums.slots_of_rounds(Coded.of([one.slot for one in seen]), rounds, order)
        places, rows = Places(PLACES, activities, KEYS), np.arange(len(seen))
        table = array_sums.by_part(places, rows, slots.codes, rounds, weights)
        found, expected = array_sums.totals_with_week(table, KEYS, slots.values), Totals.of(seen)
        found.week.settle({})
        expected.week.lone.clear()
        assert found == expected, seed

        # Parts that cut through rounds.
        table = array_sums.by_part(places, rows, rows % 3, rounds, weights)
        for part, sums in enumerate(table):
            found = array_sums.totals_of(sums, KEYS)
            assert found == replace(Totals.of(seen[part::3]), week=found.week), seed
