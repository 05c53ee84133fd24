from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest

from tests.support.site import START, ApiStudy


def statuses(results):
    return [one["status"] for one in results]


def test_a_resent_tap_counts_once(study):
    tap = study.tap("Working")
    assert statuses(study.send([tap, tap]) + study.send([tap])) == ["recorded", *["duplicate"] * 2]
    assert study.summary()["n"] == 1


def test_two_equal_observations_with_different_ids_count_twice(study):
    study.send([study.tap("Working", "Press", START), study.tap("Working", "Press", START)])
    assert study.counts() == {"Working": 2, "Waiting": 0}


def test_the_same_id_with_other_content_conflicts_and_changes_nothing(study):
    tap = study.tap("Working")
    study.send([tap])
    changes = [{"activity_id": study.activities["Waiting"]}, {"note": "x"}, {"rating": 90}]
    assert statuses(study.send([tap | change for change in changes])) == ["conflict"] * 3
    assert study.counts() == {"Working": 1, "Waiting": 0}


def test_the_same_instant_in_another_offset_is_the_same_content(study):
    tap = study.tap("Working", at=START)
    study.send([tap])
    assert statuses(study.send([tap | {"observed_at": "2026-03-02T09:00+01:00"}])) == ["duplicate"]


def test_an_item_that_cannot_be_taken_is_rejected_alone_with_its_reason(study, manager):
    other = ApiStudy(manager.http, subjects=["Theirs"])
    bad = {
        "activity does not belong": {"activity_id": other.activities["Working"]},
        "subject does not belong": {"subject_id": other.subjects["Theirs"]},
        "This activity": {"activity_id": 10**30},
        "future": {"observed_at": (datetime.now(UTC) + timedelta(days=2)).isoformat()},
        "before 1970": {"observed_at": "0001-01-01T00:00:00+14:00"},
        "control character": {"note": "a\0b"},
        "longer than 2,000": {"note": "x" * 2001},
        "from 1 to 300": {"rating": 0},
    }
    taps = [study.tap("Working") | change for change in bad.values()]
    *refused, good = study.send([*taps, study.tap("Waiting")])
    for reason, result in zip(bad, refused, strict=True):
        assert result["status"] == "rejected" and reason in result["reason"]
    assert good["status"] == "recorded"
    assert study.counts() == {"Working": 0, "Waiting": 1}


def test_a_malformed_or_oversized_batch_is_refused_whole(study):
    good = study.tap("Working")
    for batch, cause in (
        ([good, good | {"observed_at": "2026-03-02T08:00:00"}], "timezone"),
        ([good, good | {"id": "7"}], "UUID"),
        ([good] * 1001, "1000"),
    ):
        response = study.http.post(f"{study.api}/observations", json={"observations": batch})
        assert response.status_code == 422 and cause in response.json()["detail"]
    assert study.summary()["n"] == 0


def test_two_studies_can_use_the_same_ids(study, manager):
    other, ids = ApiStudy(manager.http), {"id": str(uuid4()), "round_id": str(uuid4())}
    for one in (study, other):
        assert statuses(one.send([one.tap("Working") | ids])) == ["recorded"]
    assert (study.summary()["n"], other.summary()["n"]) == (1, 1)


@pytest.mark.parametrize("arrival", [1, -1])
def test_of_two_looks_at_one_subject_in_a_round_the_earlier_counts(study, arrival):
    round_id = str(uuid4())
    looks = [study.tap(name, "Press", round_id=round_id) for name in ("Working", "Waiting")]
    for look in looks[::arrival]:
        study.send([look])
    assert study.counts() == {"Working": 1, "Waiting": 0}
    assert [row["status"] for row in study.rows("all-observations")] == ["counted", "second_look"]


@pytest.mark.parametrize(
    ("status", "decision", "n"), [("paused", "accept", 1), ("completed", "discard", 0)]
)
def test_what_arrives_after_the_study_stopped_is_held_for_the_manager(
    study, manager, status, decision, n
):
    study.set_status(status)
    (result,) = study.send([study.tap("Working")])
    assert result["held"] and study.summary()["n"] == 0
    assert "1 observation arrived while the study was not collecting" in manager.read(study.url)
    manager.submit(f"{study.url}/held", decision=decision)
    assert study.summary()["n"] == n
    assert "arrived while" not in manager.read(study.url)
