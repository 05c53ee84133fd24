"""A study that stops on a last day. 2 January 2090 is a Monday."""

import math
import re
from datetime import UTC, datetime

import pytest
from scipy.stats import beta

from app import clock
from app.studies import events
from app.studies.period.last_day import complete_everywhere
from tests.support.site import PRECISION, ApiStudy, words
from tests.web.studies.test_setting_up import FORM

FORTNIGHT = FORM | {
    "timezone": "UTC",
    "pasted_activities": "Working\nWaiting",
    "pasted_subjects": "",
    "rounds_per_shift": "20",
    "verdict_on": "cautious",
    "stop": "last_day",
    "ends_on": "2090-01-13",
}
NIGHTS = {"shift.1.start": "22:00", "shift.1.end": "06:00", "shift.1.breaks": ""}
DETAILS = PRECISION | {"title": "Line 1", "timezone": "UTC"}


def january(day, hour=0, minute=0):
    return datetime(2090, 1, day, hour, minute, tzinfo=UTC)


def points(share, n):
    """Clopper-Pearson's half-width at 95%, rounded up as on screen."""
    x = share * n
    lower, upper = beta.ppf(0.025, x, n - x + 1), beta.ppf(0.975, x + 1, n - x)
    return f"±{math.ceil(1000 * max(upper - share, share - lower)) / 10}"


@pytest.fixture
def database_url(new_database_url):
    return new_database_url("sqlite", migrated=True)


@pytest.fixture
def move_to(monkeypatch):
    """Begins on the Sunday before. Ask for it before `manager`, whose session would be too old."""

    def move(*when):
        monkeypatch.setattr(clock, "now", lambda: january(*when))

    move(1)
    return move


def create(manager, **more):
    return manager.study_at(manager.submit("/studies", FORTNIGHT | more).headers["HX-Redirect"])


def shown(study):
    return study.http.get(study.api).json()


def days_drawn(study):
    return sorted({row["due_at"][:10] for row in study.rows("schedule")})


def log(site, study):
    with site.database.read() as connection:
        return [one.text for one in events.events_of(connection, study.id)]


def test_set_up_says_what_precision_the_days_give(calculator):
    # 200 rounds with a share of a fifth, or nine tenths of them at the worst share.
    worst = max(points(share / 100, 180) for share in range(40, 51))
    assert words(calculator.submit("/studies/new/cost", FORTNIGHT)) == (
        f"10 working days give each share to within {points(0.2, 200)} to {worst} points. "
        "About 180 to 200 observations. For ±5.0, plan more rounds or days."
    )


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"ends_on": ""}, "Choose the last day."),
        ({"ends_on": "2090-01-01"}, "2090 or later."),
        ({"ends_on": "2095-01-01"}, "2092 or earlier."),
        ({"first_day": "2090-01-07", "ends_on": "2090-01-08"}, "working"),
        ({"ends_on": "2090-01-04", "verdict_on": "typical"}, "at least 5 working days"),
        ({"kind": "count"}, "10 working days give"),
        ({"kind": "self_report", "roster": "A\nB"}, "About 140 to 200"),
        ({"stop": "precise"}, "15 to 25 working days"),
    ],
)
def test_set_up_answers_other_periods(calculator, more, said):
    assert said in words(calculator.submit("/studies/new/cost", FORTNIGHT | more))


def test_the_dashboard_counts_days_and_says_what_more_rounds_would_buy(move_to, manager):
    study = create(manager)
    assert "10 working days to come" in manager.read(study.url)
    move_to(6, 17)
    rounds = study.http.get(f"{study.api}/schedule").json()["rounds"][:100]
    taps = [
        study.tap("Working" if k % 5 else "Waiting", round_id=one["id"], observed_at=one["due_at"])
        for k, one in enumerate(rounds)
    ]
    study.send(taps)
    page = manager.read(study.url)
    assert "Day 5 of 10, until 13 January 2090. 100 observations." in page
    assert f"not on course: about {points(0.2, 200)} points by the last day" in page
    enough = next(one for one in range(20, 80) if points(0.2, 100 + 5 * one) <= "±5.0")
    assert f"{enough} rounds a shift in place of 20 would give about ±5.0" in page
    assert "Extend the schedule" not in page

    manager.submit(f"{study.url}/settings", DETAILS, ends_on="2090-01-27")
    page = manager.read(study.url)
    assert f"is on course: about {points(0.2, 400)} points" in page
    assert f"30 rounds a shift in place of 20 would give about {points(0.2, 550)}" in page


def test_it_completes_after_its_last_shift_and_taps_that_waited_still_count(move_to, site, manager):
    study = create(manager, **NIGHTS)
    tablet = site.observer(study)
    move_to(14, 5)
    complete_everywhere(site.database)
    assert "Day 10 of 10" in manager.read(study.url)
    move_to(14, 9)
    complete_everywhere(site.database)
    assert shown(study)["status"] == "completed"
    taps = study.tap("Working", at=january(14, 5, 50)), study.tap("Waiting", at=january(14, 8))
    tablet.deliver(*taps)
    assert study.counts() == {"Working": 1, "Waiting": 0}
    assert "1 observation arrived while the study was not collecting" in manager.read(study.url)


def test_taps_stay_held_if_the_study_was_paused_when_its_period_ended(move_to, site, manager):
    study = create(manager)
    study.set_status("paused")
    move_to(14, 1)
    complete_everywhere(site.database)
    assert shown(study)["status"] == "completed"
    assert study.send([study.tap("Working", at=january(13, 9))])[0]["held"]


def test_the_schedule_follows_a_changed_last_day_and_the_log_says_so(move_to, site, manager):
    study = create(manager)
    settings = f"{study.url}/settings"
    assert "in Settings" in manager.refusal(f"{study.url}/schedule/extend", last_day="2090-01-20")
    move_to(4, 18)
    assert "or later" in manager.refusal(settings, DETAILS, ends_on="2090-01-03")
    manager.submit(settings, DETAILS, ends_on="2090-01-04")
    assert days_drawn(study)[-1] == "2090-01-04"
    assert any(re.match("Moved the last day from .*13.* to .*4", one) for one in log(site, study))
    move_to(5, 1)
    complete_everywhere(site.database)
    manager.submit(settings, DETAILS, ends_on="2090-01-04")
    assert shown(study)["status"] == "completed"
    manager.submit(settings, DETAILS, ends_on="2090-01-06")
    assert (shown(study)["status"], len(days_drawn(study))) == ("collecting", 5)


def test_a_study_that_is_reopened_after_its_last_day_stays_open(site, manager):
    study = ApiStudy(manager.http, ends_on="2020-01-31")
    assert (study.made["ends_on"], study.made["status"]) == ("2020-01-31", "completed")
    study.set_status("collecting")
    complete_everywhere(site.database)
    assert (shown(study)["ends_on"], shown(study)["status"]) == (None, "collecting")


def test_a_copy_has_as_many_working_days(move_to, manager):
    study = create(manager)
    move_to(7, 12)
    url = manager.submit(f"{study.url}/copy").headers["HX-Redirect"]
    twin = manager.study_at(url.removesuffix("/settings"))
    assert (twin.made["ends_on"], len(days_drawn(twin))) == ("2090-01-20", 10)


@pytest.mark.parametrize("rule", ["adjusted", "cautious", "typical"])
def test_with_no_round_to_come_the_course_is_the_present_precision(move_to, manager, rule):
    study = create(manager, verdict_on=rule, pasted_subjects="A\nB\nC", rounds_per_shift="4")
    move_to(13, 15, 59)
    rounds = study.http.get(f"{study.api}/schedule").json()["rounds"]
    study.send(
        [
            study.tap(
                "Waiting" if k // 4 % 3 > place or k % 7 == 0 else "Working",
                name,
                round_id=one["id"],
                observed_at=one["due_at"],
            )
            for k, one in enumerate(rounds)
            for place, name in enumerate("ABC")
        ]
    )
    page = manager.read(study.url)
    now, then = (float(re.search(f"{lead} ±(\\S+)", page)[1]) for lead in ("n, at", "se: about"))
    # The adjusted limits' own allowance for few rounds is left out of the forecast.
    assert then == pytest.approx(now, abs=0.5 if rule == "adjusted" else 0.1)


@pytest.mark.parametrize(
    ("last_day", "when", "held"),
    [("13", (13, 17), False), ("15", (14, 9), False), ("13", (13, 15), True)],
)
def test_completing_by_hand_once_the_work_is_over_lets_waiting_taps_count(
    move_to, manager, last_day, when, held
):
    study = create(manager, ends_on=f"2090-01-{last_day}")
    move_to(*when)
    page = manager.read(study.url)
    assert ("The last working day is over" in page) != held
    assert held or "by the last day" not in page
    study.set_status("completed")
    assert bool(study.send([study.tap("Working", at=january(13, 9))])[0].get("held")) == held


def test_a_period_that_has_ended_is_not_called_unfinished(move_to, site, manager):
    study = create(manager)
    move_to(13, 12)
    study.send([study.tap("Working", at=january(13, 9))])
    assert "provisional" in manager.read(f"{study.url}/report")
    move_to(14, 1)
    complete_everywhere(site.database)
    assert "Completed as planned, with 1 observation." in manager.read(study.url)
    report = manager.read(f"{study.url}/report")
    assert "±5.0 points was not reached" in report and "provisional" not in report


def test_the_dashboard_says_if_the_schedule_ends_before_the_study(move_to, manager):
    study = create(manager)
    study.schedule(first_day="2090-01-02", last_day="2090-01-06", rounds_per_shift=4)
    page = manager.read(study.url)
    assert "No rounds are drawn after 6 January 2090" in page and "Change the last day" not in page


@pytest.mark.parametrize(
    ("now", "typed", "first", "last"),
    [((16, 7), "", 16, 27), ((16, 15), "", 17, 30), ((16, 15), "2090-01-18", 18, 31)],
)
def test_a_repeat_gets_as_many_whole_days_from_its_first(move_to, manager, now, typed, first, last):
    study = create(manager)
    move_to(*now)
    repeat, fields = f"{study.url}/repeat", {"series": "Quarters"}
    assert "or later" in manager.refusal(repeat, fields, first_day="2090-01-15")
    twin = manager.study_at(manager.submit(repeat, fields, first_day=typed).headers["HX-Redirect"])
    days = days_drawn(twin)
    assert (days[0], days[-1], len(days)) == (f"2090-01-{first}", f"2090-01-{last}", 10)
    assert len(twin.rows("schedule")) == 200
