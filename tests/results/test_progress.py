"""Figures are remembered between summaries, and must never be those of an earlier state."""

import random
from collections import Counter
from datetime import timedelta
from uuid import uuid4

import pytest

from app.results.estimates import figures_of
from app.results.progress import summarise
from app.studies.storage import load, save
from tests.support.site import START, ApiStudy


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_summary_follows_late_taps_and_new_targets(site, study):
    chance, taps = random.Random(5), []
    round_ids = [str(uuid4()) for _ in range(40)]
    for minutes in zip(*[iter(chance.sample(range(12_000), 180))] * 9, strict=True):
        new = [
            study.tap(
                chance.choice(["Working", "Waiting"]),
                at=START + timedelta(minutes=minute),
                round_id=round_ids[minute // 300],
            )
            for minute in minutes
        ]
        study.send(new)
        taps = sorted(taps + new, key=lambda one: one["observed_at"])
        on_closed_pages = Counter(one["activity_id"] for one in taps[: len(taps) // 50 * 50])
        for half_width in (0.05, 0.3):
            with site.database.write() as connection:
                stored = load(connection, study.id, lock=True)
                save(connection, stored, half_width=half_width)
                summary = summarise(connection, stored)
            assert summary.figures == figures_of(stored)
            judged = summary.judged.rows
            assert Counter({row.activity.id: row.count for row in judged}) == on_closed_pages
            assert {row.target for row in judged} == {half_width}


def test_the_verdict_is_that_of_a_study_that_ended_with_the_page(site, manager):
    """Rounds overlap and run through midnight, so the page's end cuts several."""
    chance = random.Random(8)
    whole, cut = ApiStudy(manager.http), ApiStudy(manager.http)
    looks = sorted(
        (START + timedelta(hours=15 + 12 * number, seconds=second), number, chance.random() < 0.7)
        for number in range(-14, 0)
        for second in chance.sample(range(20 * 3600), 13)
    )
    for study, own in ((whole, looks), (cut, looks[:150])):
        round_ids = {number: str(uuid4()) for _, number, _ in own}
        study.send(
            [
                study.tap("Working" if busy else "Waiting", at=at, round_id=round_ids[number])
                for at, number, busy in chance.sample(own, len(own))
            ]
        )
    with site.database.read() as connection:
        judged = summarise(connection, load(connection, whole.id), every_rule=True).judged
        expected = figures_of(load(connection, cut.id))

    def limits(figures):
        kinds = [one for row in figures.rows for one in (row.adjusted, row.cautious, row.typical)]
        return [end for one in kinds for end in (one.lower, one.upper)]

    assert (judged.n, judged.rounds, judged.week.days) == (150, expected.rounds, expected.week.days)
    assert limits(judged) == pytest.approx(limits(expected))
