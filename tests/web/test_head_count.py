"""A count study's screens. The expected figures are worked by hand."""

import re
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from sqlalchemy import update

from app.observations import rounds
from app.results import dashboard, trust
from app.results.anonymity.sample import Sample
from app.store.tables import subjects
from app.studies.storage import load
from tests.support.counts import count_study, empty, send_visits, walk
from tests.support.site import EVERY_DAY, START, TABS, ApiStudy

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def test_only_a_count_study_has_the_tab(manager):
    plain, counted = ApiStudy(manager.http), count_study(manager)
    assert "Head count" not in manager.read(f"{plain.url}/time")
    assert manager.get(f"{plain.url}/head-count").status_code == 404
    assert "Head count" in manager.read(f"{counted.url}/time")
    assert "No area has been visited yet" in manager.read(f"{counted.url}/head-count")


def test_the_screen_gives_each_area_the_whole_and_the_week(site, manager):
    study = count_study(manager)
    with site.database.write() as connection:
        connection.execute(update(subjects).where(subjects.c.name == "Hall").values(capacity=8))
    # Monday at 8, and Wednesday at 10. Yard is skipped on Wednesday.
    for minute in range(5):
        walk(study, str(uuid4()), START + timedelta(minutes=minute), Hall=8, Yard=2)
        walk(study, str(uuid4()), START + timedelta(2, hours=2, minutes=minute), Hall=0)
    study.send([study.tap("Working", "Hall")])
    page = manager.read(f"{study.url}/head-count")
    assert "A visit to one area finds 3.3 people on average" in page
    assert "hold 6.0 people at once, on average. The largest round found 10." in page
    # The standard error is 4/3, and t(9) is 2.262.
    assert "Hall 4.0 0.9 to 7.1 8 10 5 Yard 2.0 – 2 5 0" in page
    assert "Hall 50% 12% to 88% 100% 8 5 of 10" in page
    assert "in no figure: Shed" in page
    assert "1 observation names no round" in page
    unseen = "– No visit"
    assert f"Mon Tue Wed 08:00 5.0 {unseen} {unseen} 09:00" in page
    assert f"10:00 {unseen} {unseen} 0.0" in page
    assert "08:00 8.0" in manager.read(f"{study.url}/head-count", area=study.subjects["Hall"])
    assert "08:00 5.0" in manager.read(f"{study.url}/head-count", area="x")
    assert "The peak is 8." in manager.read(study.url)
    assert "Hall 50% 12% to 88%" in manager.read(f"{study.url}/report")


def test_every_screen_opens_when_nobody_was_ever_there(manager):
    study = count_study(manager)
    for key, at in study.schedule()[:12]:
        walk(study, key, at, Hall=0, Yard=0)
    for tab in (*TABS, "/head-count"):
        assert manager.get(study.url + tab.format(study.activities["Working"])).status_code == 200
    assert re.search(r"finds 0\.0 people .* The peak is 0", manager.read(study.url))


def test_rounds_count_areas_and_what_was_missed_counts_people(site, manager):
    study = count_study(manager, ("Hall", "Yard"))
    shifts = [
        {"weekdays": EVERY_DAY, "start": a, "end": b}
        for a, b in (("06:00", "12:00"), ("12:00", "18:00"))
    ]
    drawn = study.schedule(-1, -1, shifts=shifts, rounds_per_shift=2)
    (a, a_at), (b, b_at), (c, c_at), _missed = drawn
    walk(study, a, a_at, Hall=12, Yard=2)
    walk(study, b, b_at, Hall=6)
    send_visits(study, [empty(study, "Yard", b, b_at, skipped="Shut")])
    walk(study, c, last := c_at + timedelta(hours=1), Hall=0, Yard=0)
    with site.database.read() as connection:
        loaded = load(connection, study.id)
        past, found = (
            rounds.past(connection, loaded),
            trust.assess(connection, Sample(connection, loaded)),
        )
        assert (
            dashboard.field.last_tap(connection, loaded) == last.astimezone(UTC) < datetime.now(UTC)
        )
    assert [one.progress for one in past] == ["done", "partly_done", "late", "missed"]
    assert found.response.rate == 5 / 8
    # Hall usually holds 6 and Yard 1. Hall lacks one visit, and Yard two.
    assert found.missed_looks == 8
    assert study.summary()["week"]["unseen_shifts"] == []
    page = manager.read(f"{study.url}/trust")
    assert "Visits made 5 of 8" in page
    assert "ubject" not in page
    assert "observers agree" not in page


def test_no_screen_calls_an_area_a_subject(manager):
    study = count_study(manager)
    round_id, due_at = study.schedule(-4, -2)[0]
    walk(study, round_id, due_at, Hall=3)
    for tab in (*TABS, "/head-count"):
        html = manager.get(study.url + tab.format(*study.activities.values())).text
        page = re.sub(r"<span data-kinds=[^>]* hidden>.*?</span>|<[^>]*>", " ", html)
        assert re.findall(r"(?i).{0,40}subject.{0,40}", page) == []


def test_rounds_of_one_area_are_not_set_beside_all_areas_at_once(manager):
    study = count_study(manager)
    walk(study, str(uuid4()), START, Hall=3)
    walk(study, str(uuid4()), START + timedelta(hours=1), Yard=4)
    page = manager.read(f"{study.url}/head-count")
    assert "hold 7.0 people at once, on average. That is the sum" in page
    assert "largest round" not in page
