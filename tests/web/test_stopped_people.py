"""Who chose "Stop asking me" comes back only if the manager says so."""

import pytest

from tests.support.changes import form_of
from tests.support.respondents import Office

ROSTER = "Desk A <a@example.org>\nDesk B\nDesk C"


@pytest.fixture
def office(site, manager):
    office = Office(manager.http, site.database)
    office.give_address("Desk A", "a@example.org")
    assert site.client().post(office.private_page() + "/stop").status_code == 200
    return office


def save(manager, office, roster, **fields):
    form = form_of(manager, f"{office.url}/settings", f"{office.url}/subjects")
    return manager.post(f"{office.url}/subjects", form | fields, roster=roster)


def asked(office):
    return [
        one["name"] for one in office.http.get(office.api).json()["subjects"] if not one["retired"]
    ]


@pytest.mark.parametrize("first", ["Desk A <a@example.org>", "desk a", "A. Desk <A@example.org>"])
def test_a_pasted_roster_asks_by_name_and_can_leave_them_stopped(manager, office, first):
    roster = f"{first}\nDesk B\nDesk C"
    question = save(manager, office, roster)
    assert question.status_code == 409 and "Desk A" in question.json()["detail"]
    assert asked(office) == ["Desk B"]
    assert save(manager, office, roster, stopped="keep").status_code == 200
    assert asked(office) == ["Desk B", "Desk C"]
    assert save(manager, office, roster).status_code == 409


def test_once_asked_again_they_are_like_anybody_else(manager, office):
    left = f"subject.{office.subjects['Desk A']}.retired"
    assert save(manager, office, "", **{left: ""}).status_code == 409
    assert save(manager, office, ROSTER, stopped="ask").status_code == 200
    assert asked(office) == ["Desk A", "Desk B", "Desk C"]
    assert save(manager, office, "", **{left: "on"}).status_code == 200
    assert save(manager, office, ROSTER).status_code == 200
    assert "Desk A" in asked(office)
