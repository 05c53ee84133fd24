"""Whatever is done to a study, its pages equal a plain count of the first so many rows."""

import io
import random
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from itertools import product
from operator import attrgetter
from uuid import UUID

import pytest
from sqlalchemy import select

from app.errors import Unavailable
from app.observations import corrections, counting
from app.observations.anonymity import switching
from app.observations.end_of_pilot import end_pilot
from app.results import pages, running_totals
from app.results.anonymity import listing, observer_names, page_lines
from app.results.columns.page_order import Ordered
from app.store import backup, restore
from app.store.migrate import open_database
from app.store.observation_tables import SHOWN, observations
from app.studies.model import Status
from app.studies.storage import load
from app.studies.totals import Totals
from tests.store.test_formats import each_format, unpacked
from tests.support.site import EVERY_DAY, START, ApiStudy, running_site

ACTIVITIES = [{"name": "A", "group": "G"}, {"name": "B", "group": "G"}, {"name": "C"}]
SUBJECTS = "PQRSTU"
ENDS = "10:00", "14:00", "18:00"

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    monkeypatch.setattr(Ordered, "stride", 40)


def comparable(totals):
    document = totals.copy().to_document()
    document["week"]["pairs"].sort()
    return document


def plain_totals(seen):
    """Without the sums that no page shows."""
    totals = Totals.of(one._replace(group=None, hour=None, area=None) for one in seen)
    totals.week.lone.clear()
    return comparable(totals)


def check_pages(database, study_id):
    with database.read() as connection:
        study = load(connection, study_id)
        query = page_lines.in_page_order(study, *counting.SIGHTING_COLUMNS, observations.c.id)
        rows = connection.execute(query).all()
        seen = list(counting.sightings(study, rows, counting.all_due_times(connection, study)))
        plain = [plain_totals(seen[:end]) for end in range(50, len(rows) + 1, 50)]
        found = pages.totals_after(connection, study, range(1, len(plain) + 1))
        assert list(map(comparable, found)) == plain
        for page in (len(plain) // 2 + 1, len(plain) + 1):
            lines = page_lines.lines(connection, study, page)
            expected = rows[page * 50 - 50 : page * 50]
            if study.anonymous:
                assert [one.activity_id for one in lines] == sorted(r.activity_id for r in expected)
            else:
                assert [one.id for one in lines] == [row.id for row in expected]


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
        rows = sorted(
            connection.execute(select(observations)),
            key=attrgetter("sort_key", "seq"),
            reverse=True,
        )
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
            return observer_names.observers(connection, load(connection, study.id))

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
    check_pages(site.database, study.id)
    with site.database.write() as connection:
        end_pilot(connection, load(connection, study.id, lock=True), keep=False, who="manager")
    study.send([study.tap("Waiting", at=datetime.now(UTC)) for _ in range(100)])
    page = manager.get(f"{study.api}/pages/2").json()
    assert [one["count"] for one in page["activities"]] == [0, 100]
    check_pages(site.database, study.id)


@on_sqlite
def test_a_round_of_many_pages_counts_as_far_as_it_has_come(site, manager):
    study, round_id = ApiStudy(manager.http, ACTIVITIES, SUBJECTS, kind="count"), str(UUID(int=1))
    study.send([study.tap("A", area, START, round_id=round_id) for area in "PQR" * 50])
    check_pages(site.database, study.id)


@on_sqlite
def test_the_released_functions_give_whole_totals_with_no_table(site, manager, monkeypatch):
    monkeypatch.setattr("app.compat.stretches.cutting.ROWS", 20)
    monkeypatch.setattr("app.compat.stretches.cutting.SLACK", 4)
    story = Story(site, manager, 4)
    story.tap(300)
    with site.database.read() as connection:
        study = load(connection, story.study.id)
        rows = connection.execute(pages.in_page_order(study, *counting.SIGHTING_COLUMNS)).all()
        seen = list(counting.sightings(study, rows, counting.all_due_times(connection, study)))
        plain = [comparable(Totals.of(seen[:end])) for end in range(50, len(rows) + 1, 50)]
        assert len(plain) > 2
        assert [comparable(one) for one in pages.running_totals(connection, study)] == plain


@each_format
def test_an_upgraded_study_has_its_pages(folder, tmp_path):
    with running_site(f"sqlite:///{unpacked(folder, tmp_path)}", tmp_path) as site:
        for study_id in (1, 2):
            check_pages(site.database, study_id)


@on_sqlite
def test_pages_follow_a_study_that_is_made_anonymous(site, manager):
    story = Story(site, manager, 1)
    story.tap(150)
    check_pages(site.database, story.study.id)
    story.tell(
        [lambda: switching.make_anonymous_in_steps(site.database, story.study.id, "m"), story.tap]
    )


@on_sqlite
def test_a_late_tap_moves_no_checkpoint(site, manager, study, monkeypatch):
    starts, changes = [], running_totals._changes

    def noted(ordered, keys, start, ends):
        starts.append(start)
        return changes(ordered, keys, start, ends)

    def summed_from():
        starts.clear()
        with site.database.read() as connection:
            pages.page_summary(connection, load(connection, study.id), 6)
        return starts

    monkeypatch.setattr(running_totals, "_changes", noted)
    study.record(Working=200, Waiting=100)
    assert summed_from() == list(range(0, 300, 40))
    study.record(Working=1)
    assert summed_from() == [280]
    # One a minute, so this is the 212th.
    study.send([study.tap("Waiting", at=START + timedelta(minutes=210, seconds=30))])
    assert summed_from() == [280, 0]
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


def test_a_restored_study_has_its_pages(site, manager, tmp_path):
    story = Story(site, manager, 3)
    story.tap(150)
    story.tell([story.tap])
    file, url = io.BytesIO(), f"sqlite:///{tmp_path / 'copy.db'}"
    backup.write_backup(site.database, file)
    restore.restore(url, file)
    with closing(open_database(url)) as copy:
        check_pages(copy, story.study.id)


def test_a_late_tap_in_a_round_that_the_server_remembers_moves_its_pages(site, manager):
    study, round_id = ApiStudy(manager.http, ACTIVITIES), str(UUID(int=1))
    study.record(A=60, B=60)
    check_pages(site.database, study.id)
    for at in (None, START + timedelta(minutes=30), None):
        study.send([study.tap("C", at=at, round_id=round_id)])
        check_pages(site.database, study.id)
