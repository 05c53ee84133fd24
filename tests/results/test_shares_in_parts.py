"""Exports sum a question's shares some rounds at a time, and must give those of the screen."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import update

from app.results.anonymity.sample import Sample
from app.results.columns import reading
from app.results.questions.shares import Asked, of_whole_study
from app.store.tables import choices
from app.studies.storage import load
from tests.api.test_question_breakdown import OFFERED, Asking
from tests.api.test_questions import question
from tests.support.site import EVERY_DAY, START

SUBJECTS = "PQRSTUVW"


def scattered_looks(study, chance):
    """Over eight days, in rounds of up to 8 of which some go on hours later, or in none."""
    for number in range(60):
        began = START + timedelta(minutes=chance.randrange(8 * 24 * 60))
        for subject in chance.sample(SUBJECTS, chance.randint(1, 8)):
            activity = chance.choice(["Working", "Waiting"])
            given = {"Place": chance.choices(OFFERED["Place"], [20, 20, 1])}
            if activity == "Working" and chance.random() < 0.8:
                given["Tool"] = chance.sample(OFFERED["Tool"], chance.randint(0, 3))
            at = began + timedelta(minutes=chance.choice([0, 0, 1, 900]))
            yield study.look(activity, given, subject, at, number if number > 4 else None)


def comparable(shares):
    """A row's id is only its place in the sums."""
    rows = [replace(row, activity=row.activity.name) for row in shares.figures.rows]
    return shares._replace(figures=replace(shares.figures, rows=rows))


@pytest.mark.parametrize(
    ("database_url", "anonymous"),
    [("sqlite", False), ("sqlite", True), ("postgresql", False)],
    indirect=["database_url"],
)
def test_shares_summed_in_parts_equal_those_of_all_rows(site, manager, monkeypatch, anonymous):
    asked = [
        question("Place", *OFFERED["Place"], "Cellar"),
        question("Tool", *OFFERED["Tool"], any_of=True, only_if=["Working"]),
    ]
    study = Asking(manager.http, subjects=SUBJECTS, questions=asked, anonymous=anonymous)
    spans = ("06:00", "14:00"), ("20:00", "04:00")
    study.schedule(shifts=[{"weekdays": EVERY_DAY, "start": a, "end": b} for a, b in spans])
    study.send(list(scattered_looks(study, random.Random(3))))
    with site.database.write() as connection:
        retired = choices.c.name.in_(["Yard", "Cellar"])
        connection.execute(update(choices).where(retired).values(retired=True))
    with site.database.read() as connection:
        sample = Sample(connection, stored := load(connection, study.id))
        plain = [comparable(Asked(sample, q).within(sample.everything)) for q in stored.questions]
        assert plain[0].figures.rows[0].typical
        tools = plain[1]
        assert ("Withheld" in (row.activity for row in tools.figures.rows)) == anonymous
        assert anonymous or (tools.none_of_these and tools.unanswered and tools.not_asked)
        for rows in (5, 100):
            monkeypatch.setattr(reading, "PART_ROWS", rows)
            assert list(map(comparable, of_whole_study(connection, stored))) == plain
        parts = [len(part.weights) for part in Sample.in_parts(connection, stored)]
        assert len(parts) > 2 and max(parts) <= 100 + len(SUBJECTS)
