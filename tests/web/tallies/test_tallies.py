"""Type in tallies."""

import pytest
from pytest import approx
from scipy.stats import binomtest

from app.errors import Invalid
from app.web.tallies import parsing

STUDENT = "working 83, idle 17"


@pytest.mark.parametrize(
    "typed",
    [
        STUDENT,
        "working 83 idle 17",
        "working: 83\r\n\r\n idle = 17.",
        "working - 83; idle – 17",
        "working,83\nidle,17",
        "working,83,idle,17",
        "83 working, 17 idle",
        "83 x working\n17 x idle",
        "Activity\tCount\nworking\t83\t83%\nidle\t17\t17%\nTotal\t100\t100%",
        "working\tidle\n83\t17",
        "working 80\nidle 17\nWorking 3",
        "working 83\nidle 17\nn = 100",
        "working 83, idle 17, N 100",
        "Activity\tWeek 1\nworking\t83\nidle\t17",
        "Tätigkeit\t2026\nworking\t83\nidle\t17",
        "83\tworking\n17\tidle",
        "working 83 and idle 17",
        "83 working und 17 idle",
    ],
)
def test_tallies_are_read_however_they_are_written(typed):
    assert parsing.read(typed).counts == {"working": 83, "idle": 17}


def test_names_may_hold_numbers_and_counts_may_have_thousands():
    typed = "Station 2 1,200\nLine 1, waiting: 1.500\n5S 4\nBay 7\t0"
    expected = {"Station 2": 1200, "Line 1, waiting": 1500, "5S": 4, "Bay 7": 0}
    assert parsing.read(typed).counts == expected
    assert parsing.read("working\t1 200\nidle: 2 500").counts == {"working": 1200, "idle": 2500}
    assert parsing.read("W 50, N 50").counts == {"W": 50, "N": 50}
    assert parsing.read("Bay 2 of 3: 8\nPick and pack 2").counts.keys() == {
        "Bay 2 of 3",
        "Pick and pack",
    }


def test_a_name_that_may_be_two_activities_is_pointed_out():
    found = parsing.read("working 83 idle 17\nwalking 5\nLine 1 down: 3")
    assert found.counts == {"working 83 idle": 17, "walking": 5, "Line 1 down": 3}
    assert [one[:17] for one in found.notices] == ["“working 83 idle”"]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("working 83%, idle 17%", "not its percentage"),
        ("working 8.5\nidle 2", "“working 8.5” is not a name with one whole count"),
        ("working 8,5\nidle 2", "one whole count"),
        ("working -8\nidle 2", "one whole count"),
        ("working 8\nidle", "“idle” is not"),
        ("83\n17", "one whole count"),
        ("working\t8\t9\nidle\t1\t2", "one whole count"),
        ("working 83", "at least two"),
        ("working 83 of 100", "one whole count"),
        ("working 83 von 100, idle 17 von 100", "one whole count"),
        ("working\t83\nidle\tWeek 1", "one whole count"),
        ("working 83, idle 7, n = 100", "add up to 90"),
        ("working 83, idle 7, total 100", "add up to 90"),
        ("working 0, idle 0", "between 1 and"),
        ("working 99999999999, idle 1", "whole number from 0"),
        ("wor\x00king 8, idle 1", "cannot be a name"),
        ("a 1\n" * 700, "up to 2,500 characters"),
    ],
)
def test_what_cannot_be_read_is_named(typed, said):
    with pytest.raises(Invalid, match=said):
        parsing.read(typed)


def test_home_leads_to_shares_limits_and_the_remaining_n(manager):
    assert 'href="/tallies"' in manager.get("/").text
    assert "appear here as you type" in manager.read("/tallies")
    # Published: a share of 0.27 needs 347.
    page = manager.read("/tallies", tallies="working 73, idle 27")
    assert "You need 247 more observations" in page and "347 − 100 = 247" in page
    # Published for 4 of 20 at 90%: 0.071354 and 0.401029.
    page = manager.read("/tallies", tallies="working 16, idle 4", confidence="90")
    assert "idle 4 20.0% 7.1% to 40.2%" in page
    assert "You have enough" in manager.read("/tallies", tallies="a 500, b 500, never 0")
    assert "idle: 17.0%" in manager.get("/tallies/shares.svg", tallies=STUDENT).text


def test_the_textbooks_relative_size_is_worked_out(manager):
    page = manager.read("/tallies", tallies=STUDENT + ", never 0", confidence="95.45")
    assert "(2.000 ÷ 0.1)² · (1 − 0.8300) ÷ 0.8300 → 82" in page
    page = manager.read("/tallies", tallies="a 5, b 5", confidence="95.45", relative="5")
    assert "÷ 0.5000 → 1,600" in page and "÷ 0.05² → 400" in page


def test_a_mistake_keeps_what_was_typed(manager):
    page = manager.get("/tallies", tallies="<b>working 83, idle")
    assert page.status_code == 422 and "&lt;b&gt;working 83, idle</textarea>" in page.text


def test_a_kept_study_has_the_same_names_and_figures(manager):
    counts = {"=1+1": 50, "NA": 25, "Idle": 17, "Idel": 8, "All": 100, "Never": 0}
    typed = "\n".join(f"{name}: {count}" for name, count in counts.items())
    for _twice in range(2):
        reply = manager.submit("/tallies", tallies=typed, title="Lab 3", confidence="90")
        study = manager.study_at(reply.headers["HX-Redirect"])
        assert study.counts() == counts and study.made["title"] == "Lab 3"
    idle = study.summary()["activities"][2]
    assert (idle["lower"], idle["upper"]) == approx(binomtest(17, 200).proportion_ci(0.9))
