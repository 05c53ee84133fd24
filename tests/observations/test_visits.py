"""Skips and empty areas, from tablets, saved files and the API."""

import json
from uuid import uuid4

import pytest
from sqlalchemy import select

from app.store.observation_tables import visits
from tests.support.site import START, ApiStudy


def visit(study, subject="Press", **more):
    return {
        "kind": "visit",
        "id": str(uuid4()),
        "round_id": str(uuid4()),
        "subject_id": study.subjects.get(subject),
        "observed_at": START.isoformat(),
        "skipped": "",
    } | more


def send(study, *items):
    reply = study.http.post(f"{study.api}/visits", json={"visits": items})
    return reply.raise_for_status().json()["results"]


def listed(study, *columns):
    return sorted(tuple(row[name] for name in columns) for row in study.rows("visits"))


def test_the_api_records_a_visit_once_and_refuses_bad_ones_alone(study):
    skip, empty = visit(study, skipped="Door locked"), visit(study, "Lathe", skipped=None)
    bad = [{"subject_id": 10**12}, {"skipped": "x" * 201}, {"skipped": "\0"}]
    bad += [{"observed_at": "2999-01-01T00:00:00Z"}]
    sent = skip, empty, skip, skip | {"skipped": "Other"}, *(visit(study, **one) for one in bad)
    statuses = [one["status"] for one in send(study, *sent)]
    assert statuses == ["recorded", "recorded", "duplicate", "conflict", *["rejected"] * 4]
    assert listed(study, "subject", "outcome", "reason") == [
        ("Lathe", "empty", ""),
        ("Press", "skipped", "Door locked"),
    ]
    assert study.summary()["n"] == 0
    assert study.http.post(f"{study.api}/visits", json={"visits": [skip] * 1001}).is_client_error


def test_a_skip_its_reason_and_its_undo_come_in_any_order_and_any_number_of_times(site, study):
    kept, undone, observer = visit(study), visit(study, "Lathe"), site.observer(study)
    reason = {"kind": "detail", "target": kept["id"], "skipped": "Away"}
    parcel = reason, {"kind": "undo", "target": undone["id"]}, undone, kept
    assert observer.statuses(*parcel) == ["recorded"] * 4
    assert observer.statuses(*parcel) == ["duplicate"] * 4
    assert site.observer(study, "B").statuses({"kind": "undo", "target": kept["id"]}) == [
        "rejected"
    ]
    assert listed(study, "subject", "reason", "observer", "status") == [
        ("Lathe", "", "Observer A", "voided"),
        ("Press", "Away", "Observer A", "counted"),
    ]


def test_skips_arrive_in_a_file_of_saved_taps(manager, study):
    skip = visit(study, observer="Observer C")
    reason = {"kind": "detail", "id": str(uuid4()), "target": skip["id"], "skipped": "Away"}
    saved = json.dumps({"snapread_taps": 1, "study_id": study.id, "entries": [skip, reason]})
    manager.send("POST", f"{study.url}/saved-taps", files={"file": ("taps.json", saved)})
    assert listed(study, "reason", "observer") == [("Away", "Observer C")]


def test_a_pause_holds_an_empty_area_but_not_a_skip(manager, study):
    study.set_status("paused")
    results = send(study, visit(study), visit(study, skipped=None))
    assert [one.get("held") for one in results] == [None, True]
    manager.submit(f"{study.url}/held", decision="accept")
    assert listed(study, "status") == [("counted",)] * 2


@pytest.mark.parametrize("from_the_start", [True, False])
def test_an_anonymous_study_keeps_nothing_that_tells_who_was_skipped(site, manager, from_the_start):
    study = ApiStudy(manager.http, subjects=("Press", "Lathe"), anonymous=from_the_start)
    skip = visit(study, skipped="Press is away", observed_at="2026-03-02T08:17:05Z")
    observer = site.observer(study)
    observer.deliver(skip)
    if not from_the_start:
        manager.submit(f"{study.url}/anonymous")
    reason = {"kind": "detail", "target": skip["id"], "skipped": "Press again"}
    assert observer.statuses(skip, reason) == ["duplicate"] * 2
    with site.database.read() as connection:
        row = connection.execute(select(visits)).one()
    assert (row.subject_id, row.observer, row.device_id, row.skipped) == (None, None, None, "")
    assert (row.observed_at, row.fingerprint, len(row.look)) == (START, "skipped", 16)
