"""Whatever is done to a count study, its kept sums equal a plain count of its rows."""

import random
from collections import Counter, defaultdict
from datetime import timedelta
from uuid import uuid4

from sqlalchemy import insert, select

from app.exchange import removal
from app.observations import batches, corrections, counting, recounting
from app.observations.anonymity.stored_rows import new_row
from app.observations.end_of_pilot import end_pilot
from app.results.anonymity.sample import Sample
from app.results.heads.areas import each, of_sizes
from app.results.heads.visits import Visits, sizes_by_area
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.studies import setup, steps
from app.studies.model import Source
from app.studies.storage import load
from tests.support.counts import count_study, empty, send_visits
from tests.support.site import START


def plain_count(connection):
    found, first = defaultdict(Counter), {}
    in_use = observations.c.status.in_(["counted", "second_look"])
    query = select(observations).where(in_use, SHOWN).order_by("sort_key", "seq")
    for row in connection.execute(query):
        key = row.round_id, row.subject_id
        if row.round_id and (
            row.source != "tap" or first.setdefault(key, row.device_id) == row.device_id
        ):
            found[row.round_id][row.subject_id] += row.count
    for row in connection.execute(select(visits).where(SHOWN_VISITS)):
        if row.status == "counted" and row.skipped is None:
            found[row.round_id][row.subject_id] += 0
    rounds = [(areas.total(), len(areas)) for areas in found.values()]
    return {
        "rounds": len(rounds),
        "visits": sum(v for _, v in rounds),
        "people": sum(y for y, _ in rounds),
        "sum_y2": sum(y * y for y, _ in rounds),
        "sum_yv": sum(y * v for y, v in rounds),
        "sum_v2": sum(v * v for _, v in rounds),
        "sizes": Counter(size for areas in found.values() for size in areas.values()),
    }


class Story:
    def __init__(self, site, manager, seed, monkeypatch):
        self.database, self.patch, self.random = site.database, monkeypatch, random.Random(seed)
        self.study = count_study(manager)
        self.tablets = [site.observer(self.study, name) for name in "AB"]
        self.rounds, self.sent, self.imports = [str(uuid4()) for _ in range(7)], [], []

    def place(self):
        at = START + timedelta(minutes=self.random.randrange(3000))
        return self.random.choice([*self.study.subjects, None]), self.random.choice(self.rounds), at

    def check(self):
        with self.database.read() as connection:
            study = load(connection, self.study.id)
            expected = plain_count(connection)
            assert {name: getattr(study.totals.heads, name) for name in expected} == expected
            fresh = counting.count(connection, study)
            listed = Visits(Sample(connection, study)).all
            by_area = sizes_by_area(connection, study)
        assert sum(by_area.values(), Counter()) == expected["sizes"]
        assert of_sizes(study, by_area) == each(study, listed)
        assert study.totals.heads == fresh.heads
        assert study.totals.week.empty_rounds == fresh.week.empty_rounds
        assert (study.totals.n, study.totals.sum_m2) == (fresh.n, fresh.sum_m2)

    def tap(self):
        tablet, (area, key, at) = self.random.choice(self.tablets), self.place()
        entries = [
            self.study.tap("Working", area, at, round_id=key)
            for _ in range(self.random.randrange(4))
        ]
        entries.append(
            empty(
                self.study,
                *self.place(),
                kind="visit",
                skipped=self.random.choice([None, None, ""]),
            )
        )
        assert set(tablet.statuses(*entries)) == {"recorded"}
        self.sent += [(tablet, one["id"]) for one in entries]

    def send(self):
        area, key, at = self.place()
        self.study.send(
            [self.study.tap("Waiting", area, at, round_id=one) for one in (key, key, None)]
        )
        send_visits(self.study, [empty(self.study, *self.place())])

    def undo(self):
        tablet, target = self.random.choice(self.sent)
        tablet.deliver({"kind": "undo", "target": target})

    def move(self):
        with self.database.write() as connection:
            study = load(connection, self.study.id, lock=True)
            rows = connection.execute(select(observations).where(SHOWN).order_by("seq")).all()
            row = self.random.choice(rows)
            area = self.random.choice(
                [one.id for one in study.subjects if one.id != row.subject_id]
            )
            change = corrections.Change(
                activity_id=row.activity_id, subject_id=area, reason="Moved"
            )
            corrections.correct(connection, study, row.id, change, "manager")

    def hold(self):
        self.study.set_status("paused")
        self.tap()
        self.check()
        self.study.set_status("collecting")
        with self.database.write() as connection:
            study = load(connection, self.study.id, lock=True)
            corrections.decide_held(connection, study, accept=self.random.random() < 0.7, who="m")

    def take_file(self):
        """By the steps of an import, with taps while its rows are hidden."""
        with self.database.write() as connection:
            study = load(connection, self.study.id, lock=True)
            job = steps.begin(connection, study, removal.SWEEP_IMPORT)
            job.import_id = batches.begin(
                connection, study, "a.csv", uuid4().hex, 1, "m", again=False
            )
            steps.store(connection, job)
            for people in (0, 3, 0, 1, 0):
                area, key, at = self.place()
                row = {
                    "id": str(uuid4()),
                    "round_id": key,
                    "observed_at": at,
                    "import_id": job.import_id,
                }
                row |= {"subject_id": self.study.subjects.get(area), "source": Source.IMPORT}
                if people:
                    row = new_row(
                        study,
                        activity_id=study.activities[0].id,
                        received_at=at,
                        count=people,
                        **row,
                    )
                else:
                    row |= {
                        "study_id": study.id,
                        "look": "-",
                        "status": "counted",
                        "fingerprint": "empty",
                    }
                connection.execute(insert(observations if people else visits), row)
        self.tap()
        self.check()
        with self.database.write() as connection:
            study = load(connection, self.study.id, lock=True)
            part = counting.part_of(connection, study, job.import_id)
            steps.end(connection, job)
            counting.include(connection, study, part)
        self.imports.append(job.import_id)

    def undo_file(self):
        if self.imports:
            removal.undo_import(self.database, self.study.id, self.imports.pop(0), "m")

    def recount_at_length(self):
        count = counting.count

        def count_and_tap(snapshot, planned):
            totals = count(snapshot, planned)
            self.tap()
            self.undo()
            return totals

        def move(connection, locked):
            zone = "UTC" if locked.timezone != "UTC" else "Asia/Tokyo"
            setup.edit(connection, locked, setup.Details(title="T", timezone=zone), "manager")

        with self.patch.context() as patch:
            patch.setattr(recounting, "MOST_AT_ONCE", 0)
            patch.setattr(counting, "count", count_and_tap)
            recounting.change(self.database, self.study.id, move)


def test_the_head_count_follows_every_change(site, manager, monkeypatch):
    story = Story(site, manager, 2, monkeypatch)
    moves = [story.tap, story.send, story.undo, story.move, story.hold, story.take_file]
    moves += [story.undo_file, story.recount_at_length]
    for move in [*moves, *story.random.choices(moves, k=14)]:
        move()
        story.check()
    with site.database.write() as connection:
        study = load(connection, story.study.id, lock=True)
        study.pilot = True
        end_pilot(connection, study, keep=False, who="manager")
    story.tap()
    story.check()
    assert story.study.summary()["head_count"]["visits"] == 0
