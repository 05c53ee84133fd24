"""What activities count as, and the hours that give them a worth."""

import pytest

ACTIVITIES = [
    {"name": "Running", "counts_as": "productive"},
    {"name": "Set-up", "counts_as": "lost"},
    {"name": "Other"},
]
HOURS = {
    "subjects_are": "machines",
    "weekly_hours": 800,
    "weeks_a_year": 46,
    "full_time_hours": 37.5,
    "hourly_rate": 85,
}


def create(manager, **fields):
    body = {"title": "Shop", "activities": ACTIVITIES} | fields
    return manager.http.post("/api/v1/studies", json=body)


def test_classes_and_hours_are_given_back(manager):
    study = manager.http.get(f"/api/v1/studies/{create(manager, **HOURS).json()['id']}").json()
    assert [one["counts_as"] for one in study["activities"]] == ["productive", "lost", None]
    assert {name: study[name] for name in HOURS} == HOURS


def test_a_study_needs_none_of_them(manager):
    study = create(manager).json()
    assert [study[name] for name in HOURS] == ["people", None, 48, 40, None]


@pytest.mark.parametrize(
    "wrong",
    [
        {"subjects_are": "robots"},
        {"weekly_hours": 0},
        {"weeks_a_year": 60},
        {"full_time_hours": 0},
        {"activities": [{"name": "A", "counts_as": "waste"}, {"name": "B"}]},
    ],
)
def test_impossible_values_are_refused(calculator, wrong):
    assert create(calculator, **wrong).status_code == 422
