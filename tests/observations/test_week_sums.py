"""The sums that are kept tap by tap give what the definitions give from the rounds themselves."""

import random
from collections import Counter, defaultdict
from datetime import timedelta
from uuid import UUID

import pytest
from pytest import approx
from scipy.stats import beta, t

from app.observations import counting
from app.results import categories, pages
from app.results.anonymity.sample import Sample
from app.results.estimates import figures_of, group_figures_of
from app.studies.storage import load
from tests.support.site import EVERY_DAY, START, ApiStudy

ACTIVITIES = [{"name": "A", "group": "G"}, {"name": "B", "group": "G"}, {"name": "C"}]
SHIFTS = [
    {"weekdays": EVERY_DAY, "start": "08:00", "end": "12:00"},
    {"weekdays": EVERY_DAY, "start": "20:00", "end": "04:00"},
]
# For hours after 08:00: the shift's length, or None outside working time.
HOURS = {1: 4, 3: 4, 7: None, 13: 8, 18: 8}


def exact(x, n):
    return beta.ppf(0.025, x, n - x + 1) if x else 0, beta.ppf(0.975, x + 1, n - x) if x < n else 1


def typical_by_definition(rounds, wanted):
    """`rounds` are (day, shift's hours, activities seen)."""
    rounds = [one for one in rounds if one[1] and one[2]]
    in_shift = Counter(hours for _, hours, _ in rounds)
    weighted, days = [], defaultdict(lambda: [0, 0])
    for day, hours, seen in rounds:
        weight = hours / 12 * len(rounds) / in_shift[hours]
        x, m = weight * sum(one in wanted for one in seen), weight * len(seen)
        weighted.append((x, m))
        days[day] = [days[day][0] + x, days[day][1] + m]
    x, n = map(sum, zip(*weighted, strict=True))
    extra, r, d, share = sum(m * m for _, m in weighted) / n, len(rounds), len(days), x / n
    cautious = []
    for e, tail in ((0, 0.025), (1, 0.975)):
        mean = (x + e * extra) / (n + extra)
        scatter = sum((a - mean * m) ** 2 for a, m in [*weighted, (e * extra, extra)])
        k = mean * (1 - mean) / (scatter / (n + extra) ** 2 * (r + 1) / (r + 2)) - 1
        cautious.append(beta.ppf(tail, mean * k, (1 - mean) * k))
    variance = d / (d - 1) * sum((a - share * m) ** 2 for a, m in days.values()) / n**2
    few = (t.ppf(0.975, n - 1) / t.ppf(0.975, d - 1)) ** 2
    worth = min(n, share * (1 - share) / variance * few)
    lowers, uppers = zip(cautious, exact(x, n), exact(share * worth, worth), strict=True)
    return share, min(lowers), max(uppers), d


def shown(row):
    return row.best.share, row.best.lower, row.best.upper, row.typical.days


@pytest.mark.parametrize("seed", range(3))
def test_taps_and_undos_in_any_order_give_the_typical_week_of_the_definition(site, manager, seed):
    chance, study = (
        random.Random(seed),
        ApiStudy(manager.http, ACTIVITIES, "PQRSTU", verdict_on="typical"),
    )
    study.schedule(shifts=SHIFTS, first_day="2026-03-02", last_day="2026-03-03")
    observer, rounds, taps = site.observer(study), [], []
    for number in range(1, 70):
        day, hour = chance.randrange(9), chance.choice(list(HOURS))
        seen = chance.choices("ABC", k=chance.randint(1, 6))
        rounds.append((day, HOURS[hour], seen))
        round_id = str(UUID(int=number)) if len(seen) > 1 else None
        at = START + timedelta(day, hours=hour)
        taps += [
            (day, seen, name, study.tap(name, who, at, round_id=round_id))
            for name, who in zip(seen, "PQRSTU", strict=False)
        ]
    chance.shuffle(taps)
    for start in range(0, len(taps), 17):
        observer.deliver(*(one[-1] for one in taps[start : start + 17]))
    # Two of the first days are emptied altogether.
    undone = [one for one in taps if one[0] in (0, 2) or chance.random() < 0.1]
    for _, seen, name, _ in undone:
        seen.remove(name)
    observer.deliver(*({"kind": "undo", "target": one[-1]["id"]} for one in undone))

    with site.database.write() as connection:
        kept = load(connection, study.id, lock=True)
        group = approx(typical_by_definition(rounds, "AB"))
        assert shown(figures_of(kept).rows[0]) == approx(typical_by_definition(rounds, "A"))
        assert shown(group_figures_of(kept).rows[0]) == group
        assert shown(Sample(connection, kept).figures(categories.of_groups(kept)).rows[0]) == group
        for page, totals in enumerate(pages.running_totals(connection, kept), 1):
            assert figures_of(kept, totals) == pages.page_summary(connection, kept, page).figures
        before = kept.totals.copy()
        counting.recount(connection, kept)
        assert before.week.earliest == kept.totals.week.earliest
        assert figures_of(kept, before).week == figures_of(kept).week


def test_a_group_is_counted_again_when_an_activity_moves_into_it(site, manager):
    study = ApiStudy(manager.http, ACTIVITIES)
    study.record(A=3, B=4, C=5)
    moved = {"activity.0.id": study.activities["C"], "activity.0.name": "C"}
    manager.submit(f"{study.url}/activities", moved | {"activity.0.group": "g"})
    with site.database.read() as connection:
        rows = group_figures_of(load(connection, study.id)).rows
    assert [(row.activity.name, row.count) for row in rows] == [("G", 12)]
