"""A database of format 0003 held an anonymous study's absences by name."""

from alembic.migration import MigrationContext
from alembic.operations import Operations
from alembic.util import load_python_file
from sqlalchemy import update

from app.store.tables import rounds, studies
from tests.privacy.office import Office
from tests.support.server import ROOT

MIGRATION = ROOT / "migrations/versions", "0004_history_classes_and_reports.py"


def test_the_upgrade_keeps_their_number_and_not_their_moments(site, manager, monkeypatch):
    office = Office(site, manager, monkeypatch, anonymous=False)
    for moment in office.moments[:3]:
        office.answer(moment, None)
    answered = rounds.c.id.in_([one.id for one in office.moments[3:5]])
    office.now = office.moments[4].due_at
    with site.database.write() as connection:
        connection.execute(update(rounds).where(answered).values(outcome="answered", delay=60))
        connection.execute(update(studies).values(anonymous=True, revision=99, setup_revision=99))
        connection.exec_driver_sql("ALTER TABLE studies DROP COLUMN absences")
        with Operations.context(MigrationContext.configure(connection)):
            load_python_file(*MIGRATION)._unname_absences()
    settled = [row for row in office.stored("rounds") if row["outcome"]]
    assert [row["outcome"] for row in settled] == ["answered"] * 5
    assert sorted(row["delay"] or 0 for row in settled) == [0, 0, 0, 60, 60]
    assert not office.stored("visits")
    response = office.study.summary()["response"]
    assert (response["drawn"], response["answered"], response["invalid"]) == (5, 2, 3)
