"""Pictures and filters of a classed study. The counts are planted, and limits are SciPy's."""

import xml.etree.ElementTree as ET
from datetime import timedelta
from uuid import uuid4

import pytest
from scipy.stats import binomtest

from tests.api.test_question_breakdown import Asking
from tests.api.test_questions import question
from tests.support.site import START, ApiStudy

CLASSES = {"Making": "productive", "Moving": "supporting", "Waiting": "lost", "Seeking": "lost"}
# START is 08:00 on 2 March. By the hours after it: how often each activity was seen.
SEEN = {14: (6, 1, 1, 2), 15: (4, 0, 2, 4), 17: (10, 0, 0, 0), 38: (0, 4, 2, 4)}


@pytest.fixture
def night(manager):
    activities = [{"name": name, "counts_as": one} for name, one in CLASSES.items()]
    study = ApiStudy(manager.http, activities, timezone="UTC")
    study.send(
        [
            study.tap(name, at=START + timedelta(hours=hours))
            for hours, counts in SEEN.items()
            for name, count in zip(CLASSES, counts, strict=True)
            for _ in range(count)
        ]
    )
    return study


def drawn(study, manager, name, **query):
    response = manager.get(f"{study.url}/{name}.svg", **query)
    assert response.status_code == 200, response.text
    return ET.fromstring(response.content)


def texts(svg):
    return [one.text for one in svg.findall("{*}text")]


def spans(elements):
    """The left and right of each."""
    xs = [[float(at.split(",")[0]) for at in one.get("points").split()] for one in elements]
    return [(min(own), max(own)) for own in xs]


def bars(svg):
    return spans(one for one in svg.findall("{*}polygon") if one.get("fill") != "#ffffff")


def counts(study, **query):
    response = study.http.get(f"{study.api}/breakdown", params=query)
    assert response.status_code == 200, response.text
    rows = response.json()["rows"]
    return [{one["name"]: one["count"] for one in row["shares"] if one["count"]} for row in rows]


def test_the_pareto_has_only_losses_as_bars_from_zero_with_whiskers(night, manager):
    svg = drawn(night, manager, "losses")
    assert [one for one in texts(svg) if ": " in one] == ["Seeking: 25.0%", "Waiting: 12.5%"]
    (zero, larger), (same_zero, smaller) = bars(svg)
    assert zero == same_zero and larger - zero == pytest.approx(2 * (smaller - zero), abs=0.03)
    whisker = [zero + (larger - zero) * end / 0.25 for end in binomtest(10, 40).proportion_ci()]
    assert tuple(pytest.approx(end, abs=0.05) for end in whisker) in spans(
        svg.findall("{*}polyline")
    )


def test_stacked_bars_fill_each_row_and_are_hatched(night, manager):
    svg = drawn(night, manager, "shares-by", by="day", level="classes")
    said = texts(svg)
    assert said[:4] == ["Shares by day", "Productive", "Supporting", "Lost"]
    # 2 March is 22:00 and 23:00: 10, 1 and 9 of 20.
    assert {"50%", "45%", "30%"} <= set(said)
    pieces = bars(svg)[3:]
    left, right = min(pieces)[0], max(end for _, end in pieces)
    assert sum(end - start for start, end in pieces) == pytest.approx(2 * (right - left), abs=0.1)
    assert len(svg.findall("{*}polyline[@stroke-width='0.7']")) > 20


def test_the_curve_runs_through_midnight_and_breaks_at_an_unseen_hour(night, manager):
    svg = drawn(night, manager, "shares-by", by="hour", what="class:lost")
    assert [one for one in texts(svg) if ":00" in one] == ["22:00", "23:00", "00:00", "01:00"]
    _in_legend, *dots = sorted(svg.findall("{*}circle"), key=lambda one: float(one.get("cy")))
    ten, eleven, one = (
        float(y) for _, y in sorted((float(d.get("cx")), d.get("cy")) for d in dots)
    )
    assert (one - ten) / (one - eleven) == pytest.approx(0.45 / 0.6, abs=0.001)
    assert len(bars(svg)) == 1 + 2


def test_a_picture_is_saved_with_its_filters_and_narrows_for_a_phone(night, manager):
    query = {"by": "day", "class": "lost"}
    assert "Filtered to: Activity: Lost" in texts(drawn(night, manager, "shares-by", **query))
    assert drawn(night, manager, "losses", on_page="narrow").get("width") == "250pt"
    saved = manager.get(f"{night.url}/shares-by.png", download="", **query)
    assert saved.content.startswith(b"\x89PNG")
    assert "shares-by.png" in saved.headers["content-disposition"]


def test_results_open_on_the_losses_and_put_the_picture_before_the_table(night, study, manager):
    page = manager.get(f"{night.url}/time", by="hour").text
    assert page.index("/losses.svg") < page.index("/shares-by.svg") < page.index("22:00–23:00")
    study.record(Working=3)
    page = manager.get(f"{study.url}/time").text
    assert "/pareto.svg" in page and "/losses.svg" not in page


def test_the_screen_counts_the_ticked_classes_and_activities_together(night, manager):
    ticked = {"class": "lost", "activity": [night.activities["Moving"]]}
    said = manager.read(f"{night.url}/time", **ticked)
    assert "Activity: Lost / Moving" in said and "50.0% of 20 observations" in said
    assert "Making 0" not in said
    backwards = manager.get(f"{night.url}/time", first_day="2026-03-03", last_day="2026-03-02")
    assert backwards.status_code == 422 and "Swap them" in backwards.text


def test_the_api_gives_classes_and_filters_by_class_and_dates(night):
    assert counts(night, of="class") == [{"productive": 20, "supporting": 5, "lost": 15}]
    assert counts(night, of="class", to="2026-03-02") == [
        {"productive": 10, "supporting": 1, "lost": 9}
    ]
    assert counts(night, **{"from": "2026-03-03", "class": "lost"}) == [
        {"Waiting": 2, "Seeking": 4}
    ]
    assert counts(night, **{"from": "2027-01-01"}) == [{}]
    for bad in ({"from": "2026-03-03", "to": "2026-03-02"}, {"to": "Monday"}, {"class": "idle"}):
        assert night.http.get(f"{night.api}/breakdown", params=bad).status_code == 422


def test_a_study_with_no_classes_has_no_shares_of_them(study):
    study.record(Working=3)
    assert counts(study, of="class") == counts(study, of="class", by="hour") == [{}]


def test_dates_cannot_pick_out_or_leave_out_one_round_of_an_anonymous_study(manager):
    study = ApiStudy(manager.http, subjects=list("ABCDEF"), anonymous=True, timezone="UTC")
    for at in (START + timedelta(hours=hours) for hours in (0, 1, 2, 3, 4, 5, 6, 7, 24)):
        looks, key = zip(["Working", "Waiting"] * 3, "ABCDEF", strict=True), str(uuid4())
        study.send([study.tap(*look, at, round_id=key) for look in looks])
    waiting = study.activities["Waiting"]
    for query in ({"from": "2026-03-03"}, {"to": "2026-03-02", "activity_id": waiting}):
        assert "Withheld" in study.http.get(f"{study.api}/breakdown", params=query).text


def test_answers_are_stacked_only_where_they_add_up(manager):
    asked = [question("Trade", "Joiner", "<Mason>"), question("Tool", "Drill", "Saw", any_of=True)]
    study = Asking(manager.http, questions=asked, timezone="UTC")
    looks = [{"Trade": ["Joiner"], "Tool": ["Drill", "Saw"]}] * 3
    looks.append({"Trade": ["<Mason>"], "Tool": ["Saw"]})
    study.send([study.look("Working", one) for one in looks])
    trade, tool = study.questions["Trade"], study.questions["Tool"]
    stacked = texts(drawn(study, manager, "shares-by", level=trade, by="activity"))
    assert {"Joiner", "<Mason>", "75%", "25%"} <= set(stacked)
    single = texts(drawn(study, manager, "shares-by", level=tool, by=trade))
    assert {"Tool: Saw by “Trade”", "Joiner: 100.0%", "<Mason>: 100.0%"} <= set(single)


def test_the_smallest_of_many_activities_are_stacked_as_one(manager):
    study = ApiStudy(manager.http, list("ABCDEFGHIJ"))
    study.record(**dict.fromkeys("ABC", 1), **dict.fromkeys("DEFGHIJ", 2))
    said = texts(drawn(study, manager, "shares-by", by="day"))
    assert said[1:9] == [*"DEFGHIJ", "All others"] and "18%" in said
