"""What stands out. Expected values are worked out here from docs/methods.md."""

import random
from collections import defaultdict
from datetime import timedelta
from math import sqrt

import pytest
from scipy.stats import norm

from tests.api.test_part_limits import twelve_rounds
from tests.api.test_question_breakdown import Asking, site  # noqa: F401
from tests.api.test_questions import question
from tests.support.site import START, words

CLASSED = [
    {"name": "Making", "counts_as": "productive"},
    {"name": "Fetching", "counts_as": "supporting"},
    {"name": "Waiting", "counts_as": "lost"},
    {"name": "Searching", "counts_as": "lost"},
]
NAMES = [one["name"] for one in CLASSED]
LOST = {"Waiting", "Searching"}
SUBJECTS = ["<b>One</b>", "Two", "Three", "Four", "Five", "Six"]


def findings(study):
    response = study.http.get(f"{study.api}/findings")
    assert response.status_code == 200, response.text
    return response.json()["findings"]


def shown(study):
    return words(study.http.get(f"{study.url}/findings"))


def observe(study, is_bad, rounds=36, answers=lambda _: {}):
    """A fifth is lost, and three fifths where `is_bad(hour, subject)`. Some looks are missed."""
    chance, looks, taps = random.Random(1), [], []
    for at in range(rounds):
        when = START + timedelta(days=at // 3, hours=at % 3)
        for subject in (one for one in SUBJECTS if chance.random() < 0.95):
            lost = 30 if is_bad(when.hour, subject) else 10
            (name,) = chance.choices(NAMES, (70 - lost, 30 - lost, lost, lost))
            looks.append((at, when.hour, subject, name))
            taps.append(study.look(name, answers(subject), subject, when, at + 1))
    study.send(taps)
    return looks


def spread(looks, wanted):
    """The n, share, mean round size and design effect."""
    rounds = defaultdict(list)
    for at, *_, name in looks:
        rounds[at].append(name in wanted)
    n, r = len(looks), len(rounds)
    p = sum(map(sum, rounds.values())) / n
    scatter = sum((sum(one) - p * len(one)) ** 2 for one in rounds.values())
    size = sum(len(one) ** 2 for one in rounds.values()) / n
    return n, p, size, r / (r - 1) * scatter / (n * p * (1 - p)) if size > 1 else 0


def contrast(looks, in_part, wanted):
    each = [spread(looks, {name}) for name in NAMES]
    mean = sum((1 - p) * d for _, p, _, d in each) / (len(each) - 1)
    _, joint, size, effect = spread(looks, wanted)
    rho = min(max((max(effect, mean) - 1) / (size - 1), 0), 1)
    sides = [spread([x for x in looks if in_part(x) == own], wanted) for own in (True, False)]
    scale = sum(max(1 + (size - 1) * rho, d) / n for n, _, size, d in sides)
    a, b = (p for _, p, _, _ in sides)
    z = (abs(a - b) - scale / 2) / sqrt(joint * (1 - joint) * scale)
    return {"share": a, "rest": b, "p": pytest.approx(2 * norm.sf(z), rel=1e-9, abs=0)}


def test_a_planted_bad_hour_is_the_first_finding(manager):
    study = Asking(manager.http, CLASSED, SUBJECTS, timezone="UTC")
    looks = observe(study, lambda hour, _: hour == 9)
    expected = contrast(looks, lambda look: look[1] == 9, LOST)
    found = findings(study)
    named = {"of": "lost", "by": "hour", "part": "09:00–10:00"}
    assert found[0] == named | expected
    assert len({one["part"] for one in found}) == len(found)
    sentence = "From 09:00 to 10:00, {share:.0%} is lost, against {rest:.0%} at other times."
    assert shown(study).startswith(sentence.format(**expected))
    link = f"{study.url}/time?by=hour&amp;what=class%3Alost"
    assert link in study.http.get(f"{study.url}/findings").text
    assert study.http.get(link.replace("&amp;", "&")).status_code == 200


@pytest.mark.parametrize("subjects_are", ["machines", "places"])
def test_a_machine_is_set_against_the_rest_of_each_round(manager, subjects_are):
    study = Asking(manager.http, CLASSED, SUBJECTS, subjects_are=subjects_are)
    looks = observe(study, lambda _, subject: subject == SUBJECTS[0], 60)
    named = {"of": "lost", "by": "subject", "part": SUBJECTS[0]}
    expected = contrast(looks, lambda look: look[2] == SUBJECTS[0], LOST)
    assert findings(study) == [named | expected]
    assert "At “<b>One</b>”" in shown(study) and f"other {subjects_are}." in shown(study)


@pytest.mark.parametrize("details", [{}, {"subjects_are": "machines", "anonymous": True}])
def test_no_person_and_no_anonymous_subject_is_named(manager, details):
    study = Asking(manager.http, CLASSED, SUBJECTS, **details)
    observe(study, lambda _, subject: subject == SUBJECTS[0], 60)
    assert findings(study) == []
    assert shown(study).startswith("Nothing stands out yet. Chance could explain")


@pytest.mark.parametrize(("leads", "parts"), [(1, []), (2, ["Lead", "Hand"])])
def test_a_grade_that_one_person_has_is_not_named(manager, leads, parts):
    grade = question("Grade", "Lead", "Hand", asked="of_subject")
    subjects = [
        {"name": name, "answers": {"Grade": ["Lead" if at < leads else "Hand"]}}
        for at, name in enumerate(SUBJECTS)
    ]
    body = {"title": "Crew", "activities": CLASSED, "subjects": subjects, "questions": [grade]}
    made = manager.http.post("/api/v1/studies", json=body).json()
    study = Asking.existing(manager.http, made["id"])
    observe(study, lambda _, subject: subject in SUBJECTS[:leads], 60)
    assert sorted(one["part"] for one in findings(study)) == sorted(parts)


def test_only_a_one_of_question_about_every_activity_is_searched(manager):
    asked = [question("Place", "Yard", "Hall"), question("Tools", "Saw", "Drill", any_of=True)]
    study = Asking(manager.http, CLASSED, SUBJECTS, questions=asked)

    def answers(subject):
        bad = subject in SUBJECTS[:2]
        return {"Place": ["Yard"] if bad else [], "Tools": ["Saw" if bad else "Drill"]}

    looks = observe(study, lambda _, subject: subject in SUBJECTS[:2], answers=answers)
    expected = contrast(looks, lambda look: look[2] in SUBJECTS[:2], LOST)
    assert findings(study) == [{"of": "lost", "by": "Place", "part": "Yard"} | expected]
    assert shown(study).startswith("Where “Place” is “Yard”,")


def test_with_no_classes_the_activities_are_searched(manager):
    study = Asking(manager.http, NAMES, SUBJECTS, timezone="UTC")
    observe(study, lambda hour, _: hour == 9, 90)
    assert findings(study)[0]["part"] == "09:00–10:00"
    assert f"goes to “{findings(study)[0]['of']}”" in shown(study)


def test_a_difference_must_pass_holms_correction(manager):
    """A's p is 0.012758 by hour and by "When", among eight tests."""
    assert findings(twelve_rounds(manager.http)) == []
    found = findings(twelve_rounds(manager.http, confidence=0.85))
    assert [(one["of"], round(one["p"], 6)) for one in found] == [("A", 0.012758)] * 4


def test_nothing_is_tested_under_ten_rounds(manager):
    study = Asking(manager.http, CLASSED, SUBJECTS)
    assert findings(study) == []
    late = START + timedelta(hours=1)
    for at in range(9):
        look = ("Making", {}, None, START) if at < 5 else ("Waiting", {}, None, late)
        study.send([study.look(*look, at + 1) for _ in range(20)])
    assert findings(study) == [] and "after 10 rounds" in shown(study)
