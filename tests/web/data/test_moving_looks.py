"""Corrections of a look's subject, date and time."""

from datetime import datetime, timedelta

import pytest

from app.observations import counting
from app.studies.storage import load
from tests.support.forms import Forms
from tests.support.site import ApiStudy


def observe(study, due, **activities):
    key, at = due
    taps = [study.tap(name, subject, at, round_id=key) for subject, name in activities.items()]
    study.send(taps)
    return taps


def form(manager, study, tap, **changes):
    page = manager.get(f"{study.url}/observations/{tap['id']}").text
    url, fields = next(one[1:] for one in Forms(page).forms if "activity_id" in one[2])
    return url, fields | {"reason": "Slip"} | changes


def at(moment):
    return {"day": str(moment.date()), "time": f"{moment:%H:%M}"}


def seen(study):
    return {(row["subject"], row["activity"]) for row in study.rows()}


@pytest.mark.parametrize(
    ("choice", "left"),
    [
        ("swap", {("Press", "Working"), ("Lathe", "Waiting")}),
        ("replace", {("Lathe", "Waiting")}),
    ],
)
def test_a_look_moved_onto_another_is_swapped_or_replaces_it(study, manager, choice, left):
    _, tap = observe(study, study.schedule(-3, -2)[0], Lathe="Working", Press="Waiting")
    url, fields = form(manager, study, tap, subject_id=study.subjects["Lathe"])
    asked = manager.post(url, fields).json()
    assert "“Lathe” already has an observation in that round: “Working”" in asked["detail"]
    assert list(dict(asked["choices"])) == ["swap", "replace"]
    assert study.rows("corrections") == []
    manager.submit(url, fields, other_look=choice)
    assert (seen(study), study.summary()["n"]) == (left, len(left))
    assert len(study.rows("corrections")) == 2


def test_restoring_a_look_asks_before_it_puts_another_out(study, manager):
    due = study.schedule(-3, -2)[0]
    url = f"{study.url}/observations/{observe(study, due, Press='Working')[0]['id']}/status"
    manager.submit(url, change="void", reason="Slip")
    observe(study, due, Press="Waiting")
    assert "Only one can count" in manager.refusal(url, change="restore", reason="No slip")
    manager.submit(url, change="restore", reason="No slip", other_look="replace")
    assert seen(study) == {("Press", "Working")}


def test_a_corrected_time_moves_the_look_to_the_round_of_that_time(site, study, manager):
    rounds = study.schedule(-3, -2)
    tap, _ = observe(study, rounds[0], Press="Waiting", Lathe="Working")
    observe(study, rounds[14], Press="Working")
    assert "Nothing was changed" in manager.refusal(*form(manager, study, tap))
    onto_another = form(manager, study, tap, **at(rounds[14][1]))
    assert list(dict(manager.post(*onto_another).json()["choices"])) == ["replace"]
    manager.submit(*form(manager, study, tap, **at(rounds[13][1])))
    assert "Someone else changed" in manager.refusal(*onto_another)
    moved = study.rows()[1]
    assert (moved["id"], moved["round_id"]) == (tap["id"], rounds[13][0])
    assert datetime.fromisoformat(moved["observed_at"]) == rounds[13][1]
    by_day = study.http.get(f"{study.api}/breakdown", params={"by": "day"}).json()["rows"]
    assert [row["n"] for row in by_day] == [1, 2]
    assert f"{rounds[0][1]:%H:%M} → " in study.rows("corrections")[0]["change"]
    assert study.send([tap])[0]["status"] == "duplicate"

    manager.submit(*form(manager, study, tap, **at(rounds[13][1] + timedelta(minutes=9))))
    assert "Scheduled, late" in manager.read(onto_another[0])
    manager.submit(*form(manager, study, tap, day="2026-03-02"))
    assert "Unscheduled" in manager.read(onto_another[0])
    assert "not come yet" in manager.refusal(*form(manager, study, tap, day="2090-01-01"))
    with site.database.read() as connection:
        stored = load(connection, study.id)
        assert stored.totals.rounds == counting.count(connection, stored).rounds == 3


def test_a_look_with_only_a_date_gets_another_date(study, manager):
    manager.import_file(b"date,activity\n2026-03-02,Working\n2026-03-03,Waiting", study)
    manager.submit(*form(manager, study, study.rows()[0], day="2026-03-04"))
    assert [row["observed_at"] for row in study.rows()] == ["2026-03-03", "2026-03-04"]


def test_an_anonymous_study_keeps_its_times(manager):
    study = ApiStudy(manager.http, anonymous=True)
    url, fields = form(manager, study, study.record(Working=1)[0])
    assert "time" not in fields
    bare = {"activity_id": fields["activity_id"], "reason": "Slip"}
    assert "cannot be corrected" in manager.refusal(url, bare, day="2026-03-01", time="09:00")
