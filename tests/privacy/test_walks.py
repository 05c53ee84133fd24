"""An anonymous study counts each subject once a round, without keeping whose a row is."""

from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import select

from app import clock
from app.observations.anonymity import switching
from app.store.observation_tables import walked
from tests.privacy.attacks import PEOPLE, SEEN, Floor
from tests.support.site import ApiStudy


@pytest.fixture
def floor(site, manager):
    study = ApiStudy(manager.http, SEEN, PEOPLE, anonymous=True)
    return Floor(site, manager, study, study.schedule(-2, -2))


def skip(floor, its_round, who):
    ids = {"round_id": its_round[0], "subject_id": floor.study.subjects[who]}
    return {"kind": "visit", "observed_at": its_round[1].isoformat(), "skipped": ""} | ids


def test_two_tablets_count_each_subject_once_however_they_share_a_round(floor):
    one, other = (floor.site.observer(floor.study, name) for name in "AB")
    cases = [
        (PEOPLE, PEOPLE, 8),
        (PEOPLE[:4], PEOPLE[4:], 8),
        (PEOPLE[:4], PEOPLE[:4], 4),
        (PEOPLE[:4], PEOPLE[2:6], 6),
        (PEOPLE[:7], PEOPLE, 8),
        (PEOPLE, PEOPLE[:1], 8),
        (PEOPLE[:1], PEOPLE, 8),
    ]
    for its_round, (first, second, _) in zip(floor.rounds, cases, strict=False):
        taps = floor.taps(its_round, first)
        one.deliver(*taps)
        other.deliver(*floor.taps(its_round, second))
        assert set(one.statuses(*taps)) == {"duplicate"}
    assert [int(row["n"]) for row in floor.study.rows("schedule")[:7]] == [n for *_, n in cases]


def test_a_skip_is_one_skip_for_two_tablets_and_a_later_look_fills_it(floor):
    first = floor.rounds[0]
    for name in "AB":
        entries = *floor.taps(first, PEOPLE[1:]), skip(floor, first, PEOPLE[0])
        floor.site.observer(floor.study, name).deliver(*entries)
    row = floor.study.rows("schedule")[0]
    assert (row["n"], row["subjects_skipped"]) == ("7", "1")
    floor.study.send(floor.taps(first, PEOPLE[:1]))
    assert floor.study.counts() == dict.fromkeys(SEEN, 1)


def test_a_slip_that_is_mended_after_the_round_was_sent_counts_once(floor):
    tablet, taps = floor.site.observer(floor.study), floor.taps(floor.rounds[0])
    tablet.deliver(*taps)
    mended = taps[7] | {"id": str(uuid4()), "activity_id": taps[0]["activity_id"]}
    tablet.deliver(mended, {"kind": "undo", "target": taps[7]["id"]})
    assert sorted(floor.study.counts().values()) == [0, 1, 1, 1, 1, 1, 1, 2]


def test_held_walks_count_once_when_they_are_accepted(floor):
    floor.study.set_status("paused")
    for name in "AB":
        floor.site.observer(floor.study, name).deliver(*floor.taps(floor.rounds[0]))
    floor.manager.submit(f"{floor.study.url}/held", decision="accept")
    assert floor.study.summary()["n"] == 8


def test_who_was_passed_is_kept_for_unfinished_rounds_only_and_for_two_days(floor, monkeypatch):
    tablet = floor.site.observer(floor.study)
    for its_round, size in zip(floor.rounds, (8, 7, 4, 1), strict=False):
        tablet.deliver(*floor.taps(its_round, PEOPLE[:size]))

    def sizes():
        with floor.site.database.read() as connection:
            return sorted(map(len, connection.scalars(select(walked.c.subject_ids))))

    assert sizes() == [4]
    later = clock.now() + timedelta(days=2)
    monkeypatch.setattr(clock, "now", lambda: later)
    switching.blind_outdated(floor.site.database)
    assert sizes() == []


def test_a_round_that_is_taken_up_again_and_mended_loses_nothing(floor):
    tablet, first = floor.site.observer(floor.study), floor.rounds[0]
    taps = floor.taps(first, PEOPLE[:3])
    tablet.deliver(*taps)
    tablet.deliver(*floor.taps(first, PEOPLE[3:5]))
    undos = [{"kind": "undo", "target": tap["id"]} for tap in taps]
    tablet.deliver(*undos, *floor.taps(first, PEOPLE[:3] + PEOPLE[5:6]))
    assert floor.study.summary()["n"] == 6
