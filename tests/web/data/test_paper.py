import re

import pytest

from tests.support.forms import Forms


@pytest.fixture
def sheet(study, manager):
    """The form in which the first sheet of three past days is typed."""
    first_day = study.schedule(-4, -2)[0][1].date()
    return Forms(manager.get(f"{study.url}/paper", first_day=first_day).text).forms[-1][1:]


def test_a_blank_form_has_50_lines_with_the_scheduled_times(study, manager):
    rounds = study.schedule(1, 3)
    said = manager.read(f"{study.url}/paper/blank", first_day=rounds[0][1].date(), sheet=2)
    assert re.findall(r"\d\d:\d\d", said) == [f"{due:%H:%M}" for _, due in rounds for _ in range(2)]
    assert said.count("Working 1 Waiting 2") == said.count(" 50 ") == 2


def test_typed_rows_answer_their_scheduled_rounds_once(study, manager, sheet):
    url, fields = sheet
    typed = fields | {f"line.{k}.activity": 1 + (k % 5 == 0) for k in range(1, 49)}
    assert "sheet=2" in manager.submit(url, typed).headers["HX-Redirect"]
    assert study.counts() == {"Working": 39, "Waiting": 9}
    assert [row["outcome"] for row in study.rows("schedule")[:25]] == ["done"] * 24 + ["missed"]
    assert "typed in before" in manager.refusal(url, typed)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"line.2.activity": "3"}, "Line 2: the activity must be a whole number from 1 to 2"),
        ({"line.2.subject": "Nobody"}, "Line 2: the study has no such subject"),
        ({"line.2.time": "noon"}, "Line 2: type the time like"),
        ({"line.2.time": "2090-01-01 08:00"}, "Line 2: that time has not come yet"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_taken(study, manager, sheet, change, cause):
    url, fields = sheet
    assert cause in manager.refusal(
        url, fields | {"line.1.activity": 1, "line.2.activity": 1} | change
    )
    assert study.summary()["n"] == 0


def test_column_totals_count_and_get_no_invented_times(study, manager):
    totals = {
        f"total.{key}": count
        for key, count in zip(study.activities.values(), (38, 12), strict=True)
    }
    manager.submit(f"{study.url}/paper/totals", totals, day="2026-03-02")
    assert (study.counts(), study.summary()["pages_closed"]) == ({"Working": 38, "Waiting": 12}, 0)
    assert {row["observed_at"] for row in study.rows()} == {"2026-03-02"}
    assert "50 observations came as totals" in manager.read(study.url)
