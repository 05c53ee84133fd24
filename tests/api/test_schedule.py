from datetime import UTC, datetime, timedelta

from tests.support.site import ApiStudy


def split(rounds):
    """Rounds near this moment are left out: one may come due while the test runs."""
    now, margin = datetime.now(UTC), timedelta(minutes=15)
    return [r for r in rounds if r[1] < now - margin], [r for r in rounds if r[1] > now + margin]


def test_the_same_seed_gives_the_same_moments(manager):
    first, second = (ApiStudy(manager.http).schedule(1, 3, seed=7) for _ in range(2))
    assert len(first) == 36
    assert [at for _, at in first] == [at for _, at in second]


def test_a_redraw_changes_only_the_future(study):
    before = study.schedule(seed=1)
    past, future = split(before)
    after = study.schedule(seed=2)
    assert after[: len(past)] == past
    assert not set(future) & set(after)


def test_an_extension_keeps_the_rounds_that_tablets_hold(study, manager):
    before = study.schedule(1, 2)
    manager.submit(f"{study.url}/schedule/extend", last_day=before[-1][1].date() + timedelta(2))
    after = study.http.get(f"{study.api}/schedule").json()
    assert [one["id"] for one in after["rounds"]][:24] == [key for key, _ in before]
    assert (len(after["rounds"]), after["seed"]) == (48, 1)


def test_a_night_shift_follows_the_clock_change(manager):
    shifts = [{"weekdays": [6], "start": "22:00", "end": "06:00"}]
    for day, start, hours in (("2026-03-28", 21, 7), ("2026-10-24", 20, 9)):
        study = ApiStudy(manager.http, timezone="Europe/Berlin")
        rounds = study.schedule(first_day=day, last_day=day, shifts=shifts, rounds_per_shift=hours)
        assert [at.astimezone(UTC).hour for _, at in rounds] == [
            (start + k) % 24 for k in range(hours)
        ]


def test_an_impossible_schedule_is_refused_and_the_old_one_stays(study):
    before = study.schedule(1, 1)
    plan = {
        "method": "random",
        "first_day": "2030-01-07",
        "last_day": "2030-01-07",
        "rounds_per_shift": 20,
        "min_gap_minutes": 30,
        "shifts": [{"weekdays": [1], "start": "08:00", "end": "12:00"}],
    }
    response = study.http.put(f"{study.api}/schedule", json=plan)
    assert response.status_code == 422 and "not fit" in response.json()["detail"]
    assert len(study.http.get(f"{study.api}/schedule").json()["rounds"]) == len(before)


def test_a_round_is_done_late_or_missed_and_stops_being_missed_when_its_taps_come(study):
    (a, a_due), (b, b_due), *_ = study.schedule(-2, -2)
    assert {row["outcome"] for row in study.rows("schedule")} == {"missed"}
    study.send([study.tap("Working", at=a_due + timedelta(minutes=5), round_id=a)])
    study.send([study.tap("Working", at=b_due + timedelta(minutes=5, seconds=1), round_id=b)])
    assert [row["outcome"] for row in study.rows("schedule")[:3]] == ["done", "late", "missed"]
    assert [row["late"] for row in study.rows()] == ["FALSE", "TRUE"]
    assert study.summary()["n"] == 2


def test_rounds_of_a_paused_study_are_cancelled_until_it_resumes(study):
    study.schedule(2, 2)
    for status, outcome in (("paused", "cancelled"), ("collecting", "upcoming")):
        study.set_status(status)
        assert {row["outcome"] for row in study.rows("schedule")} == {outcome}
