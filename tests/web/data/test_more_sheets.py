"""The sheets of `more_sheets/expected.csv`, in the import form and in `analyse` alike."""

import json
import shlex
from pathlib import Path

import pytest

from tests.support.preview_page import PreviewPage
from tests.web.data.test_sheets import counts_in

FOLDER = Path(__file__).parents[2] / "files" / "more_sheets"


def page_of(manager, name):
    return PreviewPage(manager, (FOLDER / name).read_bytes(), name)


@pytest.fixture
def analyse(snapread):
    def run(name, flags=""):
        status, printed, said = snapread("analyse", FOLDER / name, "--json", *shlex.split(flags))
        return said if status else json.loads(printed)

    return run


@pytest.mark.parametrize(
    ("name", "right"),
    [
        (
            "summary-below.xlsx",
            {"Assembling": 47, "Waiting": 14, "Walking": 14, "Break": 12, "Rework": 9},
        ),
        ("summary-beside.xlsx", {"Assembling": 11, "Walking": 10, "Waiting": 3}),
    ],
)
def test_a_summary_is_not_the_log(calculator, analyse, name, right):
    assert counts_in(page_of(calculator, name).imported().summary()) == right
    assert counts_in(analyse(name, "--activity-column Activity")) == right


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("wrong-total.xlsx", "", "by 36. They cross in C3"),
        ("uncalculated.xlsx", "", "C3"),
        ("fractions.csv", "--tallies", "shares, not counts"),
        ("two-slots.csv", "", "(rows 2, 18)"),
        ("several-in-a-cell.csv", "--activity-column 'What are you doing?'", "Phoning,Eating"),
        ("session-times.csv", "", "Slot 1 Value (Lifting, Fixing)"),
        ("zero-one-outcome.csv", "", "lifting (0, 1)"),
    ],
)
def test_a_doubtful_sheet_is_not_counted(calculator, analyse, name, flags, said):
    page = page_of(calculator, name)
    assert said in page.text("obstacle") and "--" not in page.text("obstacle")
    assert "Nothing was imported" in page.send()["detail"]
    assert said in analyse(name, flags)


def test_times_past_midnight_are_on_the_next_day(calculator, analyse):
    study, right = page_of(calculator, "past-midnight.xlsx").imported(), {"Sewing": 4, "Waiting": 2}
    assert counts_in(study.summary()) == counts_in(analyse("past-midnight.xlsx")) == right
    assert sum(row["observed_at"].startswith("2026-03-03") for row in study.rows()) == 3


def test_two_slots_are_one_look(calculator, analyse):
    page = page_of(calculator, "two-slots.csv")
    page.answer("only the first")
    assert page.imported().summary()["n"] == analyse("two-slots.csv", "--read-as first")["n"] == 23


def test_a_column_of_0_and_1_can_be_the_activity(calculator, analyse):
    page = page_of(calculator, "zero-one-outcome.csv")
    page.answer("lifting")
    analysed = analyse("zero-one-outcome.csv", "--activity-column lifting")
    assert counts_in(page.imported().summary()) == counts_in(analysed) == {"0": 13, "1": 11}


def test_a_heading_does_not_make_a_log_of_durations(calculator, analyse):
    page = page_of(calculator, "ratio-heading.csv")
    page.answer("each observation")
    page.show([*page.fields(), ("role", "activity_column=BUSY")])
    analysed = analyse("ratio-heading.csv", "--activity-column BUSY --layout rows")
    assert counts_in(page.imported().summary()) == counts_in(analysed) == {"Y": 30, "N": 10}


def chosen(analysed):
    return {one["name"]: one["count"] for one in analysed["questions"][0]["choices"]}


def test_lists_in_cells_become_an_any_of_question(calculator, analyse):
    page = page_of(calculator, "several-in-a-cell.csv")
    page.answer("several choices")
    analysed = analyse("several-in-a-cell.csv", "--read-as any_of")
    assert page.imported().summary()["n"] == analysed["n"] == 24
    assert chosen(analysed) == {"Eating": 9, "Reading": 9, "Phoning": 9, "Typing": 5}


def test_overlapping_ticks_become_an_any_of_question_and_codes_no_activities(calculator, analyse):
    name, right = "overlapping-ticks.csv", {"Talking": 20, "Drawing": 11, "Helping": 10}
    assert "“room” and “term” could be" in analyse(name, "--tallies")
    flags = "--tallies" + "".join(f" --tally-column {one}" for one in right)
    assert "--read-as any_of" in analyse(name, flags)
    analysed = analyse(name, flags + " --read-as any_of")
    assert (analysed["n"], chosen(analysed)) == (30, right)

    page = page_of(calculator, name)
    page.answer("tally sheet")
    page.show([*page.fields(), *(("tally_columns", f"={one}") for one in right)])
    page.answer("several choices")
    assert page.imported().summary()["n"] == 30


def test_a_blank_under_an_area_is_no_visit(calculator, analyse):
    name, flags = "areas-across.csv", "--count-study --tallies"
    assert "areas or activities" in analyse(name, flags)
    heads = analyse(name, flags + " --read-as areas")["head_count"]
    assert (heads["people"], heads["visits"]) == (496 + 345, 12 + 8)

    page = page_of(calculator, name)
    page.show([*page.fields(), ("kind", "=count"), ("layout", "=tallies")])
    page.answer("is an area")
    assert page.text("visits").startswith("20 visits")
    said = calculator.read(page.send()["url"] + "/head-count")
    assert f"hold {496 / 12 + 345 / 8:.1f} people at once" in said


def test_a_second_doubt_keeps_the_answer_to_the_first(calculator):
    page = PreviewPage(calculator, b"Activity,Count\nA,5\nB,3\nA; B,2\n")
    page.choose("layout", "A row for each observation")
    page.answer("read the file this way")
    page.answer("only the first")
    assert page.text("sentence").startswith("3 observations of 2")
