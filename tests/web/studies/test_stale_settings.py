"""Two managers have Settings open, and each saves something else."""

import pytest

from tests.support.forms import Forms
from tests.support.site import ApiStudy

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def form_of(manager, study, part):
    forms = Forms(manager.get(f"{study.url}/settings").text).forms
    return next(one[1:] for one in forms if one[1] == f"{study.url}/{part}")


def field_with(fields, value):
    return next(name for name in fields if fields[name] == value)


@pytest.mark.parametrize(
    ("part", "kind"),
    [
        ("activities", "observe"),
        ("subjects", "observe"),
        ("subjects", "count"),
        ("subjects", "self_report"),
    ],
)
def test_a_stale_list_keeps_what_another_manager_changed(manager, part, kind):
    study = ApiStudy(manager.http, ("A", "B", "C"), ("A", "B", "C"), kind=kind)
    url, fields = form_of(manager, study, part)
    retire = field_with(fields, "C").replace("name", "retired")
    manager.submit(url, fields | {field_with(fields, "A"): "First", retire: "on"})
    manager.submit(url, fields | {field_with(fields, "B"): "Second"})
    found = [(one["name"], one["retired"]) for one in manager.http.get(study.api).json()[part]]
    assert found == [("First", False), ("Second", False), ("C", True)]


def test_stale_details_keep_what_another_manager_changed(manager, study):
    url, fields = form_of(manager, study, "settings")
    manager.submit(url, fields | {"title": "First", "half_width": "3", "hourly_rate": "12.5"})
    manager.submit(url, fields | {"title": "Second", "confidence": "90"})
    now = form_of(manager, study, "settings")[1]
    names = "title", "half_width", "confidence", "hourly_rate"
    assert [now[name] for name in names] == ["Second", "3", "90", "12.5"]
    assert "Reload the page" in manager.refusal(url, fields | {"was": "[1"})


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        ({"required_rate": "90"}, ["45", "minutes", "15", "90"]),
        # A number goes with the unit that stood beside it.
        ({"answer_time": "3"}, ["3", "hours", "15", "85"]),
    ],
)
def test_stale_terms_keep_what_another_manager_changed(manager, second, expected):
    study = ApiStudy(manager.http, subjects=("A", "B"), kind="self_report")
    url, fields = form_of(manager, study, "terms")
    assert (fields["answer_time"], fields["answer_unit"]) == ("1", "hours")
    manager.submit(url, fields | {"answer_time": "45", "answer_unit": "minutes", "reminders": "15"})
    manager.submit(url, fields | second)
    now = form_of(manager, study, "terms")[1]
    names = "answer_time", "answer_unit", "reminders", "required_rate"
    assert [now[name] for name in names] == expected
