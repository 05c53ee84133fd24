"""The roster, its moments and the terms of a self-report study."""

from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import select

from app import clock
from app.errors import Invalid
from app.store.tables import rounds
from app.web.forms import Fields
from app.web.studies import roster_fields, roster_file
from tests.support.site import EVERY_DAY, ApiStudy

NOON = datetime(2026, 3, 3, 12, tzinfo=UTC)
PLAN = {
    "method": "stratified",
    "first_day": "2026-03-02",
    "last_day": "2026-03-08",
    "rounds_per_shift": 12,
    "seed": 7,
    "shifts": [{"weekdays": EVERY_DAY, "start": "08:00", "end": "16:00"}],
}
TERMS = {
    "answer_time": "2",
    "answer_unit": "days",
    "reminders": "24, 1",
    "reminder_unit": "hours",
    "required_rate": "90",
    "mail_language": "de",
}
on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


@pytest.fixture
def office(manager, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: NOON)
    study = ApiStudy(manager.http, subjects=("A", "B", "C"), kind="self_report")
    assert manager.http.put(f"{study.api}/schedule", json=PLAN).status_code == 200
    return study


def stored(site):
    with site.database.read() as connection:
        return {row.id: row for row in connection.execute(select(rounds))}


def read(text):
    people = roster_fields.pasted(Fields([("roster", text)]), [])
    return [(one["name"], one.get("email")) for one in people]


def test_joining_leaving_and_extending_change_nobody_elses_moments(site, manager, office):
    before, b = stored(site), office.subjects["B"]
    row = {f"subject.{b}.id": b, f"subject.{b}.name": "B"}
    leaves = row | {f"subject.{b}.retired": "on"}
    manager.submit(f"{office.url}/subjects", leaves, roster="D <d@example.org>")
    after = stored(site)
    coming = {key for key, one in before.items() if one.subject_id == b and one.due_at > NOON}
    assert coming == {key for key in before if after[key] != before[key]}
    assert {after[key].outcome for key in coming} == {"left"}
    extra = [one for key, one in after.items() if key not in before]
    assert {one.subject_id for one in extra} == {max(office.subjects.values()) + 1}
    assert min(one.due_at for one in extra) > NOON
    assert sum(one.due_at.day > 3 for one in extra) == 5 * 12 // 3

    manager.submit(f"{office.url}/schedule/extend", last_day="2026-03-12")
    assert after.items() < stored(site).items()
    manager.submit(f"{office.url}/subjects", row)
    assert {one.outcome for one in stored(site).values()} == {None}


@on_sqlite
def test_pausing_cancels_only_the_moments_still_to_come(site, manager, office):
    manager.submit(f"{office.url}/terms", TERMS)
    manager.submit(f"{office.url}/status", status="paused")
    assert all(one.cancelled == (one.due_at > NOON) for one in stored(site).values())


@on_sqlite
def test_the_schedule_screen_counts_past_moments_and_shows_none_ahead(manager, office):
    page = manager.read(f"{office.url}/schedule")
    assert "12 0 0 12 0" in page
    assert "on average: 4.0." in page
    later = manager.read(f"{office.url}/schedule", week=(NOON + timedelta(7)).date())
    assert "No moment has come due" in later
    assert "4 Mar" not in page


@on_sqlite
def test_terms_are_changed_logged_and_copied_with_the_addresses(manager, office):
    url = f"{office.url}/terms"
    assert "before the time to answer is over" in manager.refusal(url, TERMS, reminders="48")
    assert "14" in manager.refusal(url, TERMS, answer_time="15")
    manager.submit(url, TERMS)
    manager.submit(f"{office.url}/subjects", roster="D, d@example.org")
    assert "same mail address" in manager.refusal(
        f"{office.url}/subjects", roster="E, D@example.org"
    )
    assert "Before: 1 hour. After: 2 days." in manager.read(f"{office.url}/report")
    twin = manager.study_at(manager.submit(f"{office.url}/copy").headers["HX-Redirect"])
    assert [one["email"] for one in twin.made["subjects"]] == [None, None, None, "d@example.org"]
    assert twin.made["self_report"] == {
        "window_minutes": 2880,
        "reminder_minutes": [60, 1440],
        "required_rate": 0.9,
        "language": "de",
        "contact": "",
    }


@on_sqlite
def test_what_needs_an_observer_or_a_person_is_refused_with_its_cause(manager, office):
    for tail in ("observers/links", "observers/here", "paper/rows", "calendar"):
        cause = manager.refusal(f"{office.url}/{tail}", kind="join", calendar="on")
        assert "people answer for themselves" in cause
    manager.submit(f"{office.url}/observers/links", kind="viewer")
    empty = ApiStudy(manager.http, kind="self_report")
    assert "roster is empty" in manager.http.put(f"{empty.api}/schedule", json=PLAN).text
    for address in ("a@example.org\r\nBcc: b@example.org", "=?utf-8?q?a=0A?=@example.org", "a@b"):
        body = {"title": "T", "kind": "self_report", "activities": [{"name": "a"}, {"name": "b"}]}
        body["subjects"] = [{"name": "A", "email": address}]
        assert "one mail address" in manager.http.post("/api/v1/studies", json=body).text


@pytest.mark.parametrize(
    "line",
    [
        "Desk, North <n@example.org>",
        '"Desk, North" <n@example.org>;',
        "Desk, North, n@example.org",
        "Desk, North\tn@example.org\tSales",
        "n@example.org\tDesk, North",
        "n@example.org; Desk, North",
        "Name\tE-mail\n\nDesk,\tNorth\tmailto:n@example.org",
    ],
)
def test_a_person_is_read_however_the_line_is_written(line):
    assert read(line) == [("Desk, North", "n@example.org")]


def test_a_line_may_hold_only_a_name_only_an_address_or_several_people():
    assert read("Desk, North\na@example.org\nB <b@example.org>; C, c <c@example.org>") == [
        ("Desk, North", None),
        ("a@example.org", "a@example.org"),
        ("B", "b@example.org"),
        ("C, c", "c@example.org"),
    ]


def test_bad_and_repeated_addresses_are_all_named_by_their_lines():
    with pytest.raises(Invalid) as refusal:
        read("A, a@example.org\n\nB, b.example.org\nC <A@example.org>\nD, d d@example.org\nE <e")
    for part in ("3: “b.example.org”", "4: “A@example.org” is already on line 1", "5: “d d@", "6:"):
        assert f"Line {part}" in refusal.value.message


def test_a_file_gives_its_names_and_addresses_and_no_other_column():
    staff = "Team 2\n\nNr;Nachname;Vorname;Abteilung;E-Mail\n"
    staff += "1;Süd;Platz;X;s@example.org\n2;Ost;Platz;X;\n"
    assert roster_file.lines(staff.encode("cp1252")) == ["Platz Süd\ts@example.org", "Platz Ost"]


def test_a_column_of_teams_is_not_taken_for_names():
    staff = b"Email,Team\na@example.org,X\nb@example.org,X\n---,---\n"
    assert roster_file.lines(staff) == ["a@example.org", "b@example.org"]


@on_sqlite
def test_whoever_goes_by_their_address_is_renamed_with_it(manager, office):
    manager.submit(f"{office.url}/subjects", roster="d@exmaple.org\nE, e@exmaple.org")
    rows = {}
    for one in manager.http.get(office.api).json()["subjects"][3:]:
        row = {"id": one["id"], "name": one["name"], "email": one["email"].replace("ma", "am")}
        rows |= {f"subject.{one['id']}.{field}": value for field, value in row.items()}
    manager.submit(f"{office.url}/subjects", rows)
    people = manager.http.get(office.api).json()["subjects"][3:]
    assert [(one["name"], one["email"]) for one in people] == [
        ("d@example.org", "d@example.org"),
        ("E", "e@example.org"),
    ]
