"""The breakdown route, and the screen that shares its arithmetic."""

from datetime import timedelta
from uuid import uuid4

import pytest
from scipy.stats import binomtest

from tests.support.site import START, ApiStudy

MIDNIGHT = START - timedelta(hours=8)


def rows(study, **query):
    response = study.http.get(f"{study.api}/breakdown", params=query)
    assert response.status_code == 200, response.text
    return response.json()["rows"]


def work(study, *spans):
    shifts = [{"weekdays": [1, 2, 3, 4, 5], "start": a, "end": b} for a, b in spans]
    study.schedule(1, 8, shifts=shifts)


def walk(study, hours, waiting, subjects, in_round=True):
    at, key = MIDNIGHT + timedelta(hours=hours), str(uuid4()) if in_round else None
    names = ["Waiting"] * waiting + ["Working"] * (len(subjects) - waiting)
    study.send([study.tap(*look, at, round_id=key) for look in zip(names, subjects, strict=True)])


@pytest.fixture
def crew(manager):
    """Five people by day and five by night."""
    study = ApiStudy(manager.http, subjects=list("ABCDEFGHIJ"), hourly_rate=30)
    work(study, ("06:00", "14:00"), ("22:00", "06:00"))
    return study


def test_shares_have_plain_and_cautious_limits(study):
    study.record_rounds("Waiting", "Working", [0, 1, 7, 2, 9, 3, 0, 6, 1, 1], 10)
    for by, name in (("none", None), ("day", "2026-03-02"), ("observer", None)):
        (row,) = rows(study, by=by)
        one = row["shares"][1]
        assert (row["by"], row["n"]) == (name, 100)
        assert (one["name"], one["count"], one["share"]) == ("Waiting", 30, 0.3)
        assert (one["lower"], one["upper"]) == pytest.approx(binomtest(30, 100).proportion_ci())
        assert one["cautious"] == pytest.approx({"lower": 0.121181, "upper": 0.572664}, abs=1e-6)


def test_groups_and_activities_divide_and_filter(manager):
    groups = {"Making": "", "Waiting": "Lost", "Searching": "Lost"}
    study = ApiStudy(manager.http, [{"name": a, "group": g} for a, g in groups.items()])
    assert rows(study, by="day") == [] and rows(study)[0]["shares"][0]["share"] is None
    study.record(Making=4, Waiting=3, Searching=2)

    def counts(**query):
        return [[one["count"] for one in row["shares"]] for row in rows(study, **query)]

    assert counts(of="group") == [[5, 4]]
    assert [(row["by"], row["n"]) for row in rows(study, by="activity")][1] == ("Waiting", 3)
    assert counts(by="hour", activity_id=study.activities["Waiting"]) == [[0, 3, 0]]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"of": "7"}, "no question"),
        ({"by": "7"}, "no question"),
        ({"choice_id": "7"}, "no questions"),
        ({"by": "week"}, "must be one of"),
        ({"activity_id": "999"}, "no activity"),
        ({"by": "subject"}, "anonymous"),
        ({"by": "observer"}, "anonymous"),
    ],
)
def test_a_refusal_names_its_cause(manager, query, cause):
    study = ApiStudy(manager.http, anonymous=True)
    response = manager.http.get(f"{study.api}/breakdown", params=query)
    assert response.status_code == 422 and cause in response.json()["detail"]


def test_a_night_belongs_to_the_day_on_which_it_starts(crew, manager):
    for hours in (23, 27):
        walk(crew, hours, 1, "FGHIJ")
    assert [(row["by"], row["n"]) for row in rows(crew, by="day")] == [("2026-03-02", 10)]
    assert "of 10 observations" in manager.read(f"{crew.url}/time", last_day="2026-03-02")
    assert "Too early to say" in manager.read(f"{crew.url}/trust")


@pytest.mark.parametrize("in_round", [True, False])
def test_ten_people_over_two_shifts_work_400_hours(crew, manager, in_round):
    for hours in (7, 9, 11):
        walk(crew, hours, 1, "ABCDE", in_round)
    assert "no observation here: 22:00–06:00" in manager.read(f"{crew.url}/time")
    walk(crew, 23, 1, "FGHIJ", in_round)
    said = manager.read(f"{crew.url}/time")
    assert "320 of 400 hours a week" in said and "9,600" in said
    assert ("name no rounds" in said) != in_round and "more densely" in said
    for filters, hours in (
        ({"shift": "22:00–06:00"}, 200),
        ({"subject": crew.subjects["F"]}, 40),
        ({"hour": 23}, 25),
        ({"last_day": "2026-03-02"}, 400),
        ({"hours": 123}, 123),
    ):
        assert f" of {hours} hours a week" in manager.read(f"{crew.url}/time", **filters)


def test_hours_are_asked_for_where_they_cannot_be_known(crew, study, manager):
    study.record(Working=3)
    assert "has no working time" in manager.read(f"{study.url}/time")
    for hours in (7, 23):
        walk(crew, hours, 1, [None] * 5, in_round=False)
    said = manager.read(f"{crew.url}/time")
    assert "how many people work in each shift" in said and "Hours a week" not in said


def test_a_typical_week_has_the_dashboards_share_and_limits(manager):
    study = ApiStudy(manager.http, verdict_on="typical")
    work(study, ("08:00", "16:00"), ("16:00", "20:00"))
    for day, counts in enumerate(["2145", "3234", "0123", "4566", "1143"]):
        for hour, count in zip((9, 13, 17, 19), counts, strict=True):
            walk(study, 24 * day + hour, int(count), [None] * 10)
    # 0.266667 (0.107156, 0.488194) of 600 person-hours.
    said = manager.read(f"{study.url}/time")
    assert "Waiting 60 26.7% 10.7% to 48.9% 160.0 64.2 to 293.0" in said
    assert "in a typical week" in manager.get(f"{study.url}/pareto.svg").text
    one = rows(study)[0]["shares"][1]
    assert (one["share"], *one["cautious"].values()) == pytest.approx(
        (0.3, 0.214355, 0.429627), abs=1e-6
    )


def test_named_days_come_in_the_order_of_their_numbers(manager):
    study = ApiStudy(manager.http)
    lines = [f"{day},{name}" for day in (10, 2, 1) for name in ("Working", "Waiting")]
    manager.import_file("\n".join(["day,activity", *lines]).encode(), study, day_column="=day")
    assert [row["by"] for row in rows(study, by="day")] == ["1", "2", "10"]
    assert "Day 10" in manager.read(f"{study.url}/time", by="day")
    assert "None of the 3 days stands out" in manager.read(f"{study.url}/trust")
    assert "Day 10" in manager.get(f"{study.url}/stability.svg", what="activity:waiting").text


def test_a_tap_in_one_part_moves_the_shown_limits_of_the_others(manager):
    """The values are those of section 12's worked case, and names stay text."""
    names = ["100%b", '"limits":{"lower":0,"upper":0}', "C %s\u2028"]
    study = ApiStudy(manager.http, names, list("ABCDEFGHIJ"))
    firsts, seconds = (2, 3, 1, 4, 6, 7, 5, 8, 6, 5, 7, 9), (5, 6, 4, 4, 3, 2, 2, 1, 4, 1, 3, 1)
    first_days = []
    for number, (a, b) in enumerate(zip(firsts, seconds, strict=True)):
        at, key = START + timedelta(days=number // 4, minutes=number), str(uuid4())
        seen = [*study.activities][:1] * a + [*study.activities][1:2] * b
        seen += [*study.activities][2:] * (10 - a - b)
        looks = zip(seen, study.subjects, strict=True)
        study.send([study.tap(*look, at, round_id=key) for look in looks])
        first_days.append(rows(study, by="day")[0]["shares"])
    before, after = first_days[-2:]
    assert [one["name"] for one in after] == list(study.activities)
    assert [end for one in after for end in one["limits"].values()] == pytest.approx(
        [0.076738, 0.513806, 0.262146, 0.694737, 0.105691, 0.510679], abs=1e-6
    )
    assert before[0]["limits"] != after[0]["limits"]
    assert [one | {"limits": 0} for one in before] == [one | {"limits": 0} for one in after]
