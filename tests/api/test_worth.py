"""Hours, money, what-if and the allowance, through the API and on screen."""

import math
import re
from datetime import timedelta
from urllib.parse import urlencode
from uuid import uuid4

import numpy as np
import pytest
from scipy import stats

from tests.support import counts
from tests.support.site import START, ApiStudy

MIDNIGHT = START - timedelta(hours=8)
CLASSED = [
    {"name": name, "counts_as": kind}
    for name, kind in (("Running", "productive"), ("Set-up", "lost"), ("Waiting", "lost"))
]
GRADE = {"name": "Grade", "choices": [{"name": "Nurse"}, {"name": "Aide"}]}


def get(study, tail, **query):
    response = study.http.get(f"{study.api}/{tail}", params=query)
    assert response.status_code == 200, response.text
    return response.json()


def worth(study):
    return {one["name"]: one for one in get(study, "worth")["activities"]}


def on_mondays(study, *spans):
    study.schedule(1, 8, shifts=[{"weekdays": [1], "start": a, "end": b} for a, b in spans])


def answered(study, activity, choice, times):
    (asked,) = study.made["questions"]
    ids = [one["id"] for one in asked["choices"] if one["name"] == choice]
    answers = [{"question_id": asked["id"], "choice_ids": ids}] if choice else []
    study.send([study.tap(activity, answers=answers) for _ in range(times)])


@pytest.fixture
def shop(manager):
    """A tenth of the worked example's looks, in nearly its proportions."""
    study = ApiStudy(manager.http, CLASSED, weekly_hours=813, hourly_rate=85, currency="EUR")
    study.record(Running=77, Waiting=31, **{"Set-up": 53})
    return study


def two_shifts(manager, **details):
    """Five people wait 10% of a shift of 12 hours, and 50% of one of 4."""
    study = ApiStudy(manager.http, subjects="ABCDE", **details)
    on_mondays(study, ("06:00", "18:00"), ("18:00", "22:00"))
    taps = []
    for hour, waiting in ((7, [0, 1] * 10), (19, [2, 3] * 10)):
        for minute, count in enumerate(waiting):
            at, key = MIDNIGHT + timedelta(hours=hour, minutes=minute), str(uuid4())
            names = ["Waiting"] * count + ["Working"] * (5 - count)
            taps += [study.tap(*one, at, round_id=key) for one in zip(names, "ABCDE", strict=True)]
    study.send(taps)
    return study


@pytest.mark.parametrize("rule", ["adjusted", "cautious", "typical"])
def test_a_shift_counts_by_its_hours_under_every_rule(manager, rule):
    study = two_shifts(manager, verdict_on=rule)
    waiting = worth(study)["Waiting"]
    assert (get(study, "worth")["weekly_hours"], waiting["hours"]) == pytest.approx((80, 16))
    assert 8 < waiting["lower"] < 16 < waiting["upper"] < 30 and waiting["cost_a_year"] is None
    assert re.search(r"Waiting 60 30.0% \S+ to \S+ 16.0 ", manager.read(f"{study.url}/time"))


def test_a_part_has_its_portion_of_the_typed_hours(manager):
    study = two_shifts(manager, weekly_hours=160)
    assert worth(study)["Waiting"]["hours"] == pytest.approx(32)
    # A waits half of 12 hours and all of 4, and the typed hours are twice the derived.
    said = manager.read(f"{study.url}/time", subject=study.subjects["A"])
    assert re.search(r"Waiting 30 75.0% \S+ to \S+ 20.0 ", said) and "32 of the 160 hours" in said
    assert "40 of the 160 hours" in manager.read(f"{study.url}/time", shift="18:00–22:00")
    assert "160 hours a week that you typed" in manager.read(f"{study.url}/report")


def test_without_a_working_time_a_part_goes_by_its_looks(manager):
    study = ApiStudy(manager.http, subjects="AB", weekly_hours=80)
    study.send([study.tap("Working", name) for name in "AAAB"])
    assert "20 of the 80 hours" in manager.read(f"{study.url}/time", subject=study.subjects["B"])


def test_halving_the_set_up_gives_the_worked_values(manager):
    study = ApiStudy(manager.http, CLASSED, weekly_hours=800, hourly_rate=85)
    manager.import_file(b"activity,count\nRunning,770\nSet-up,327\nWaiting,503", study)
    found = get(study, "worth", cut=f"{study.activities['Set-up']}:0.5")
    names = "hours", "full_time", "cost_a_year", "productive", "productive_at_most", "output"
    assert [found["freed"][name] for name in names] == pytest.approx(
        [81.75, 2.04375, 333_540, 0.536025, 0.583438, 0.113818], abs=1e-6
    )
    lower, upper = stats.binomtest(327, 1600).proportion_ci()
    set_up = found["activities"][1]
    assert (set_up["lower"], set_up["upper"]) == pytest.approx((800 * lower, 800 * upper))
    assert found["freed"]["upper"] == pytest.approx(400 * upper)
    assert "freed" not in get(study, "worth")
    said = manager.read(f"{study.url}/worth", **{f"cut.{set_up['id']}": "50"})
    assert "81.75 hours a week" in said and "333,540 a year" in said and "not cash saved" in said


def test_a_sentence_multiplies_out_as_printed(shop, manager):
    ids = shop.activities
    for cuts in ({}, {ids["Waiting"]: "33"}, {ids["Waiting"]: "12.5", ids["Set-up"]: "100"}):
        said = manager.read(f"{shop.url}/worth", **{f"cut.{k}": v for k, v in cuts.items()})
        found = re.search(r"free (\S+) hours .*? At €(\S+) an hour for (\S+) .*? €(\S+) a", said)
        hours, rate, weeks, money = (float(one.replace(",", "")) for one in found.groups())
        assert abs(hours * rate * weeks - money) <= 0.5
    assert "Halving “Set-up”" in manager.read(f"{shop.url}/worth")


def test_cutting_everything_gives_no_output(shop):
    freed = get(shop, "worth", cut=[f"{key}:1" for key in shop.activities.values()])["freed"]
    assert (freed["hours"], freed["output"]) == (pytest.approx(813), None)


@pytest.mark.parametrize(
    "cuts", [["x"], ["{}:1.5"], ["{}:-1"], ["{}:nan"], ["999:1"], ["{}:1"] * 2]
)
def test_a_bad_cut_is_refused(study, cuts):
    cuts = [one.format(study.activities["Waiting"]) for one in cuts]
    response = study.http.get(f"{study.api}/worth", params={"cut": cuts})
    assert (response.status_code, response.json()["field"]) == (422, "cut")


def test_hours_that_are_not_known_are_null(study, manager):
    cut = f"{study.activities['Waiting']}:0.5"
    assert get(study, "worth", cut=cut)["freed"]["hours"] is None
    study.record(Working=6, Waiting=4)
    found = get(study, "worth", cut=cut)
    assert (found["weekly_hours"], found["freed"]["output"]) == (None, pytest.approx(0.25))
    assert "has no working time" in manager.read(f"{study.url}/worth")


def test_the_unanswered_are_like_the_answered_up_to_a_fifth(manager):
    study = ApiStudy(manager.http, questions=[GRADE | {"only_if": ["Waiting"]}], weekly_hours=200)
    for look in (("Working", None, 50), ("Waiting", "Nurse", 30), ("Waiting", "Aide", 10)):
        answered(study, *look)
    answered(study, "Waiting", None, 10)
    # Three quarters of the 100 hours of waiting.
    url, nurse = f"{study.url}/time", study.made["questions"][0]["choices"][0]["id"]
    assert re.search(r"Nurse 30 75.0% \S+ to \S+ 75.0 ", said := manager.read(url))
    assert "take 10 unanswered observations" in said
    assert "75 of 200 hours" in manager.read(url, choice=nurse)
    answered(study, "Waiting", None, 1)
    for said in (manager.read(url), manager.read(url, choice=nurse)):
        assert "more than a fifth" in said


def test_a_rate_can_differ_by_a_choice_and_goes_to_a_copy(manager):
    study = ApiStudy(manager.http, questions=[GRADE], weekly_hours=100, weeks_a_year=50)
    for look in (("Working", "Aide", 5), ("Waiting", "Nurse", 3), ("Waiting", "Aide", 1)):
        answered(study, *look)
    answered(study, "Waiting", None, 1)
    (asked,) = study.made["questions"]
    nurse, aide = (f"rate.{one['id']}" for one in asked["choices"])
    form = {"rates_by": asked["id"], nurse: "40"}
    assert "Type a rate for “Aide”" in manager.refusal(f"{study.url}/worth", form)
    manager.submit(f"{study.url}/worth", form | {aide: "", "hourly_rate": "20"})
    costs = [one["cost_a_year"] for one in worth(study).values()]
    assert costs == pytest.approx([50 * 20 * 50, 50 * (3 * 40 + 20) / 4 * 50])
    assert "differs by “Grade”" in manager.read(f"{study.url}/worth")
    manager.submit(f"{study.url}/copy")
    copied = ApiStudy.existing(manager.http, study.id + 1).made
    assert [one["hourly_rate"] for one in copied["questions"][0]["choices"]] == [40, None]
    assert (copied["weekly_hours"], copied["weeks_a_year"]) == (100, 50)
    manager.submit(f"{study.url}/worth", rates_by="")
    assert worth(study)["Waiting"]["cost_a_year"] == pytest.approx(50 * 20 * 50)


def test_a_head_counts_error_is_added_in_quadrature(manager):
    study, people = counts.count_study(manager, ["Hall"]), [7, 2, 12, 5, 9, 3, 8, 10, 4, 6]
    on_mondays(study, ("06:00", "16:00"))
    for at, n in enumerate(people):
        counts.walk(study, str(uuid4()), START + timedelta(minutes=at), Hall=n)
    error = stats.t.ppf(0.975, 9) * stats.sem(people) / np.mean(people)
    working = worth(study)["Working"]
    assert (working["hours"], working["upper"]) == pytest.approx((66, 66 * (1 + error)))
    assert working["lower"] < 66 * (1 - error)


@pytest.fixture
def delays(manager):
    study = ApiStudy(manager.http, ["Work", "Rest", "Other"])
    manager.import_file(b"activity,count\nWork,255\nRest,45\nOther,60", study)
    return study


def test_the_allowance_has_the_worked_values(delays, manager):
    work, rest, _other = delays.activities.values()
    found = get(delays, "allowance", work=work, allowed=rest)
    assert [*found["of_day"].values(), *found["on_work"].values()] == pytest.approx(
        [0.15, 0.111563, 0.195516, 0.176471, 0.125572, 0.243033], abs=1e-6
    )
    said = manager.read(f"{delays.url}/allowance", work=work, allowed=rest)
    assert "15.0% of the working day" in said and "Left out 60 observations" in said
    for ticks in ({"work": work}, {"work": work, "allowed": work}, {"work": 999, "allowed": rest}):
        assert delays.http.get(f"{delays.api}/allowance", params=ticks).status_code == 422


@pytest.mark.parametrize("rule", ["adjusted", "cautious"])
def test_the_allowance_has_the_limits_of_a_study_of_only_those_activities(manager, rule):
    whole, cut_down = (
        ApiStudy(manager.http, ["Work", "Rest", "Other"], verdict_on=rule) for _ in range(2)
    )
    for work, rest, other in [(5, 0, 1), (2, 3, 1), (0, 0, 6), (4, 1, 1), (1, 4, 1), (6, 0, 0)]:
        for study, others in ((whole, other), (cut_down, 0)):
            names, key = ["Work"] * work + ["Rest"] * rest + ["Other"] * others, str(uuid4())
            study.send([study.tap(name, round_id=key) for name in names])
    ids = whole.activities
    found = get(whole, "allowance", work=ids["Work"], allowed=ids["Rest"])["of_day"]
    expected = cut_down.summary()["activities"][1][rule]
    assert (found["lower"], found["upper"]) == pytest.approx((expected["lower"], expected["upper"]))


def test_the_standard_time_takes_the_measured_allowance(delays, manager):
    work, rest, _other = delays.activities.values()
    form = {"activity_ids": work, "allowed_ids": rest, "hours": "36", "units": "100"}
    manager.submit(f"{delays.url}/standard-time", form)
    # 2,160 minutes × 255/360 ÷ 100 units ÷ (1 − 0.15)
    lower = math.floor(2160 * stats.binomtest(300, 360).proportion_ci().low) / 100
    for tail in ("standard-time", "report"):
        said = manager.read(f"{delays.url}/{tail}").replace(" ,", ",")
        assert f"18.00 minutes a unit, between {lower}" in said and "17.6% (12.5% to" in said


@pytest.fixture
def ward(manager):
    """Anonymous. The one trainee is pooled with the four aides, and those five do the waiting."""
    roles = {"name": "Role", "choices": [{"name": one} for one in ("Nurse", "Aide", "Trainee")]}
    study = ApiStudy(
        manager.http, CLASSED, "ABCDEFGHIJ", questions=[roles], anonymous=True, weekly_hours=400
    )
    (asked,) = study.made["questions"]
    ids = [one["id"] for one in asked["choices"]]
    for hour in range(12):
        at, key = START + timedelta(hours=hour), str(uuid4())
        study.send(
            [
                study.tap(
                    "Waiting" if role else "Running",
                    who,
                    at,
                    round_id=key,
                    answers=[{"question_id": asked["id"], "choice_ids": [ids[role]]}],
                )
                for who, role in zip("ABCDEFGHIJ", [0] * 5 + [1] * 4 + [2], strict=True)
            ]
        )
    rates = {f"rate.{key}": rate for key, rate in zip(ids, (60, 30, 15), strict=True)}
    manager.submit(f"{study.url}/worth", rates, rates_by=asked["id"], weekly_hours="400")
    return study


def test_withheld_roles_are_priced_at_their_own_mean_rate(ward, manager):
    costs = {name: one["cost_a_year"] for name, one in worth(ward).items()}
    assert costs["Running"] == pytest.approx(200 * 60 * 48)
    assert costs["Waiting"] == pytest.approx((160 * 30 + 40 * 15) * 48)
    page = manager.read(f"{ward.url}/time")
    assert re.search(r"Aide 48 .*? 160\.0 .*? 4,800 .*Trainee 12 .*? 40\.0 .*? 600 ", page)
    assert "Withheld answers share one mean rate" in manager.read(f"{ward.url}/worth")


def test_voiding_a_look_does_not_let_the_mean_rate_tell_its_role(ward, manager):
    row = next(one for one in ward.rows() if one["activity"] == "Waiting")
    manager.submit(f"{ward.url}/observations/{row['id']}/status", change="void", reason="A slip")
    waiting = worth(ward)["Waiting"]
    assert waiting["cost_a_year"] == pytest.approx(waiting["hours"] * (30 + 15) / 2 * 48)


def test_a_choice_that_is_shown_can_be_a_filter_beside_withheld_ones(ward):
    nurse = ward.made["questions"][0]["choices"][0]["id"]
    assert get(ward, "breakdown", choice_id=nurse)["rows"][0]["n"] == 60


def test_two_cuts_that_a_merge_has_joined_are_not_taken_as_one(shop, manager):
    first, second = shop.activities["Set-up"], shop.activities["Waiting"]
    cuts = {f"cut.{first}": "50", f"cut.{second}": "20"}
    manager.submit(f"{shop.url}/report/add/what_if?{urlencode(cuts)}")
    merge = {"list": "activities", "merge": first, "into": second, "move_figures": "yes"}
    manager.submit(f"{shop.url}/settings/merge", merge)
    for page in (manager.get(f"{shop.url}/report"), manager.get(f"{shop.url}/worth", **cuts)):
        assert "were merged into “Waiting”" in page.text and "by 20%" not in page.text


def test_no_output_is_promised_where_nothing_is_productive(manager, shop):
    idle = ApiStudy(manager.http, CLASSED, weekly_hours=40)
    idle.record(Waiting=60)
    page = manager.read(f"{idle.url}/worth")
    assert "output rises" not in page and "the share would be 50.0%" in page
    page = manager.read(f"{shop.url}/worth", **{f"cut.{shop.activities['Running']}": "50"})
    assert "productive share goes" not in page


def test_page_one_lists_no_activity_that_was_never_seen(manager):
    for details in ({}, {"weekly_hours": 40}):
        study = ApiStudy(manager.http, CLASSED, **details)
        study.record(Running=20)
        largest = manager.read(f"{study.url}/report").partition("The largest activities")[2]
        assert "Waiting" not in largest.partition("How sure")[0]
