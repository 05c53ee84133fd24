"""Questions on the Results screen and in the report."""

import re
from datetime import timedelta

import pytest
from scipy.stats import binomtest
from sqlalchemy import update

from app.store.tables import choices, questions
from app.studies.storage import load, save
from tests.api.test_breakdown import MIDNIGHT, work
from tests.api.test_question_breakdown import Asking
from tests.api.test_question_breakdown import site as site
from tests.api.test_questions import question


@pytest.fixture
def crew(manager):
    """Ten rounds of four people in a 40-hour week. The mason's tool is never noted."""
    asked = [
        question("Trade", "Joiner", "Mason"),
        question("Tool", "Drill", "Saw", any_of=True, only_if=["Working"]),
    ]
    study = Asking(manager.http, subjects=list("ABCD"), questions=asked, hourly_rate=10)
    work(study, ("08:00", "16:00"))
    looks = {
        "A": ("Working", {"Trade": ["Joiner"], "Tool": ["Drill", "Saw"]}),
        "B": ("Working", {"Trade": ["Joiner"], "Tool": []}),
        "C": ("Working", {"Trade": ["Mason"]}),
        "D": ("Waiting", {"Trade": ["Mason"]}),
    }
    times = [MIDNIGHT + timedelta(hours=9, minutes=30 * k) for k in range(10)]
    study.send([study.look(*looks[who], who, at, at) for at in times for who in looks])
    return study


def test_each_question_has_shares_and_hours_only_where_few_answers_are_lacking(manager, crew):
    for screen in ("time", "report"):
        said = manager.read(f"{crew.url}/{screen}")
        assert "The shares are of the 40 observations" in said
        assert "10 more are unanswered. The question does not apply to 10 observations" in said
        assert re.search(r"Joiner 20 50.0% \S+ to \S+ 80", said)
        assert re.search(r"Drill 10 50.0% \S+ to \S+ Saw", said)
        assert "None of these 10 50.0%" in said
        assert "Hours are not given, because more than a fifth" in said


def test_hours_within_a_filter_are_a_share_of_everyones(manager, crew):
    said = manager.read(f"{crew.url}/time", choice=crew.choices["Trade", "Mason"])
    assert "Trade: Mason" in said and "50.0% of 20 observations" in said
    assert "about 40 of 160 hours a week" in said
    # All rounds are alike, so a part's limits are the plain ones.
    lower, upper = (160 * limit for limit in binomtest(10, 40).proportion_ci())
    assert f"40.0 {int(10 * lower) / 10} to {int(10 * upper + 1) / 10}" in said
    said = manager.read(f"{crew.url}/time", choice=crew.choices["Tool", "Saw"])
    assert "more than a fifth" in said and "Hours a week" not in said


def test_the_chosen_cross_table_goes_into_the_report(manager, crew):
    view = {"level": crew.questions["Tool"], "by": crew.questions["Trade"]}
    view["activity"] = crew.activities["Working"]
    for screen in ("time", "report"):
        said = manager.read(f"{crew.url}/{screen}", **view)
        assert "Tool by “Trade”" in said and "Activity: Working" in said
        assert "Joiner 20 50%" in said and "Mason 0 – – –" in said
    said = manager.read(f"{crew.url}/time", what=f"choice:{crew.choices['Tool', 'Saw']}", by="hour")
    assert "Tool: Saw by hour" in said and "09:00–10:00 2 50.0%" in said
    assert "Unanswered, or not asked 20" in manager.read(f"{crew.url}/time", by=view["level"])
    assert manager.get(f"{crew.url}/pareto.svg", by=view["by"]).status_code == 200


@pytest.mark.parametrize(
    "stale", [{"by": 99}, {"level": 99}, {"choice": 99}, {"activity": 99}, {"what": "choice:99"}]
)
def test_a_stale_address_names_the_cause_and_still_gives_the_report(manager, crew, stale):
    reply = manager.get(f"{crew.url}/time", **stale)
    assert reply.status_code == 422 and "with the id 99" in reply.text
    said = manager.read(f"{crew.url}/report", **{"by": "day"} | stale)
    assert "with the id 99" in said and "Findings" in said


def test_a_study_without_questions_gains_nothing_and_a_count_study_has_areas(manager):
    for kind, way in (("observe", "subject"), ("count", "area")):
        study = Asking(manager.http, subjects=["A", "B"], kind=kind)
        study.send([study.look("Working", {}, name) for name in "AB"])
        page = manager.get(f"{study.url}/time", by="subject").text
        assert f"Shares by {way}" in page
        assert not any(new in page for new in ('name="level"', "this table"))
        assert f"By {way}" in manager.read(f"{study.url}/report")


def test_an_anonymous_study_withholds_a_rare_answer_from_the_table(manager):
    trades = dict(zip("ABCDEFGHI", ["Joiner"] * 5 + ["Mason"] * 3 + ["Roofer"], strict=True))
    asked = [question("Trade", "Joiner", "Mason", "Roofer")]
    study = Asking(manager.http, subjects=list(trades), questions=asked, anonymous=True)
    work(study, ("08:00", "16:00"))
    for at in (MIDNIGHT + timedelta(hours=hour) for hour in range(9, 15)):
        study.send([study.look("Working", {"Trade": [trades[one]]}, one, at, at) for one in trades])
    for screen in ("time", "report"):
        said = manager.read(f"{study.url}/{screen}", by=study.questions["Trade"])
        table = said.split("Shares by “Trade”", 1)[1].split("Read along")[0]
        assert "Joiner 30" in table and "Withheld 24" in table and "Roofer" not in table


def test_a_retired_question_stays_while_it_has_answers(site, manager):
    study = Asking(manager.http, questions=[question(name, "Yes") for name in ("Used", "Spare")])
    assert manager.read(f"{study.url}/report").count("No observation here has an answer") == 0
    assert "no observations yet" in manager.read(f"{study.url}/time", by=study.questions["Used"])
    study.send([study.look("Working", {"Used": ["Yes"]})])
    with site.database.write() as connection:
        for table in (questions, choices):
            connection.execute(update(table).values(retired=True))
        save(connection, load(connection, study.id))
    said = manager.read(f"{study.url}/report")
    assert "Used (Retired)" in said and "Yes (Retired) 1 100.0%" in said and "Spare (" not in said
    spare = manager.read(f"{study.url}/time", level=study.questions["Spare"], by="day")
    assert "No observation here has an answer" in spare
