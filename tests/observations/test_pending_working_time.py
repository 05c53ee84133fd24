"""Until a new working time begins, the earlier schedule goes on."""

from collections import Counter
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from app import clock
from app.studies import schedule
from app.studies.storage import load
from tests.support.changes import MONDAY, form_of, put_schedule, settings_form, shift
from tests.support.site import ApiStudy

OLD, NEW = [shift("06:00", "14:00")], [shift("15:00", "19:00")]
CHANGE, LATER = MONDAY + timedelta(7), MONDAY + timedelta(14)
KINDS = pytest.mark.parametrize("kind", [{}, {"kind": "self_report"}])


@pytest.fixture
def database_url(new_database_url):
    return new_database_url("sqlite", migrated=True)


@pytest.fixture
def pending(monkeypatch, manager, kind):
    """On Monday evening. The study, and its rounds from before the change was saved."""
    monkeypatch.setattr(clock, "now", lambda: datetime.combine(MONDAY, time(20), UTC))
    study = ApiStudy(manager.http, subjects=("Desk A", "Desk B"), **kind)
    rounds = put_schedule(study, MONDAY, OLD, rounds_per_shift=8)
    put_schedule(study, CHANGE, NEW, seed=2)
    return study, rounds


def moments(site, study):
    with site.database.read() as connection:
        return schedule.all_moments(connection, load(connection, study.id))


@KINDS
def test_the_days_by_which_a_change_is_put_off_get_their_old_rounds_back(pending):
    study, before = pending
    after = put_schedule(study, LATER, NEW, seed=2)
    assert [one for one in after if one[1].date() < LATER] == [
        one for one in before if one[1].date() < LATER
    ]


@KINDS
def test_a_new_zone_moves_the_rounds_of_the_days_before_the_change(site, manager, pending):
    study, _ = pending
    manager.submit(
        f"{study.url}/settings", settings_form(manager, study), timezone="America/Denver"
    )
    local = [one.due_at.astimezone(ZoneInfo("America/Denver")) for one in moments(site, study)]
    between = [one for one in local if MONDAY < one.date() < CHANGE]
    assert Counter(one.isoweekday() for one in between) == dict.fromkeys((2, 3, 4, 5), 8)
    assert all(6 <= one.hour < 14 for one in between)


@pytest.mark.parametrize("kind", [{"kind": "self_report"}])
def test_who_joins_is_asked_before_the_change_as_often_as_the_others(site, manager, pending):
    study, _ = pending
    before, url = moments(site, study), f"{study.url}/subjects"
    manager.submit(url, form_of(manager, f"{study.url}/settings", url), roster="Desk C")
    after = moments(site, study)
    assert set(before) <= set(after)
    own = Counter(one.due_at.date() for one in set(after) - set(before))
    # Eight moments a shift for two people, and two from the change on.
    assert [own[MONDAY + timedelta(day)] for day in range(9)] == [0, 4, 4, 4, 4, 0, 0, 1, 1]
    put_schedule(study, CHANGE, NEW, seed=2)
    assert moments(site, study) == after
