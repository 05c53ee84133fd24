"""The report and Pages. Expected limits are the worked values of the methods."""

from datetime import timedelta
from uuid import uuid4

import pytest

from tests.support.site import START, ApiStudy
from tests.web.results.test_before_after import GOAL, observe

SHIFTS = [
    {"weekdays": [1, 2, 3, 4, 5], "start": "08:00", "end": "16:00"},
    {"weekdays": [1, 2, 3, 4, 5], "start": "16:00", "end": "20:00"},
]
WAITING = ((2, 1, 4, 5), (3, 2, 3, 4), (0, 1, 2, 3), (4, 5, 6, 6), (1, 1, 4, 3))
ACTIVITIES = [{"name": "Working", "group": "Adds value"}, {"name": "Waiting", "group": "Lost"}]


def two_shifts(manager, verdict_on):
    """Five days, each with two rounds of 10 in a 40-hour shift and two in a 20-hour shift."""
    study = ApiStudy(
        manager.http, ACTIVITIES, verdict_on=verdict_on, hourly_rate=30, currency="EUR"
    )
    study.schedule(30, 40, shifts=SHIFTS, by_length=True)
    taps = []
    for day, counts in enumerate(WAITING):
        for hour, count in zip((1, 5, 9, 11), counts, strict=True):
            when = {"at": START + timedelta(days=day, hours=hour), "round_id": str(uuid4())}
            taps += [study.tap(name, **when) for name in ["Waiting"] * count]
            taps += [study.tap(name, **when) for name in ["Working"] * (10 - count)]
    study.send(taps)
    return study


def test_the_report_opens_with_the_findings_in_words(manager):
    page = manager.read(f"{two_shifts(manager, 'typical').url}/report")
    first = page[: page.index("Hours and cost")]
    # 160 hours × €30 × 48 weeks
    for part in ("Waiting 26.7% 160.0 ", "€230,400", "for a typical week", "is not met yet"):
        assert part in first
    for part in ("600 person-hours", "26.7% 10.7% to 48.9%", "By shift", "By hour", "Appendix"):
        assert part in page


@pytest.mark.parametrize(
    ("rule", "said", "unsaid"),
    [
        ("adjusted", "by an effective sample size", "own approximation"),
        ("cautious", "own approximation", "Korn and Graubard"),
        ("typical", "weighted by its hours", "speak for the days observed"),
    ],
)
def test_the_paragraph_to_cite_names_the_study_s_own_method(manager, rule, said, unsaid):
    page = manager.read(f"{two_shifts(manager, rule).url}/report")
    paragraph = page[page.index("To cite") : page.index("Stopping on the data")]
    assert said in paragraph and unsaid not in paragraph
    assert "in proportion to its length" in paragraph and "12 rounds in the longest shift" in page


def test_an_empty_report_claims_nothing(manager, study):
    assert "There are no findings" in manager.read(f"{study.url}/report")


def test_pages_are_plain_and_do_not_stop_before_the_verdict(manager):
    study = ApiStudy(manager.http, verdict_on="cautious")
    study.record_rounds("Waiting", "Working", [0, 0], 50)
    page = manager.read(f"{study.url}/pages")
    # 1 − 0.025^(1/100) is 3.62%. The cautious limit is 84.2%.
    assert "3.7%" in page and "84.2%" not in page and "Clopper-Pearson" in page
    assert "Go on. The plain limits are within the target, but" in page and "Stop" not in page


def test_an_earlier_page_never_contradicts_the_dashboard(manager):
    study = ApiStudy(manager.http)
    study.record(Working=100)
    assert "Stop: the target is met" in manager.read(f"{study.url}/pages", page=2)
    assert "It is met with all 100" in manager.read(f"{study.url}/pages", page=1)
    study.record(Waiting=50)
    page = manager.read(f"{study.url}/pages", page=2)
    assert "not met with all 150" in page and "Stop" not in page


def test_the_planner_says_why_its_868_is_not_the_textbook_s_846(calculator):
    page = calculator.read("/planner/sample-size", share=50, half_width=4, confidence=98)
    assert "Clopper-Pearson" in page and "868 is the fewest" in page
    assert "textbook formula says 846" in page and "Wald" in page
    assert "50% needs 868" in calculator.read("/planner/sample-size", half_width=4, confidence=98)


def test_both_reports_of_a_planned_pair_give_its_verdict_once_it_is_due(manager, study):
    observe(study, [40, 42, 38, 41, 39], 100)
    made = manager.submit(f"{study.url}/compare/follow-up", GOAL)
    twin = manager.study_at(made.headers["HX-Redirect"])
    assert "cut Waiting by 20% of its share. No verdict yet" in manager.read(f"{study.url}/report")
    observe(twin, [10, 12, 9, 11, 8], 100, first=7)
    for one in (study, twin):
        said = manager.read(f"{one.url}/report")
        assert "Goal met. Waiting went from 40.0% to 10.0%" in said and "not planned" not in said
