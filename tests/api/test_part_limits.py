"""The limits on screen, as the breakdown gives them. Worked values are from docs/methods.md."""

import csv
from datetime import datetime, timedelta

import pytest
from scipy.stats import binomtest

from tests.api.test_breakdown import rows
from tests.api.test_question_breakdown import Asking, cautious, site  # noqa: F401
from tests.api.test_questions import question
from tests.support.site import START, words

A = (2, 3, 1, 4, 6, 7, 5, 8, 6, 5, 7, 9)
B = (5, 6, 4, 4, 3, 2, 2, 1, 4, 1, 3, 1)
FIRST_FOUR = {"A": (0.076738, 0.513806), "B": (0.262146, 0.694737), "C": (0.105691, 0.510679)}


def twelve_rounds(http, rounds=12, **details):
    """The first four are in one hour and "Early". "Twin" repeats the activity as a choice."""
    asked = [question("When", "Early", "Late"), question("Twin", "A", "B", "C", any_of=True)]
    activities = [{"name": name, "group": group} for name, group in zip("ABC", "GGH", strict=True)]
    study = Asking(http, activities, list("0123456789"), questions=asked, **details)
    study.send(
        [
            study.look(
                name,
                {"When": ["Early" if at < 4 else "Late"], "Twin": [name]},
                str(subject),
                START + timedelta(hours=at >= 4, minutes=at),
                at + 1,
            )
            for at, (a, b) in enumerate(zip(A[:rounds], B, strict=False))
            for subject, name in enumerate("A" * a + "B" * b + "C" * (10 - a - b))
        ]
    )
    return study


def limits(row):
    return {one["name"]: (one["limits"]["lower"], one["limits"]["upper"]) for one in row["shares"]}


def near(expected):
    return {name: pytest.approx(tuple(ends), abs=1e-6) for name, ends in expected.items()}


@pytest.mark.parametrize("rule", ["cautious", "adjusted", "typical"])
def test_every_kind_of_part_borrows_from_the_whole_study(manager, rule):
    study = twelve_rounds(manager.http, verdict_on=rule)
    early, twin = study.choices["When", "Early"], study.questions["Twin"]
    for part in ({"by": "hour"}, {"by": study.questions["When"]}, {"choice_id": early}):
        for of in ("activity", twin):
            assert limits(rows(study, of=of, **part)[0]) == near(FIRST_FOUR)
        lower, upper = FIRST_FOUR["C"]
        groups = {"G": (1 - upper, 1 - lower), "H": (lower, upper)}
        assert limits(rows(study, of="group", **part)[0]) == near(groups)
    assert "7.6% to 51.4%" in words(study.http.get(f"{study.url}/time?choice={early}"))
    assert "7.6% to 51.4%" in words(study.http.get(f"{study.url}/time?by=hour&what=activity:a"))


@pytest.mark.parametrize("rule", ["cautious", "adjusted"])
def test_the_whole_study_keeps_its_rule(manager, rule):
    study = twelve_rounds(manager.http, verdict_on=rule)
    own = {
        one["name"]: (one[rule]["lower"], one[rule]["upper"])
        for one in study.summary()["activities"]
    }
    assert limits(rows(study)[0]) == near(own)
    assert limits(rows(study, activity_id=list(study.activities.values()))[0]) == near(own)


def test_under_ten_rounds_a_part_has_the_cautious_limits(manager):
    study = twelve_rounds(manager.http, 9, verdict_on="adjusted")
    expected = cautious([(count, 10) for count in A[:4]])
    assert limits(rows(study, by="hour")[0])["A"] == pytest.approx(expected)


def test_with_one_look_a_round_they_are_the_plain_limits(manager):
    for row in rows(twelve_rounds(manager.http), by="subject"):
        plain = {one["name"]: binomtest(one["count"], 12).proportion_ci() for one in row["shares"]}
        assert limits(row) == near(plain)


def test_the_street_scans_give_the_worked_limits_by_hour(manager, shared_file):
    with shared_file("street-scans.csv").open() as file:
        people = [one for one in csv.DictReader(file) if one["people"] != "0"]
    study = Asking(manager.http, {one["posture"] for one in people}, kind="count", timezone="UTC")
    study.send(
        [
            study.look(
                one["posture"],
                {},
                at=datetime.fromisoformat(f"{one['date']}T{one['start']}+00:00"),
                round_key=(one["place"], one["date"], one["start"]),
            )
            for one in people
        ]
    )
    found = {row["by"][:2]: limits(row)["Standing"] for row in rows(study, by="hour")}
    expected = {"08": (0.616789, 0.793596), "10": (0.469465, 0.908318)}
    assert {hour: found[hour] for hour in expected} == near(expected)
