"""The report's sentences fit the study that they are about."""

from datetime import timedelta

import pytest

from tests.api.test_breakdown import MIDNIGHT, walk, work
from tests.support.site import ApiStudy
from tests.web.report.test_composing import CLASSED

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def test_a_stray_tap_after_hours_makes_no_title_and_no_second_shift(manager):
    study = ApiStudy(manager.http, CLASSED)
    work(study, ("08:00", "16:00"))
    for hour, waiting in ((9, 4), (10, 6)):
        walk(study, hour, waiting, [None] * 20)
    walk(study, 17, 0, [None])
    said = manager.read(f"{study.url}/report")
    assert "Lost time ranges from 20% to 30%." in said and "ranges from 0%" not in said
    assert "leaves out parts with fewer than 20" in said and "Outside the shifts" not in said
    assert "Hours with under 5 observations are not drawn." in said
    assert "41 observations were made outside the scheduled rounds." in said


def test_equal_parts_are_given_no_range(manager):
    study = ApiStudy(manager.http, CLASSED)
    for hour in (9, 10):
        walk(study, hour, 4, [None] * 20)
    said = manager.read(f"{study.url}/report")
    assert "“Lost” takes about 20% in each." in said and "ranges from" not in said


def test_a_fixed_period_is_not_cited_as_stopping_on_the_data(manager):
    study = ApiStudy(manager.http, ends_on="2090-01-13")
    study.record(Working=3)
    said = manager.read(f"{study.url}/report")
    assert "set to end on 13 January 2090" in said and "checked after every 50" not in said


def test_machines_have_machine_hours(manager):
    study = ApiStudy(manager.http, CLASSED, ("Lathe", "Mill"), subjects_are="machines")
    work(study, ("08:00", "16:00"))
    walk(study, 9, 1, ["Lathe", "Mill"])
    said = manager.read(f"{study.url}/report")
    assert "80 machine-hours a week" in said and "person-hours" not in said


def test_page_one_halves_the_loss_that_it_names_and_says_why_the_hours_differ(manager):
    study = ApiStudy(manager.http, [*CLASSED, {"name": "Searching", "counts_as": "lost"}])
    work(study, ("08:00", "16:00"))
    walk(study, 9, 2, [None] * 10)
    study.send([study.tap("Searching", at=MIDNIGHT + timedelta(hours=10)) for _ in range(3)])
    # After hours, so it is in the shares and not in the hours.
    walk(study, 17, 4, [None] * 4)
    said = manager.read(f"{study.url}/report")
    assert "The largest loss is “Waiting”" in said and "Halving “Waiting”" in said
    assert "so these shares differ from the chart's" in said
