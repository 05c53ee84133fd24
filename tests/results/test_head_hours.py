"""A count study's hours and weights. The expected figures are worked by hand."""

from datetime import timedelta
from uuid import uuid4

import pytest

from app.results import categories
from app.results.anonymity.sample import Sample
from app.results.breakdown import View, breakdown
from app.results.estimates import figures_of
from app.studies.storage import load
from tests.support.counts import count_study, walk
from tests.support.site import START

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
# 20 hours a week each.
SHIFTS = [
    {"weekdays": [1, 2, 3, 4, 5], "start": start, "end": end}
    for start, end in (("08:00", "12:00"), ("12:00", "16:00"))
]


def sample_of(site, study):
    with site.database.read() as connection:
        return Sample(connection, load(connection, study.id))


def test_empty_visits_lower_the_hours_and_skips_do_not(site, manager):
    study = count_study(manager, ("Hall", "Yard"))
    study.schedule(-7, 0, shifts=SHIFTS, rounds_per_shift=2)
    for day, hour, people in (
        (0, 0, {"Hall": 9, "Yard": 4}),
        (0, 1, {"Hall": 3}),
        (1, 0, {"Hall": 0, "Yard": 0}),
        (0, 5, {"Hall": 0, "Yard": 0}),
    ):
        walk(study, str(uuid4()), START + timedelta(day, hours=hour), **people)
    sample = sample_of(site, study)

    def hours(**view):
        return breakdown(sample, View(**view)).hours

    # In the morning Hall holds 4 and Yard 2. In the afternoon nobody is there.
    assert hours() == 20 * 6
    assert hours(subject=study.subjects["Yard"]) == 20 * 2
    assert hours(last_day=START.date()) == 20 * (6 + 4)
    assert hours(hour=8) == 5 * (4.5 + 2)
    assert hours(first_day=START.date() + timedelta(1)) is None
    assert "120 person-hours a week" in manager.read(f"{study.url}/time")


def test_a_round_that_found_nobody_takes_its_part_of_a_typical_week(site, manager):
    study = count_study(manager, ("Hall",), verdict_on="typical")
    study.schedule(-7, 0, shifts=SHIFTS, rounds_per_shift=2)
    for day in (START + timedelta(number) for number in range(5)):
        walk(study, str(uuid4()), day, Hall=2)
        walk(study, str(uuid4()), day + timedelta(hours=1), Hall=0)
        study.send([study.tap("Waiting", "Hall", day + timedelta(hours=5), round_id=str(uuid4()))])
    sample = sample_of(site, study)
    # One person works in the morning, on average, and one waits in the afternoon.
    for figures in (
        figures_of(sample.study),
        sample.figures(categories.of_activities(sample.study)),
    ):
        assert figures.rows[0].typical.share == pytest.approx(0.5)
