"""Cached columns equal a fresh read of the rows, whatever has happened to the study."""

import random
from collections import Counter
from contextlib import closing
from datetime import timedelta
from uuid import UUID

import pytest
from sqlalchemy import select, update

from app.observations import counting
from app.results import categories
from app.results.anonymity.sample import Sample
from app.results.columns import cache, reading, table
from app.store import numbering
from app.store.database import Database
from app.store.observation_tables import observations
from app.studies import edit_log
from app.studies.storage import load
from app.studies.totals import Sighting, Totals
from tests.api.test_questions import question
from tests.results.test_from_totals import ACTIVITIES, FILES, SHIFTS
from tests.support.site import PRECISION, START, ApiStudy

_o = observations.c
STORED = {
    "round": _o.round_id,
    "activity": _o.activity_id,
    "subject": _o.subject_id,
    "weight": _o["count"],
    "rating": _o.rating,
    "answers": _o.answers,
}


@pytest.fixture(autouse=True)
def full_reads(monkeypatch):
    """The studies that were read whole. The cache starts empty, and merges its blocks early."""
    reads, read = [], reading.everything
    monkeypatch.setattr(
        reading, "everything", lambda *args: reads.append(args[1].id) or read(*args)
    )
    monkeypatch.setattr(table, "MOST_RECENT", 12)
    monkeypatch.setattr(table, "_BYTES_A_ROW", 1000)
    cache._entries.cache_clear()
    yield reads
    cache._entries.cache_clear()


def values(column):
    return [column.values[code] for code in column.codes]


def check(connection, study_id):
    """Against the rows as SQL gives them, and the incremental sums of those."""
    study = load(connection, study_id)
    sample = Sample(connection, study)
    own = counting.counted(study)
    stored = connection.execute(select(_o.seq, _o.sort_key, *STORED.values()).where(own)).all()
    columns = (values(sample.columns[name]) for name in STORED)
    cached = zip(sample.seqs.tolist(), sample.sort_keys.tolist(), *columns, strict=True)
    assert sorted(cached) == sorted(map(tuple, stored))
    assert set(sample.columns["answers"].values) == {row.answers for row in stored}
    on_pages = select(_o.seq).where(own, _o.source != "tally").order_by(_o.sort_key, _o.seq)
    ordered, paged = list(connection.scalars(on_pages)), sample.paged
    assert paged.base.merged(paged.recent).seqs.tolist() == ordered
    for start in range(0, len(ordered), 37):
        assert sorted(paged.seqs_between(start, start + 37)) == sorted(ordered[start : start + 37])

    rows = connection.execute(select(*counting.SIGHTING_COLUMNS).where(own)).all()
    seen = list(counting.sightings(study, rows, counting.all_due_times(connection, study)))
    slots = dict(zip(sample.seqs.tolist(), values(sample.columns["own_slot"]), strict=True))
    assert [slots[row.seq] for row in rows] == [one.slot for one in seen]
    listed = categories.of_activities(study)
    place = {min(one.members): at for at, one in enumerate(listed)}
    by_hour = sample.sums_by(listed, sample.by("hour"), sample.everything)
    assert by_hour.keys() == {one.hour for one in seen}
    for hour, sums in by_hour.items():
        part = (one for one in seen if one.hour == hour)
        expected = Totals.of(Sighting(place[s.activity_id], s.weight, s.round_id) for s in part)
        assert (sums.rounds, sums.sum_x2, sums.sum_xm) == (
            expected.rounds,
            expected.sum_x2,
            expected.sum_xm,
        )
    in_shifts = {shift: own.rounds for shift, own in study.totals.week.shifts.items()}
    assert sample.rounds_by_shift == Counter(in_shifts)


class Floor:
    """A study, and all that people can do to it."""

    def __init__(self, site, manager, seed, **details):
        self.site, self.manager, self.chance = site, manager, random.Random(seed)
        asked = [question("Place", "Hall", "Yard")]
        self.study = ApiStudy(manager.http, ACTIVITIES, "PQRSTU", questions=asked, **details)
        self.other = ApiStudy(manager.http)
        self.observers = [site.observer(self.study, name) for name in "XY"]
        self.rounds, self.sent = [], []

    def check(self, database=None):
        with (database or self.site.database).read() as connection:
            check(connection, self.study.id)

    def tap(self):
        """In a new round, an earlier one or none. A second look may be the earlier of the two."""
        chance = self.chance
        if not self.rounds or chance.random() < 0.4:
            at = START + timedelta(
                chance.randrange(5), hours=chance.choice((0, 3, 7, 13)), minutes=58
            )
            key = str(UUID(int=chance.getrandbits(128))) if chance.random() < 0.8 else None
            self.rounds.append((key, at))
        key, at = chance.choice([self.rounds[-1], self.rounds[-1], *self.rounds[-6:]])
        observer = chance.choice(self.observers)
        taps = [
            self.study.tap(
                chance.choice("ABC"), who, at + timedelta(minutes=chance.randrange(4)), round_id=key
            )
            for who in chance.sample("PQRSTU", chance.randint(1, 4))
        ]
        observer.deliver(*taps)
        self.sent += [(observer, one["id"]) for one in taps]

    def amend(self):
        observer, target = self.chance.choice(self.sent)
        (place,) = self.study.made["questions"]
        given = [
            {"question_id": place["id"], "choice_ids": [self.chance.choice(place["choices"])["id"]]}
        ]
        observer.deliver({"kind": "detail", "target": target, "rating": 90, "answers": given})

    def undo(self):
        observer, target = self.chance.choice(self.sent)
        observer.deliver({"kind": "undo", "target": target})

    def correct(self):
        url = f"{self.study.url}/observations/{self.chance.choice(self.sent)[1]}"
        activity = self.study.activities[self.chance.choice("ABC")]
        self.manager.post(url, activity_id=activity, reason="Misread")

    def void_or_restore(self):
        url = f"{self.study.url}/observations/{self.chance.choice(self.sent[:8])[1]}/status"
        self.manager.post(url, change=self.chance.choice(["void", "restore"]), reason="Twice")

    def elsewhere(self):
        self.other.record(Working=2)

    def small_changes(self, steps):
        usual = (
            *[self.tap] * 4,
            self.amend,
            self.undo,
            self.correct,
            self.void_or_restore,
            self.elsewhere,
        )
        self.tap()
        for _ in range(steps):
            self.chance.choice(usual)()
            if self.chance.random() < 0.7:
                self.check()


@pytest.mark.parametrize("anonymous", [False, True])
def test_taps_and_corrections_are_fetched_without_reading_the_rest(
    site, manager, full_reads, anonymous
):
    floor = Floor(site, manager, 1, anonymous=anonymous)
    floor.small_changes(30)
    with site.database.read() as connection:
        assert connection.scalar(select(_o.seq).where(_o.rating == 90, _o.answers.is_not(None)))
        assert connection.scalar(select(_o.seq).where(_o.status == "second_look"))
    # An anonymous study is read whole after a tap that has no round.
    assert len(full_reads) < 15 if anonymous else len(full_reads) == 1


@pytest.mark.parametrize(
    "seed", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 8))]
)
def test_a_random_walk_through_every_kind_of_change(site, manager, monkeypatch, seed):
    monkeypatch.setattr(edit_log, "MOST_ENTRIES", 1 + seed % 3)
    floor = Floor(site, manager, seed, pilot=True)
    study = floor.study

    def restore():
        """A backup's rows under the numbers that a restore gives, with the same totals."""
        with site.database.write() as connection:
            connection.execute(update(observations).values(rating=70))
            numbering.leap(connection, {})

    large = [
        lambda: study.schedule(shifts=SHIFTS, first_day="2026-03-02", last_day="2026-03-03"),
        lambda: [manager.import_file(one.encode(), study)["done"] for one in FILES],
        lambda: manager.undo_latest_import(study),
        lambda: manager.submit(
            f"{study.url}/settings", PRECISION, title="T", timezone="Asia/Tokyo"
        ),
        restore,
        lambda: manager.submit(f"{study.url}/anonymous"),
        lambda: manager.submit(f"{study.url}/pilot", decision="set_aside"),
    ]
    for change in large:
        floor.small_changes(4 if seed == 2 else 15)
        change()
        floor.check()
    assert study.summary()["n"] == 0


def test_an_older_snapshot_gets_its_own_rows_and_leaves_the_cache_alone(site, manager, full_reads):
    floor = Floor(site, manager, 8)
    floor.small_changes(2)
    with closing(Database(site.database.url.render_as_string(hide_password=False))) as second:
        with second.read() as older:
            load(older, floor.study.id)
            floor.tap()
            floor.check()
            check(older, floor.study.id)
        full_reads.clear()
        floor.tap()
        floor.check(second)
    assert not full_reads


def test_what_a_writer_saw_before_it_rolled_back_is_not_cached(site, manager):
    floor = Floor(site, manager, 9)
    floor.tap()
    with pytest.raises(ZeroDivisionError), site.database.write() as connection:
        connection.execute(update(observations).values(rating=50))
        check(connection, floor.study.id)
        raise ZeroDivisionError
    floor.check()


def test_the_least_recently_used_study_goes_first(site, manager, monkeypatch, full_reads):
    first, second, third = studies = [ApiStudy(manager.http) for _ in range(3)]
    for study in studies:
        study.record(Working=300)

    def read(*wanted):
        full_reads.clear()
        with site.database.read() as connection:
            for study in wanted:
                assert len(Sample(connection, load(connection, study.id)).weights) == 300
        return full_reads

    # Each study takes 3.6 MB, with the room that the fixture gives its sums.
    monkeypatch.setenv("SNAPREAD_CACHE_MB", "8")
    assert read(first, second, first, third, first) == [first.id, second.id, third.id]
    assert read(second) == [second.id]
    monkeypatch.setenv("SNAPREAD_CACHE_MB", "0")
    cache._entries.cache_clear()
    assert read(first, first) == [first.id] * 2
