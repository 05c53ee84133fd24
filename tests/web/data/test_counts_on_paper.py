"""A count study's paper form, and its empty visits."""

import pytest

from tests.support.forms import Forms
from tests.support.site import ApiStudy


@pytest.fixture
def study(manager):
    return ApiStudy(manager.http, ("Reading", "Talking"), ("Hall", "Café"), kind="count")


@pytest.fixture
def sheet(study, manager):
    first_day = study.schedule(-4, -2)[0][1].date()
    return Forms(manager.get(f"{study.url}/paper", first_day=first_day).text).forms[-1][1:]


def cell(study, line, activity):
    return f"line.{line}.people{study.activities[activity]}"


def people_and_visits(study):
    found = study.summary()["head_count"] or {"people": 0, "visits": 0}
    return found["people"], found["visits"]


def test_a_sheet_gives_people_and_empty_visits_once_and_can_be_undone(study, manager, sheet):
    url, fields = sheet
    typed = fields | {cell(study, 1, "Reading"): 3, cell(study, 1, "Talking"): 2}
    typed |= {"line.2.nobody": "on", cell(study, 4, "Reading"): 0, cell(study, 4, "Talking"): 4}
    manager.submit(url, typed)
    assert "typed in before" in manager.refusal(url, typed)
    assert study.counts() == {"Reading": 3, "Talking": 6}
    assert people_and_visits(study) == (9, 3)
    manager.submit(url, typed, again="on")
    assert people_and_visits(study) == (9, 3)
    manager.undo_latest_import(study)
    manager.undo_latest_import(study)
    assert (people_and_visits(study), study.rows("visits")) == ((0, 0), [])


def test_an_empty_visit_is_voided_restored_and_undone_with_its_sheet(study, manager, sheet):
    url, fields = sheet
    study.set_status("paused")
    manager.submit(url, fields | {"line.1.nobody": "on", "line.2.nobody": "on"})
    for visits in (1, 2):
        forms = Forms(manager.get(f"{study.url}/observations/empty").text).forms
        action, chosen = next(one[1:] for one in forms if "change" in one[2])
        manager.submit(action, chosen)
        manager.refusal(action, chosen)
        assert people_and_visits(study) == (0, visits)
    assert [row["change"] for row in study.rows("corrections")] == [
        "Empty visit: counted → voided",
        "Empty visit: voided → counted",
    ]
    manager.undo_latest_import(study)
    assert people_and_visits(study) == (0, 0)
    assert study.rows("visits") == study.rows("corrections") == []


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_doubtful_line_is_named_and_nothing_is_taken(study, manager, sheet):
    url, fields = sheet
    second = cell(study, 2, "Reading")
    for change, cause in (
        ({second: 1, "line.2.nobody": "on"}, "Line 2 has both people and “Nobody here”"),
        ({second: 0}, "Line 2 has only zeros"),
        ({second: "x"}, "Line 2: the count of “Reading” must be a whole number from 0 to 1,000"),
        ({second: 1, "line.2.subject": ""}, "Line 2: name the area"),
        ({second: 1, "line.2.subject": "Roof"}, "Line 2: the study has no such area"),
        ({second: 1, "line.2.subject": fields["line.1.subject"]}, "same time and area as line 1"),
    ):
        assert cause in manager.refusal(url, fields | {"line.1.nobody": "on"} | change)
    total = {f"total.{study.activities['Reading']}": 5}
    assert "no head count" in manager.refusal(f"{study.url}/paper/totals", total)
    assert study.rows() == study.rows("visits") == []


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_visit_has_a_line_for_each_set_of_answers(manager):
    choices = [{"name": "X"}, {"name": "Y"}]
    questions = [
        {"name": "Trade", "choices": choices, "asked": "until_changed"},
        {"name": "Topic", "choices": choices, "only_if": ["Talking"]},
    ]
    study = ApiStudy(
        manager.http, ("Reading", "Talking"), ("Hall", "Café"), kind="count", questions=questions
    )
    trade, topic = (f"answer{one['id']}" for one in manager.http.get(study.api).json()["questions"])
    first_day = study.schedule(-4, -2)[0][1].date()
    assert "A · Trade" in manager.read(f"{study.url}/paper/blank")
    url, fields = Forms(manager.get(f"{study.url}/paper", first_day=first_day).text).forms[-1][1:]
    fields |= {cell(study, 1, "Reading"): 1, cell(study, 1, "Talking"): 2, f"line.1.{trade}": 1}
    fields |= {f"line.1.{topic}": 2, cell(study, 2, "Reading"): 1, f"line.2.{trade}": 2}
    fields |= {"line.5.nobody": "on", cell(study, 9, "Talking"): 1}
    for change, cause in (
        ({"line.3.nobody": "on"}, "Lines 1 and 3 are one visit"),
        ({f"line.3.{topic}": 1}, "Line 3 has an answer, but no people"),
        ({f"line.2.{topic}": 1}, "Line 2: "),
        ({f"line.2.{trade}": 7}, "“7” is not a choice"),
    ):
        assert cause in manager.refusal(url, fields | change)
    manager.submit(url, fields)
    assert people_and_visits(study) == (5, 3)
    rows = [row for row in study.rows() if row["activity"]]
    assert sorted((row["activity"], *list(row.values())[-2:]) for row in rows) == [
        ("Reading", "X", ""),
        ("Reading", "Y", ""),
        ("Talking", "X", "Y"),
        ("Talking", "X", "Y"),
        ("Talking", "Y", ""),
    ]
