"""A server that remembers studies and rounds stores what one that reads them each time would."""

import random
from datetime import timedelta
from uuid import UUID, uuid4

import pytest
from sqlalchemy import event, select

from app.observations import counting, deliveries
from app.observations.deliveries import Delivery
from app.observations.recording import Origin
from app.observations.study_cache import Remembered
from app.observations.tablet_entries import read_entry
from app.store.observation_tables import observations
from app.store.tables import day_counts, studies
from app.studies.model import Source
from app.studies.storage import load
from app.studies.totals import Totals
from tests.support.site import START, ApiStudy

ACTIVITIES = [{"name": "A", "group": "G"}, {"name": "B", "group": "G"}, {"name": "C"}]
SUBJECTS = ["P", "Q", "R", "S"]
BEFORE_MIDNIGHT = START.replace(hour=23, minute=55)


def stored(connection):
    kept = observations.c.id, observations.c.status, observations.c.look, observations.c.sort_key
    return (
        connection.execute(select(*kept).order_by(observations.c.seq)).all(),
        [Totals.from_document(one) for one in connection.scalars(select(studies.c.totals))],
        connection.execute(select(day_counts).order_by(day_counts.c.day)).all(),
    )


def delivery(study, *entries, device=1):
    sent = [read_entry({"kind": "tap", "id": str(uuid4())} | one) for one in entries]
    return Delivery(study.id, Origin(Source.TAP, "Observer", device), sent)


def take(server, *sent):
    with server.write() as connection:
        return deliveries.take(connection, sent, server)


@pytest.mark.parametrize("kind", ["observe", "count"])
def test_two_servers_that_remember_store_what_a_plain_reading_would(site, manager, kind):
    study, chance = ApiStudy(manager.http, ACTIVITIES, SUBJECTS, kind=kind), random.Random(kind)
    shifts = [{"weekdays": [1], "start": "08:00", "end": "16:00"}]
    due = study.schedule(first_day="2026-03-02", last_day="2026-03-02", shifts=shifts)
    rounds = [*due[:2], (None, START)]
    rounds += [(str(UUID(int=at.hour)), at) for at in (START, BEFORE_MIDNIGHT)]
    servers, taps = [Remembered(site.database) for _ in range(2)], []

    def entry(step):
        round_id, began = chance.choice(rounds)
        at = began + timedelta(seconds=10 * step - chance.choice([0, 0, 0, 0, 10, 500]))
        subject = chance.choice([None, *SUBJECTS])
        tap, luck = study.tap(chance.choice("ABC"), subject, at, round_id=round_id), chance.random()
        if taps and luck < 0.03:
            return {"kind": "undo", "target": chance.choice(taps)["id"]}
        if round_id and luck < 0.06:
            return tap | {"kind": "visit"}
        taps.append(chance.choice(taps) if taps and luck < 0.1 else tap)
        return taps[-1]

    for step in range(60):
        sent = [
            delivery(study, entry(step), device=chance.randint(1, 2))
            for _ in range(chance.randint(1, 3))
        ]
        with site.database.write() as connection:
            plain = deliveries.take(connection, sent)
            expected = stored(connection)
            connection.rollback()
        quick = take(servers[chance.random() < 0.1], *sent)
        assert [one.outcomes for one in quick] == [one.outcomes for one in plain]
        with site.database.read() as connection:
            assert stored(connection) == expected

    with site.database.read() as connection:
        kept = load(connection, study.id)
        assert kept.totals.counts == counting.count(connection, kept).counts


def test_a_tap_in_an_open_round_reads_neither_the_round_nor_the_study(site, study):
    server, round_id, statements = Remembered(site.database), str(uuid4()), []
    take(server, delivery(study, study.tap("Working", "Press", round_id=round_id)))
    with server.write() as connection:
        event.listen(connection, "before_cursor_execute", lambda *told: statements.append(told[2]))
        tap = study.tap("Working", "Lathe", round_id=round_id)
        deliveries.take(connection, [delivery(study, tap)], server)
    assert not [one for one in statements if "round_id IN" in one or "studies.totals" in one]
    assert study.summary()["n"] == 2


def test_what_was_not_committed_is_not_remembered(site, study):
    server = Remembered(site.database)
    with pytest.raises(OSError, match="commit"), server.write() as connection:
        deliveries.take(connection, [delivery(study, study.tap("Working"))], server)
        raise OSError("No commit")
    # Another server reaches the revision that was given up.
    study.record(Waiting=1)
    take(server, delivery(study, study.tap("Waiting")))
    assert study.counts() == {"Working": 0, "Waiting": 2}


def test_a_receipt_is_not_changed_by_later_taps(site, study):
    server = Remembered(site.database)
    receipts = [take(server, delivery(study, study.tap("Working")))[0] for _ in range(3)]
    assert [one.study.totals.counts.total() for one in receipts] == [1, 2, 3]
