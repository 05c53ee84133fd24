"""An anonymous self-report study, and the ways in which one might find out who answered what."""

import io
import json
import random
import zipfile
from collections import Counter
from datetime import timedelta

from sqlalchemy import text

from app import clock
from app.observations.anonymity import answer_batches
from app.observations.self_report import answering, links, moments
from app.observations.self_report.answering import Reply
from app.store.backup import write_backup
from app.studies.storage import load
from tests.privacy.attacks import PEOPLE, SEEN
from tests.support.site import ApiStudy


class Office:
    """Its moments lie on the next three days. The test moves the clock through them."""

    def __init__(self, site, manager, monkeypatch, people=PEOPLE, plan=(), **details):
        self.site, self.manager, self.chance = site, manager, random.Random(16)
        details = {"kind": "self_report", "anonymous": True} | details
        self.study = ApiStudy(manager.http, SEEN, people, **details)
        self.ids = list(self.study.activities.values())
        drawn = self.study.schedule(1, 3, rounds_per_shift=30, **dict(plan))
        with site.database.read() as connection:
            study = load(connection, self.study.id)
            self.moments = [moments.find(connection, study, key) for key, _due in drawn]
        self.truth, self.now = {}, clock.now()
        monkeypatch.setattr(clock, "now", lambda: self.now)

    def answer(self, moment, activity_id="any", receipt="", answers=None):
        if activity_id == "any":
            activity_id = self.chance.choice(self.ids)
        self.now = max(self.now, moment.due_at + timedelta(seconds=self.chance.uniform(1, 50)))
        with self.site.database.write() as connection:
            study = load(connection, self.study.id, lock=True)
            reply = Reply(activity_id, answers or {})
            receipt = answering.answer(connection, study, moment, reply, receipt)
        self.truth[moment.id] = activity_id
        return receipt

    def link(self, moment):
        self.now = max(self.now, moment.due_at + timedelta(seconds=1))
        with self.site.database.write() as connection:
            study = load(connection, self.study.id)
            return f"/answer/{links.issue_for_moment(connection, study, moment.id)}"

    def send(self, moment):
        self.now = max(self.now, moment.due_at + timedelta(minutes=2))
        doing = self.chance.choice(SEEN)
        self.truth[moment.id] = self.study.activities[doing]
        return self.study.tap(doing, at=self.now, round_id=moment.id)

    def wait(self, **span):
        self.now += timedelta(**span)
        answer_batches.release_everywhere(self.site.database)

    def counts(self):
        return +Counter({self.study.activities[k]: n for k, n in self.study.counts().items()})

    def stored(self, table):
        """In the order of the file."""
        place = "rowid" if self.site.database.is_sqlite else "ctid"
        with self.site.database.read() as connection:
            rows = connection.execute(text(f"SELECT * FROM {table} ORDER BY {place}"))
            return [row._asdict() for row in rows]

    def backup(self):
        file = io.BytesIO()
        manifest = write_backup(self.site.database, file)
        archive = zipfile.ZipFile(file)
        return {
            name: [
                dict(zip(table.columns, json.loads(line), strict=True))
                for line in archive.read(f"{name}.jsonl").splitlines()
            ]
            for name, table in manifest.tables.items()
        }
