"""Steps that tests of count studies share."""

from uuid import uuid4

from tests.support.site import START, ApiStudy


def count_study(manager, areas=("Hall", "Yard", "Shed"), **details):
    return ApiStudy(manager.http, subjects=areas, kind="count", **details)


def empty(study, area, round_id, at=START, **more):
    visit = {"id": str(uuid4()), "round_id": round_id, "observed_at": at.isoformat()}
    return visit | {"subject_id": study.subjects.get(area)} | more


def send_visits(study, visits):
    if visits:
        response = study.http.post(f"{study.api}/visits", json={"visits": visits})
        assert {one["status"] for one in response.json()["results"]} == {"recorded"}


def walk(study, round_id, at, **people):
    """One round. An area that is left out is not visited."""
    study.send(
        [
            study.tap("Working", area, at, round_id=round_id)
            for area, n in people.items()
            for _ in range(n)
        ]
    )
    send_visits(study, [empty(study, area, round_id, at) for area, n in people.items() if not n])
