"""Whatever is done to a study, its pages equal a plain count of the first so many rows."""

import io
import random
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from itertools import product
from uuid import UUID

import pytest
from sqlalchemy import event, select

from app.errors import Unavailable
from app.observations import corrections, counting
from app.observations.anonymity import switching
from app.observations.end_of_pilot import end_pilot
from app.observations.stretches import cutting, index, sums
from app.results import pages
from app.results.anonymity import listing
from app.store import backup, restore
from app.store.migrate import open_database
from app.store.tables import SHOWN, observations, stretches
from app.studies.model import Status, load
from app.studies.totals import Totals
from tests.store.test_formats import each_format, unpacked
from tests.support.site import EVERY_DAY, START, ApiStudy, running_site

ACTIVITIES = [{"name": "A", "group": "G"}, {"name": "B", "group": "G"}, {"name": "C"}]
SUBJECTS = "PQRSTU"
ENDS = "10:00", "14:00", "18:00"

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


@pytest.fixture(autouse=True)
def short_stretches(monkeypatch):
    monkeypatch.setattr(cutting, "ROWS", 20)
    monkeypatch.setattr(cutting, "SLACK", 4)
    monkeypatch.setattr(cutting, "_AT_ONCE", 7)
    monkeypatch.setattr(sums, "_FAN", 3)


def comparable(totals):
    document = totals.to_document()
    document["week"]["pairs"].sort()
    return document


def check_pages(database, study_id):
    with database.read() as connection:
        study = load(connection, study_id)
        query = pages.in_page_order(study, *counting.SIGHTING_COLUMNS, observations.c.id)
        rows = connection.execute(query).all()
        seen = list(counting.sightings(study, rows, counting.all_due_times(connection, study)))
        plain = [comparable(Totals.of(seen[:end])) for end in range(50, len(rows) + 1, 50)]
        assert [comparable(one) for one in pages.running_totals(connection, study)] == plain
        for page in (len(plain) // 2 + 1, len(plain) + 1):
            lines, expected = pages.lines(connection, study, page), rows[page * 50 - 50 : page * 50]
            if study.anonymous:
                assert [one.activity_id for one in lines] == sorted(r.activity_id for r in expected)
            else:
                assert [one.id for one in lines] == [row.id for row in expected]
        if study.anonymous:
            held = {index.START, *map(cutting.place_of, rows)}
            stored = index.of(connection, study).stored
            assert all({one.after, one.until} <= held for one in stored)


def stored_ids(database):
    with database.read() as connection:
        return set(connection.scalars(select(stretches.c.id)))


class Story:
    def __init__(self, site, manager, seed, **details):
        self.database, self.manager, self.random = site.database, manager, random.Random(seed)
        self.study = ApiStudy(manager.http, ACTIVITIES, SUBJECTS, **details)
        self.rounds, self.sent, self.files = self.work("12:00"), [], 0
        self.rounds += [(self.new_id(), self.moment()) for _ in range(30)]
        self.tablets = [site.observer(self.study, name) for name in "AB"]

    def new_id(self):
        return str(UUID(int=self.random.getrandbits(128), version=4))

    def moment(self):
        return START + timedelta(minutes=self.random.randrange(8 * 24 * 60))

    def work(self, end=None):
        shifts = [
            {"weekdays": EVERY_DAY, "start": "08:00", "end": end or self.random.choice(ENDS)},
            {"weekdays": EVERY_DAY, "start": "20:00", "end": "04:00"},
        ]
        return self.study.schedule(
            shifts=shifts, first_day="2026-03-02", last_day="2026-03-09", rounds_per_shift=2
        )

    def tap(self, most=4):
        """In any round, some of them hours after the rest, or in none."""
        tablet, entries = self.random.choice(self.tablets), []
        for _ in range(most):
            key, at = self.random.choice([*self.rounds, *[(None, self.moment())] * 8])
            at += timedelta(minutes=self.random.choice([0, 0, 0, 1, 2, 900]))
            activity, subject = self.random.choice("ABC"), self.random.choice(SUBJECTS)
            entries.append(self.study.tap(activity, subject, at, round_id=key, id=self.new_id()))
        tablet.deliver(*entries)
        self.sent += [(tablet, one["id"]) for one in entries]

    def undo(self):
        tablet, target = self.random.choice(self.sent)
        tablet.deliver({"kind": "undo", "target": target})

    def correct(self):
        with self.database.write() as connection:
            study = load(connection, self.study.id, lock=True)
            query = select(observations).where(SHOWN, observations.c.status == "counted")
            one, other = self.random.sample(connection.execute(query.order_by("seq")).all(), 2)
            activity = next(a.id for a in study.activities if a.id != one.activity_id)
            change = corrections.Change(activity_id=activity, subject_id=one.subject_id, reason="R")
            corrections.correct(connection, study, one.id, change, "manager")
            corrections.void(connection, study, other.id, "R", "manager")

    def take_file(self):
        """In turn without times, where rounds lie interleaved on named days, and with them."""
        self.files += 1
        lines = ["round,day,activity" if self.files % 2 else "round,observed_at,activity"]
        for number in range(45):
            when = number % 3 + 1 if self.files % 2 else self.moment().isoformat()
            lines.append(f"{self.files}{number % 9},{when},{self.random.choice('ABC')}")
        assert "detail" not in self.manager.import_file("\n".join(lines).encode(), self.study)

    def undo_file(self):
        self.take_file()
        check_pages(self.database, self.study.id)
        self.manager.undo_latest_import(self.study)

    def regroup(self):
        moved = {"activity.0.id": self.study.activities["C"], "activity.0.name": "C"}
        group = {"activity.0.group": self.random.choice("GHI")}
        self.manager.submit(f"{self.study.url}/activities", moved | group)

    def tell(self, moves):
        for move in moves:
            cutting.fill(self.database, self.study.id)
            assert stored_ids(self.database)
            move()
            check_pages(self.database, self.study.id)


@pytest.mark.parametrize(
    ("database_url", "details"),
    [
        ("sqlite", {}),
        ("postgresql", {}),
        ("sqlite", {"anonymous": True}),
        ("sqlite", {"kind": "count"}),
    ],
    indirect=["database_url"],
    ids=str,
)
def test_pages_follow_every_change(site, manager, details):
    story = Story(site, manager, len(str(details)), **details)
    story.tap(200)
    check_pages(site.database, story.study.id)
    often = [story.tap, story.undo, story.correct]
    story.tell([story.take_file, *often, story.undo_file, story.regroup, story.work, *often * 2])


def with_every_source(site, manager, seed, taps):
    """Taps, a file's rows, a correction and tallies."""
    story = Story(site, manager, seed)
    story.tap(taps)
    story.take_file()
    story.correct()
    assert "detail" not in manager.import_file(b"activity,count\nA,7\nB,9", story.study)
    return story


def test_the_list_of_observations_equals_a_plain_sort(site, manager):
    story = with_every_source(site, manager, seed=2, taps=230)
    with site.database.read() as connection:
        study = load(connection, story.study.id)
        rows = sorted(connection.execute(select(observations)), key=cutting.place_of, reverse=True)
        assert study.totals.tallied == 16
        assert {row.status for row in rows} == {"counted", "second_look", "voided"}
        for status, activity, page in product(
            (None, Status.COUNTED, Status.SECOND_LOOK), (None, story.study.activities["A"]), (1, 3)
        ):
            filters = listing.Filters(status=status, activity=activity, page=page)
            total, found = listing.search(connection, study, filters)
            own = [row for row in rows if status in (None, row.status)]
            ids = [row.id for row in own if activity in (None, row.activity_id)]
            assert (total, [one.id for one in found]) == (len(ids), ids[page * 100 - 100 :][:100])


def test_the_list_offers_the_observers_of_the_files_that_stand(site, manager, study):
    def offered():
        with site.database.read() as connection:
            return listing.observers(connection, load(connection, study.id))

    site.observer(study, "A").deliver(study.tap("Working"))
    assert offered() == ["A"]
    manager.import_file(b"observer,activity\nB,Working\nB,Waiting", study)
    assert offered() == ["A", "B"]
    manager.undo_latest_import(study)
    assert offered() == ["A"]
    site.observer(study, "C").deliver(study.tap("Working"))
    assert offered() == ["A", "C"]


def test_a_pilot_that_is_set_aside_leaves_the_pages(site, manager):
    study = ApiStudy(manager.http, pilot=True)
    study.record(Working=120)
    cutting.fill(site.database, study.id)
    assert stored_ids(site.database)
    with site.database.write() as connection:
        end_pilot(connection, load(connection, study.id, lock=True), keep=False, who="manager")
    study.send([study.tap("Waiting", at=datetime.now(UTC)) for _ in range(100)])
    page = manager.get(f"{study.api}/pages/2").json()
    assert [one["count"] for one in page["activities"]] == [0, 100]
    check_pages(site.database, study.id)


@on_sqlite
def test_a_round_of_many_pages_keeps_its_areas(site, manager):
    study, round_id = ApiStudy(manager.http, ACTIVITIES, SUBJECTS, kind="count"), str(UUID(int=1))
    study.send([study.tap("A", area, START, round_id=round_id) for area in "PQR" * 50])
    check_pages(site.database, study.id)


@on_sqlite
def test_the_chart_shows_true_pages_and_reads_few_rows(site, manager, study, monkeypatch):
    monkeypatch.setattr(cutting, "ROWS", 100)
    study.record(Working=1000, Waiting=500)
    cutting.fill(site.database, study.id)
    read, rows_after = [], cutting.rows_after

    def noted(connection, study, place, most):
        read.append(most)
        return rows_after(connection, study, place, most)

    with site.database.read() as connection:
        stored = load(connection, study.id)
        every = [comparable(one) for one in pages.running_totals(connection, stored)]
        monkeypatch.setattr(cutting, "rows_after", noted)
        shown = {
            one.pages_closed: comparable(one) for one in pages.milestones(connection, stored, 29, 6)
        }
    # 29 ** (step / 6) gives 1, 2, 3, 5, 9, 17 and 29. A stretch ends with every second page.
    assert shown == {page: every[page - 1] for page in (1, 2, 3, 4, 8, 16, 29)}
    assert sum(read) == 3 * 50


@each_format
def test_an_upgraded_study_is_given_stretches(folder, tmp_path):
    with running_site(f"sqlite:///{unpacked(folder, tmp_path)}", tmp_path) as site:
        cutting.fill_everywhere(site.database, lambda: None)
        assert stored_ids(site.database)
        for study_id in (1, 2):
            check_pages(site.database, study_id)


@on_sqlite
def test_a_study_that_is_made_anonymous_keeps_no_earlier_stretch(site, manager):
    story = Story(site, manager, 1)
    story.tap(150)
    story.tell([lambda: switching.make_anonymous_in_steps(site.database, story.study.id, "m")])
    assert not stored_ids(site.database)
    story.tell([story.tap])


@on_sqlite
def test_a_tap_in_time_touches_no_stretch_and_a_late_one_only_its_own(site, manager, study):
    study.record(Working=200, Waiting=100)
    assert manager.get(f"{study.api}/pages/6").json()["n"] == 300
    before, statements = stored_ids(site.database), []
    assert len(before) == 14

    def note(connection, cursor, statement, *rest):
        statements.append(statement)

    event.listen(site.database.engine, "before_cursor_execute", note)
    study.record(Working=1)
    event.remove(site.database.engine, "before_cursor_execute", note)
    assert statements
    assert not [one for one in statements if "stretches" in one]

    study.send([study.tap("Waiting", at=START + timedelta(minutes=30, seconds=30))])
    assert len(before - stored_ids(site.database)) == 1
    assert "Page 6" in manager.read(f"{study.url}/pages")
    assert len(stored_ids(site.database)) == 14
    check_pages(site.database, study.id)


@on_sqlite
def test_a_page_is_read_where_nothing_can_be_written(site, manager, study, monkeypatch):
    study.record(Working=200, Waiting=100)

    @contextmanager
    def full():
        raise Unavailable("The disk is full.")
        yield

    monkeypatch.setattr(site.database, "write", full)
    page = manager.get(f"{study.api}/pages/3").json()
    assert [one["count"] for one in page["activities"]] == [100, 50]
    assert not stored_ids(site.database)


def test_a_restored_study_is_given_stretches_of_its_own(site, manager, tmp_path):
    story = Story(site, manager, 3)
    story.tap(150)
    story.tell([story.tap])
    file, url = io.BytesIO(), f"sqlite:///{tmp_path / 'copy.db'}"
    backup.write_backup(site.database, file)
    restore.restore(url, file)
    with closing(open_database(url)) as copy:
        check_pages(copy, story.study.id)
        cutting.fill_everywhere(copy, lambda: None)
        assert stored_ids(copy) - stored_ids(site.database) == stored_ids(copy) != set()
        check_pages(copy, story.study.id)


def test_a_late_tap_in_a_round_that_the_server_remembers_spoils_its_stretch(site, manager):
    study, round_id = ApiStudy(manager.http, ACTIVITIES), str(UUID(int=1))
    study.record(A=60, B=60)
    cutting.fill(site.database, study.id)
    for at in (None, START + timedelta(minutes=30), None):
        study.send([study.tap("C", at=at, round_id=round_id)])
        check_pages(site.database, study.id)
