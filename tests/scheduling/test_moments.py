"""Expected values follow from docs/methods.md, “Drawing moments”."""

from collections import Counter
from datetime import UTC, date, datetime, timedelta
from hashlib import blake2b
from itertools import count
from zoneinfo import ZoneInfo

import pytest
from scipy.stats import chi2

from app.scheduling import moments
from app.scheduling.plan import SchedulePlan

ZONE = ZoneInfo("UTC")
LUNCH = [{"start": "12:00", "end": "13:00"}]
SHIFTS = [
    {"weekdays": [1, 2, 3, 4, 5, 6, 7], "start": "08:00", "end": "16:00", "breaks": LUNCH},
    {"weekdays": [1, 2, 3, 4, 5, 6, 7], "start": "17:00", "end": "18:00"},
]
HOURS = {"08:00": [8, 9, 10, 11, 13, 14, 15], "17:00": [17]}


def plan_of(days, method="stratified", each=10, first=date(2026, 3, 2), shifts=SHIFTS):
    return SchedulePlan(
        method=method,
        first_day=first,
        last_day=first + timedelta(days - 1),
        rounds_per_shift=each,
        shifts=shifts,
    )


def drawn(plan, seed, people, joiners, zone=ZONE):
    extra = moments.of_joiners(plan, zone, seed, people, range(people, people + joiners))
    return [*moments.of_roster(plan, zone, seed, people), *extra]


@pytest.mark.parametrize("method", ["random", "stratified", "systematic", "repeated_systematic"])
def test_every_working_hour_of_every_person_has_the_same_chance(method):
    found = [one for seed in range(3) for one in drawn(plan_of(500, method), seed, 3, 1)]
    cells = Counter((one.place, one.due_at.hour) for one in found)
    # 10 moments in 7 hours for 3 people. Plain rounding would give the short shift 30% too few.
    expected = 1500 * 10 / 7 / 3
    assert set(cells) == {(p, hour) for p in range(4) for own in HOURS.values() for hour in own}
    assert sum((n - expected) ** 2 / expected for n in cells.values()) < chi2.ppf(0.999, 32)


@pytest.mark.parametrize(("day", "hours"), [(date(2026, 3, 28), 7), (date(2026, 10, 24), 9)])
def test_a_night_of_clock_change_gets_its_exact_part(day, hours):
    night = [{"weekdays": [6], "start": "22:00", "end": "06:00"}]
    plan = plan_of(1, each=4, first=day, shifts=night)
    sizes = [len(drawn(plan, seed, 5, 0, ZoneInfo("Europe/Berlin"))) for seed in range(400)]
    assert sum(sizes) / 400 == pytest.approx(4 * hours / 8, abs=0.08)


def test_an_auditor_draws_the_same_moments_from_the_manual():
    def stream(name):
        turns = count(1)

        def below(limit):
            digest = blake2b(f"{name}/{next(turns)}".encode(), digest_size=16).digest()
            return int.from_bytes(digest) % limit

        return below

    seed, k, people, longest, expected = 7, 10, 3, 7 * 3600, set()
    for day in (date(2026, 3, 2) + timedelta(n) for n in range(20)):
        for start, hours in HOURS.items():
            name, length = f"{seed}/{day}/{start}", 3600 * len(hours)
            at = [datetime(*day.timetuple()[:3], hour, tzinfo=UTC).timestamp() for hour in hours]
            c = (k * length + stream(f"{name}/count")(longest)) // longest
            below = stream(name)
            offset = below(length)
            for j in range(c):
                if j:
                    offset += below(2 * (length - c) + 1) - (length - c)
                    offset = -1 - offset if offset < 0 else min(offset, 2 * length - 1 - offset)
                hour, second = divmod((j * length + offset) // c, 3600)
                t = int(at[hour]) + second
                expected.add((t, stream(f"{seed}/who/{t}")(people)))
            below, picked = stream(f"{name}/joiner/3"), set()
            c = (k * length + below(longest * people)) // (longest * people)
            for top in range(length - c, length):
                pick = below(top + 1)
                picked.add(top if pick in picked else pick)
            expected |= {(int(at[one // 3600]) + one % 3600, 3) for one in picked}
    found = drawn(plan_of(20), seed, people, 1)
    assert {(one.due_at.timestamp(), one.place) for one in found} == expected
