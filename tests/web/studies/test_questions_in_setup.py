"""Kinds, questions and subjects' answers in New study and Settings."""

import math

import pytest

from app.results import effort
from app.stats.scenarios import EASY, HARD, cautious_n
from app.studies import events
from app.studies.starting_sets import starting_sets
from app.studies.storage import load
from tests.support.forms import Forms
from tests.support.site import PRECISION, ApiStudy, words

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)

NEW = {
    "title": "Site",
    "pasted_activities": "Working\nWaiting",
    "question.1.name": "Trade",
    "question.1.choices": "Mason\n\nJoiner\n",
    "question.1.asked": "of_subject",
    "question.2.name": "Tool",
    "question.2.choices": "Drill\nSaw",
    "question.2.any_of": "true",
    "question.3.name": "",
    **PRECISION,
}


def made(manager, **changes):
    return manager.study_at(manager.submit("/studies", NEW | changes).headers["HX-Redirect"])


def forms(manager, study, ending):
    found = Forms(manager.get(f"{study.url}/settings").text).forms
    return [fields for _method, action, fields in found if action == study.url + ending]


def stored(site, study):
    with site.database.read() as connection:
        log = [one.text for one in events.events_of(connection, study.id)]
        return load(connection, study.id), log


def described(manager, study):
    subjects = ApiStudy.existing(manager.http, study.id).made["subjects"]
    return [(one["name"], one["capacity"], one["answers"]) for one in subjects]


def test_two_managers_change_one_question_and_lose_nothing(site, manager):
    study = made(manager)
    study.record(Working=2)
    before, _log = stored(site, study)
    drill, saw = before.questions[1].choices
    url, shown = f"{study.url}/questions/change", forms(manager, study, "/questions/change")[1]
    first = {"name": "In hand", f"choice.{drill.id}.retired": "on", "choices": "Hammer"}
    manager.submit(url, shown | first, only_if=study.activities["Working"])
    manager.submit(url, shown | {f"choice.{saw.id}.name": "Jigsaw", "required": "on"})
    after, log = stored(site, study)
    tool = after.questions[1]
    assert (tool.name, tool.required) == ("In hand", True)
    assert tool.only_if == (study.activities["Working"],)
    assert [one.name for one in tool.active_choices] == ["Jigsaw", "Hammer"]
    assert after.setup_revision > before.setup_revision
    assert [line.removesuffix(", after 2 observations.") for line in log] == [
        "Renamed the question “Tool” to “In hand”",
        "Changed how “In hand” is asked",
        "Retired the choice “Drill” of “In hand”",
        "Added the choice “Hammer” to “In hand”",
        "Changed how “In hand” is asked",
        "Renamed “Saw” to “Jigsaw” in “In hand”",
    ]


def test_a_change_that_would_lose_answers_or_pass_a_limit_is_refused(site, manager):
    study = made(manager, pasted_subjects="A | Mason")
    url = f"{study.url}/questions/change"
    trade, tool = forms(manager, study, "/questions/change")
    manager.submit(url, trade, any_of="true")
    site.observer(study)
    all_retired = {name.replace(".id", ".retired"): "on" for name in tool if name.endswith(".id")}
    for form, cause in (
        (tool | {"any_of": "false"}, "cannot go back to one"),
        (trade | {"asked": "each_time"}, "would lose their answers"),
        (tool | {"name": "trade"}, "Two questions"),
        (tool | {"choices": "saw"}, "Two choices"),
        (tool | {"choices": "\n".join(map(str, range(49)))}, "at most 50 choices"),
        (tool | all_retired, "at least one choice"),
        (tool | {"only_if": "999"}, "Reload the page"),
        (tool | {"was": "{"}, "Reload the page"),
    ):
        assert cause in manager.refusal(url, form)
    manager.submit(url, tool, retired="on")
    more = {f"question.{n}.{part}": f"Q{n}" for n in range(9) for part in ("name", "choices")}
    manager.submit(f"{study.url}/questions", more)
    back = forms(manager, study, "/questions/change")[1]
    del back["retired"]
    assert "at most 10 questions" in manager.refusal(url, back)


def test_answers_and_capacities_outlast_a_new_name_and_a_stale_form(site, manager):
    study = made(manager, kind="count", pasted_subjects="Hall | 1,200 | mason\nYard\t\tJoiner\nPit")
    study.record(Working=1)
    hall, yard, pit = study.subjects.values()
    before, _log = stored(site, study)
    trade = before.questions[0]
    (names,), (table,) = (forms(manager, study, end) for end in ("/subjects", "/subjects/answers"))
    manager.submit(f"{study.url}/subjects/answers", table | {f"subject.{yard}.{trade.id}": ""})
    manager.submit(f"{study.url}/subjects/answers", table | {f"subject.{pit}.{trade.id}": "none"})
    after, log = stored(site, study)
    assert after.history_revision > before.history_revision
    assert log[-1] == "Changed the answers to “Trade” in Settings, after 1 observation."
    manager.submit(f"{study.url}/subjects", names, pasted_subjects="yard | 7\nRoof | | Mason")
    manager.submit(f"{study.url}/subjects", names | {f"subject.{hall}.name": "Great hall"})
    assert described(manager, study) == [
        ("Great hall", 1200, {"Trade": ["Mason"]}),
        ("Yard", 7, {}),
        ("Pit", None, {"Trade": []}),
        ("Roof", None, {"Trade": ["Mason"]}),
    ]
    for line, cause in (
        ("Lift | Mason", "capacity of “Lift”"),
        ("Lift | 2 | Pilot", "Lift: “Pilot” is not a choice"),
        ("Lift | 2 | Mason | 3", "too many columns"),
        ("Pit", "Two areas"),
    ):
        assert cause in manager.refusal(f"{study.url}/subjects", pasted_subjects=line)
    assert "names no people" in manager.refusal(f"{study.url}/anonymous")
    assert not forms(manager, study, "/anonymous")


def test_a_bar_stays_in_a_name_where_no_column_could_follow(manager):
    study = made(manager, pasted_subjects="A | B", **{"question.1.asked": "each_time"})
    assert list(study.subjects) == ["A | B"]


def test_a_copy_leaves_out_what_is_retired(site, manager):
    study = made(manager, pasted_subjects="A | Mason\nB | Joiner")
    mason = stored(site, study)[0].questions[0].choices[0]
    trade, tool = forms(manager, study, "/questions/change")
    manager.submit(f"{study.url}/questions/change", trade | {f"choice.{mason.id}.retired": "on"})
    manager.submit(f"{study.url}/questions/change", tool, retired="on")
    twin = manager.study_at(manager.submit(f"{study.url}/copy").headers["HX-Redirect"])
    assert [one["name"] for one in twin.made["questions"]] == ["Trade"]
    assert described(manager, twin) == [("A", None, {}), ("B", None, {"Trade": ["Joiner"]})]


def test_the_cost_of_a_count_study_covers_a_quiet_place_and_a_full_one(manager):
    typed = NEW | {"kind": "count", "pasted_subjects": "Hall | 40\nYard", "verdict_on": "cautious"}
    assert "a round finds 6 to 60 people" in words(manager.submit("/studies/new/cost", typed))
    low, high = effort.estimate_count(0.95, 0.05, (6, 60), None, None, "cautious")
    for people in (6, 15, 60):
        for scenario in (EASY, HARD):
            n = cautious_n(scenario, people, 0.05, 0.95)
            assert low.observations <= n <= high.observations
            assert low.rounds <= math.ceil(n / people) <= high.rounds


def test_the_counting_demo_has_empty_visits_capacities_and_answers(manager):
    study = manager.study_at(manager.submit("/demo", kind="count").headers["HX-Redirect"])
    assert (study.made["kind"], study.made["simulated"]) == ("count", True)
    assert [one["capacity"] for one in study.made["subjects"]] == [30, 10, 8, None]
    assert len(study.made["questions"]) == len(starting_sets()["Library or office"].questions) == 2
    assert {one["outcome"] for one in study.rows("visits")} == {"empty"}
    assert {one["status"] for one in study.rows()} == {"counted"}


def test_an_anonymous_study_that_has_begun_keeps_an_asked_question_asked(manager):
    study = made(manager, anonymous="on", pasted_subjects="A | Mason\nB\nC\nD\nE")
    study.record(Working=1)
    tool = forms(manager, study, "/questions/change")[1]
    refusal = manager.refusal(f"{study.url}/questions/change", tool, asked="of_subject")
    assert "cannot switch between being asked" in refusal
