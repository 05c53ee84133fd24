"""Subjects' answers and areas' capacities through the API, copies, backups and deletion."""

import io

import pytest
from sqlalchemy import func, select

from app.store.restore import restore
from app.store.tables import choices, questions
from tests.support.site import ApiStudy, running_site

FLOOR = {"name": "Floor", "choices": [{"name": "Ground"}, {"name": "First"}], "asked": "of_subject"}
USING = {"name": "Using", "choices": [{"name": "Book"}], "any_of": True, "only_if": ["Reading"]}
AREAS = [
    {"name": "Hall", "capacity": 40, "answers": {"floor": ["first"]}},
    {"name": "Yard", "answers": {"Floor": []}},
    {"name": "Stairs"},
]
GIVEN_BACK = [(40, {"Floor": ["First"]}), (None, {"Floor": []}), (None, {})]


def created(manager, **changes):
    activities = [{"name": "Reading"}, {"name": "Talking"}]
    body = {"title": "Library", "kind": "count", "activities": activities, "subjects": AREAS}
    return manager.http.post("/api/v1/studies", json=body | {"questions": [FLOOR, USING]} | changes)


def described(made):
    return [(one["capacity"], one["answers"]) for one in made["subjects"]]


def test_what_cannot_be_stored_is_refused_with_the_cause(calculator):
    for changes, cause in (
        ({"answers": {"Floor": ["Roof"]}}, "Hall: “Roof” is not a choice"),
        ({"answers": {"Floor": ["Ground", "First"]}}, "takes only one choice"),
        ({"answers": {"Using": ["Book"]}}, "no question “Using” that belongs to the subject"),
        ({"capacity": 0}, "capacity"),
    ):
        reply = created(calculator, subjects=[{"name": "Hall"} | changes])
        assert (reply.status_code, cause in reply.json()["detail"]) == (422, True)
    assert "count study has a capacity" in created(calculator, kind="observe").text
    assert calculator.http.get("/api/v1/studies").json() == []


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_copy_carries_the_kind_questions_answers_and_capacities(manager):
    made = created(manager).json()
    reply = manager.submit(f"/studies/{made['id']}/copy")
    twin = manager.study_at(reply.headers["HX-Redirect"]).made
    assert described(made) == described(twin) == GIVEN_BACK
    assert twin["kind"] == "count"
    assert [(one["any_of"], one["only_if"]) for one in twin["questions"]] == [
        (False, []),
        (True, ["Reading"]),
    ]


def test_a_backup_carries_questions_whose_ids_then_leap_and_deleting_removes_them(
    database_url, tmp_path
):
    with running_site(database_url, tmp_path) as site:
        admin = site.account("administrator", is_admin=True)
        kept = created(admin).json()
        backup = admin.get("/admin/backup").content
        lost = created(admin).json()["questions"][-1]
    restore(database_url, io.BytesIO(backup), overwrite=True)
    with running_site(database_url, tmp_path) as site:
        admin = site.account("another", is_admin=True)
        assert ApiStudy.existing(admin.http, kept["id"]).made == kept
        fresh = created(admin).json()
        assert fresh["questions"][0]["id"] > lost["id"] + 1000
        assert fresh["questions"][0]["choices"][0]["id"] > lost["choices"][0]["id"] + 1000
        for one in (kept, fresh):
            admin.submit(f"/studies/{one['id']}/delete", confirm="Library")
        with site.database.read() as connection:
            for table in (questions, choices):
                assert connection.scalar(select(func.count()).select_from(table)) == 0
