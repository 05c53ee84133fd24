"""The results of a self-report study. The worked case is in docs/methods.md."""

from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from scipy.stats import binomtest

from app import clock
from tests.support.site import ApiStudy

PEOPLE = ("Desk A", "Desk B", "Desk C", "Desk D")
sqlite_only = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


class Office(ApiStudy):
    """Four people at work around the clock."""

    def __init__(self, manager, **details):
        super().__init__(manager.http, subjects=PEOPLE, kind="self_report", **details)

    def draw(self, first, last, a_day):
        self.moments = sorted(
            self.schedule(first, last, rounds_per_shift=a_day), key=lambda m: m[1]
        )
        return self.moments

    def answer(self, moments, activity, seconds=20):
        late = timedelta(seconds=seconds)
        sent = [self.tap(activity, at=due + late, round_id=key) for key, due in moments]
        assert {one["status"] for one in self.send(sent)} == {"recorded"}

    def absent(self, moments):
        sent = [
            {"id": str(uuid4()), "round_id": key, "observed_at": due.isoformat(), "skipped": ""}
            for key, due in moments
        ]
        assert self.http.post(f"{self.api}/visits", json={"visits": sent}).status_code == 200

    def figures(self):
        return self.http.get(f"{self.api}/summary").json()


def worked_case(manager, **details):
    office = Office(manager, **details)
    moments = office.draw(-2, -2, 443)
    office.absent(moments[:13])
    office.answer(moments[13:103], "Waiting", seconds=301)
    office.answer(moments[103:113], "Working", seconds=300)
    office.answer(moments[113:373], "Working")
    return office


def test_a_low_response_rate_brings_the_shares_with_the_unanswered_counted(manager):
    office = worked_case(manager, hourly_rate=10)
    summary = office.figures()
    assert summary["response"] == pytest.approx(
        {"drawn": 443, "invalid": 13, "answered": 360, "open": 0, "rate": 0.837209}, abs=1e-6
    )
    assert summary["activities"][1]["share"] == 0.25
    __, waiting, no_answer = summary["with_unanswered"]
    assert waiting["share"] == pytest.approx(0.209302, abs=1e-6)
    assert (waiting["lower"], waiting["upper"]) == pytest.approx(binomtest(90, 430).proportion_ci())
    assert (no_answer["id"], no_answer["count"]) == (None, 70)

    for tab in ("", "/trust", "/report", "/time", "/pages"):
        assert "83.7%, under the required 85%" in manager.read(office.url + tab)
    dashboard, trust = manager.read(office.url), manager.read(f"{office.url}/trust")
    assert "Waiting 90 20.9%" in dashboard
    assert "90 answers of 360 came more than 5 minutes after" in trust
    assert "Half came within 20 s" in trust
    assert "More than 1, up to 5 min 10 " in trust
    assert all(name in trust for name in PEOPLE)
    # 4 people × 168 hours × 430 ÷ 443
    assert "652 person-hours" in manager.read(f"{office.url}/time")
    report = manager.read(f"{office.url}/report")
    assert "rest on what people say" in report
    assert "Observer" not in report + trust + dashboard


@sqlite_only
def test_a_target_that_is_met_does_not_hide_a_poor_rate(manager):
    office = worked_case(manager, half_width=0.1)
    assert office.figures()["target_met"]
    for url in ("/", office.url):
        assert "Target met, with 360 answers, but the response rate is only" in manager.read(url)


@sqlite_only
def test_a_rate_that_is_high_enough_raises_no_alarm(manager):
    office = worked_case(manager, self_report={"required_rate": 0.8})
    assert "with_unanswered" not in office.figures()
    assert "under the required" not in manager.read(office.url)


@sqlite_only
def test_open_moments_raise_no_alarm_until_they_close(manager, monkeypatch):
    office = Office(manager, self_report={"window_minutes": 3 * 24 * 60})
    office.answer(office.draw(-2, -2, 20)[:5], "Working")
    summary = office.figures()
    assert (summary["response"]["open"], summary["response"]["rate"]) == (15, 0.25)
    assert "with_unanswered" not in summary
    assert "still open can bring it" in manager.read(f"{office.url}/trust")
    later = datetime.now(UTC) + timedelta(days=2)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert office.figures()["with_unanswered"][-1]["count"] == 15


@sqlite_only
def test_the_dashboard_refreshes_when_a_moment_falls_due_and_never_tells_of_it(
    manager, monkeypatch
):
    office = Office(manager)
    (__, due), *__ = office.draw(1, 1, 1)
    before = manager.get(office.url).text
    assert "Next round" not in before
    assert f"{due:%H:%M}" not in before
    assert office.figures()["response"]["rate"] is None
    live = office.url + "/live" + before.split("/live")[1].split('"')[0]
    monkeypatch.setattr(clock, "now", lambda: due)
    assert "Moments open now 1" in manager.read(live)


@sqlite_only
def test_the_finish_date_allows_for_the_moments_that_bring_no_answer(manager):
    office = Office(manager, minimum_n=1000, half_width=0.2)
    office.answer(office.draw(-1, -1, 100)[:50], "Working")
    office.draw(1, 2, 100)
    office_today = datetime.now(UTC).date()
    # 950 more answers take 1,900 moments. Just after midnight some of yesterday's are still open.
    days = [office_today + timedelta(ahead) for ahead in (17, 18, 19)]
    assert any(f"by {day.day} {day:%B}" in manager.read(office.url) for day in days)


@sqlite_only
def test_answers_with_no_moment_are_said_to_be_outside_the_rate(manager):
    office = Office(manager)
    office.record(Working=3)
    assert office.figures()["response"]["drawn"] == 0
    assert "no response rate is known" in manager.read(office.url)


@sqlite_only
def test_an_anonymous_study_gives_its_rate_and_names_nobody(manager):
    office = worked_case(manager, anonymous=True)
    summary = office.figures()
    assert summary["n"] < summary["response"]["answered"] == 360
    assert summary["with_unanswered"][-1]["share"] == pytest.approx(70 / 430)
    assert "The others are sealed" in manager.read(office.url)
    # The 13 absences have delays too, or the count would give each one away.
    assert "90 answers of 373 came more than 5" in manager.read(f"{office.url}/trust")
    assert "652 person-hours" in manager.read(f"{office.url}/time")
    for tab in ("", "/trust", "/report", "/time"):
        assert "Desk" not in manager.read(office.url + tab)


@sqlite_only
def test_one_persons_hours_go_by_their_own_moments(manager):
    office = Office(manager)
    moments = office.draw(-2, -2, 80)
    drawn = office.http.get(f"{office.api}/schedule").json()["rounds"]
    first = office.subjects[PEOPLE[0]]
    own = {one["id"] for one in drawn if one["subject_id"] == first}
    absent = [one for one in moments if one[0] in own][:5]
    office.absent(absent)
    office.answer([one for one in moments if one not in absent], "Working")
    hours = 168 * (len(own) - 5) / len(own)
    assert f"{hours:.0f} person-hours" in manager.read(f"{office.url}/time", subject=first)
    assert "630 person-hours" in manager.read(f"{office.url}/time")


@sqlite_only
def test_imported_self_reports_say_how_late_they_came(manager, shared_file):
    file = shared_file("office-reports.csv").read_bytes()
    url = manager.import_file(file, activity_column="tool", kind="=self_report")["url"]
    assert "521 answers of 1,696 came more than 5 minutes" in manager.read(f"{url}/trust")


@sqlite_only
def test_an_observed_study_has_no_response(study):
    assert "response" not in study.http.get(f"{study.api}/summary").json()


@sqlite_only
def test_the_office_demo_is_simulated_and_has_every_kind_of_moment(manager):
    demo = manager.study_at(manager.submit("/demo", kind="self_report").headers["HX-Redirect"])
    response = demo.http.get(f"{demo.api}/summary").json()["response"]
    assert response["invalid"] > 0
    assert 0.7 < response["rate"] < 0.95
    assert "The data are simulated." in manager.read(f"{demo.url}/report")
