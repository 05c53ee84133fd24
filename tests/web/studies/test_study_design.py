"""What a study speaks for, what it costs, its rounds by length, its currency, and the demo."""

import re
from collections import Counter
from datetime import datetime

import pytest

from app import clock
from tests.support.site import PRECISION, ApiStudy, words
from tests.web.studies.test_setting_up import FORM

CREW = FORM | {"pasted_subjects": "\n".join(map(str, range(40))), "verdict_on": "cautious"}
SHORT_SHIFT = {"shift.2.weekdays": [6], "shift.2.start": "08:00", "shift.2.end": "10:30"}
DETAILS = PRECISION | {"title": "Line 1"}


@pytest.fixture
def database_url(new_database_url):
    return new_database_url("sqlite", migrated=True)


def create(manager, form):
    return manager.study_at(manager.submit("/studies", form).headers["HX-Redirect"])


def cost_of(manager, form):
    said = words(manager.submit("/studies/new/cost", form))
    found = re.match(r"About (\S+) to (\S+) observations; (\d+) to (\d+) working days", said)
    return [int(number.replace(",", "")) for number in found.groups()]


def ticked(page, name):
    return re.findall(rf'name="{name}" value="(\w+)" checked', page.text)


def test_new_study_offers_the_days_observed_first(manager):
    assert ticked(manager.get("/studies/new"), "verdict_on") == ["cautious"]


@pytest.mark.parametrize(("sent", "rule"), [("", "adjusted"), ("typical", "typical")])
def test_a_form_gets_the_rule_that_it_names(manager, sent, rule):
    assert create(manager, FORM | {"verdict_on": sent}).made["verdict_on"] == rule


@pytest.mark.parametrize("rule", ["cautious", "typical"])
@pytest.mark.parametrize("more", [{}, {"pasted_subjects": "", "rounds_per_shift": "200"}])
def test_the_dashboard_starts_inside_the_range_and_the_schedule_reaches_its_end(
    manager, rule, more
):
    form = CREW | {"verdict_on": rule} | more
    fewest, most, soonest, latest = cost_of(manager, form)
    study = create(manager, form)
    assert fewest <= study.summary()["required_n"] <= most
    assert len({row["due_at"][:10] for row in study.rows("schedule")}) >= latest
    assert soonest >= (5 if rule == "typical" else 1)


def test_a_study_cannot_end_before_its_saturday_shift(calculator):
    # Monday to Friday alone hold 150 rounds, and the easy case needs about 50.
    assert "; 6 " in words(calculator.submit("/studies/new/cost", CREW | SHORT_SHIFT))


def test_a_range_may_end_beyond_the_longest_schedule(calculator):
    form = CREW | {"verdict_on": "typical", "half_width": "0.4%"}
    assert "to over two years" in words(calculator.submit("/studies/new/cost", form))


def test_rounds_too_close_to_walk_are_warned_of_on_both_screens(manager):
    warning = "40 subjects take about 10 minutes. Set the minimum time"
    assert warning in words(manager.submit("/studies/new/cost", CREW))
    url = f"{create(manager, CREW).url}/schedule"
    assert warning in manager.read(url)
    assert "at most 45 rounds" in words(manager.submit(f"{url}/notes", CREW, rounds_per_shift=60))
    assert not words(manager.submit(f"{url}/notes", CREW, min_gap_minutes=10))


def test_the_schedule_keeps_its_choice_of_drawing_by_length(manager):
    form = CREW | SHORT_SHIFT
    study = create(manager, form | {"by_length": "true"})
    url = f"{study.url}/schedule"

    def on_saturday():
        return Counter(row["due_at"][:10] for row in study.rows("schedule"))["2090-01-07"]

    assert (on_saturday(), ticked(manager.get(url), "by_length")) == (10, ["true"])
    manager.submit(url, form, last_day="2090-01-20")
    assert on_saturday() == 10
    manager.submit(url, form, last_day="2090-01-20", by_length="false")
    assert (on_saturday(), ticked(manager.get(url), "by_length")) == (30, [])


def test_settings_change_the_rule_and_show_the_adjusted_one_only_to_its_studies(study, manager):
    url = f"{study.url}/settings"
    manager.submit(url, DETAILS)
    assert ticked(manager.get(url), "verdict_on") == ["adjusted"]
    manager.submit(url, DETAILS, verdict_on="typical")
    assert ticked(manager.get(url), "verdict_on") == ["typical"]
    assert 'value="adjusted"' not in manager.get(url).text


def test_a_currency_is_copied_and_kept_until_it_is_cleared(manager):
    def currency(url):
        return re.search(r'name="currency" value="(\w*)"', manager.get(f"{url}/settings").text)[1]

    url = ApiStudy(manager.http, currency="chf").url
    manager.submit(f"{url}/settings", DETAILS)
    assert currency(url) == "CHF"
    assert (
        currency(manager.study_at(manager.submit(f"{url}/copy").headers["HX-Redirect"]).url)
        == "CHF"
    )
    assert "three letters" in manager.refusal(f"{url}/settings", DETAILS, currency="€")
    manager.submit(f"{url}/settings", DETAILS, currency="")
    assert currency(url) == ""
    assert currency(create(manager, CREW | {"currency": "jpy", "hourly_rate": "9,5"}).url) == "JPY"


@pytest.mark.parametrize(
    "now", ["2090-01-02T00:10Z", "2090-01-07T14:59Z", "2090-01-08T21:30Z", "2090-03-26T04:00Z"]
)
def test_the_demo_shows_a_typical_week_and_has_a_round_due_at_any_hour(site, monkeypatch, now):
    monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(now))
    manager = site.account("late")
    made = manager.submit("/demo", timezone="Europe/Berlin")
    study = manager.study_at(made.headers["HX-Redirect"])
    summary, rounds = study.summary(), study.rows("schedule")
    assert study.made["verdict_on"] == "typical" and not summary["target_met"]
    assert all(one["typical"]["days"] >= 6 for one in summary["activities"])
    assert {"due", "missed", "done", "upcoming"} <= {row["outcome"] for row in rounds}
    short, long = sorted(Counter(row["shift"] for row in rounds).values())
    # The round that is due now takes the place of up to two others, of either shift.
    assert -1 <= long - 2 * short <= 3
