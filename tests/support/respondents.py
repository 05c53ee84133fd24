"""A self-report study whose moments are placed by hand."""

from datetime import timedelta
from uuid import uuid4

from sqlalchemy import select

from app import clock
from app.observations.self_report import links
from app.store.observation_tables import observations
from app.store.tables import rounds, studies, subjects
from app.studies.storage import load
from tests.support.site import ApiStudy


class Office(ApiStudy):
    """Its window is an hour."""

    def __init__(self, http, database, people=("Desk A", "Desk B"), **details):
        details = {"title": "Office", "timezone": "Asia/Tokyo", "kind": "self_report"} | details
        super().__init__(http, details.pop("activities", ("Mail", "Meeting")), people, **details)
        self.database = database
        self.questions = {one["name"]: one["id"] for one in self.made["questions"]}
        self.choices = {
            c["name"]: c["id"] for one in self.made["questions"] for c in one["choices"]
        }

    def moment(self, person="Desk A", minutes_ago=10, **more):
        key, due_at = str(uuid4()), clock.now() - timedelta(minutes=minutes_ago)
        row = {"id": key, "study_id": self.id, "subject_id": self.subjects[person], "shift": ""}
        with self.database.write() as connection:
            connection.execute(rounds.insert().values(row | {"due_at": due_at} | more))
        return key

    def link(self, moment):
        with self.database.write() as connection:
            return "/answer/" + links.issue_for_moment(
                connection, load(connection, self.id), moment
            )

    def private_page(self, person="Desk A"):
        key = self.subjects[person]
        with self.database.write() as connection:
            return (
                "/me/" + links.issue_for_people(connection, load(connection, self.id), [key])[key]
            )

    def give_address(self, person, email):
        own = subjects.c.id == self.subjects[person]
        with self.database.write() as connection:
            connection.execute(subjects.update().where(own).values(email=email))

    def change(self, **values):
        with self.database.write() as connection:
            connection.execute(studies.update().where(studies.c.id == self.id).values(values))

    def stored_moment(self, moment):
        with self.database.read() as connection:
            return connection.execute(select(rounds).where(rounds.c.id == moment)).one()

    def outcome(self, moment):
        return self.stored_moment(moment).outcome

    def stored(self):
        query = select(observations).where(observations.c.study_id == self.id)
        with self.database.read() as connection:
            return connection.execute(query.order_by(observations.c.seq)).all()
