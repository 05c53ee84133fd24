"""The preview's form is filled in as a browser would, and then imported."""

from typing import get_args

import pytest

from app.files.layouts.recognition import layouts
from app.files.mapping import LayoutName
from tests.support.preview_page import PreviewPage as Page

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)

SHEET = b"Line 4\nActivity,Count,Remark\nCut,41,a\nTie,27,b\nWait,19,c\nTotal,87,\n"


def test_each_row_and_column_says_its_role(manager):
    page = Page(manager, SHEET)
    assert page.roles("row_role") == ["Left out", "Heading", "Data", "Data", "Data", "Total"]
    assert page.roles("role") == ["Activity", "Count", "Note"]
    assert page.text("sentence") == (
        "87 observations of 3 activities; 1 row of totals left out; 1 other row left out."
    )


def test_an_empty_row_is_not_said_to_be_left_out(manager):
    page = Page(manager, b"Line 4\n\n\nactivity,note\nCut,a\n\nTie,b\n")
    assert page.text("sentence") == "2 observations of 2 activities; 1 row left out."


def test_roles_that_were_chosen_one_after_another_are_all_imported(manager):
    page = Page(manager, SHEET)
    page.choose("row-role-4", "Left out")
    page.choose("column-3", "Activity")
    assert page.roles("role") == ["Left out", "Count", "Activity"]
    assert page.text("sentence").startswith("60 observations of 2 activities")
    page.choose("row-role-4", "Data")
    # Import is pressed before the preview has followed the last choice.
    assert page.pick("row-role-5", "Total").imported().counts() == {"a": 41, "b": 27}


def test_roles_that_the_arrow_keys_pass_leave_no_trace(manager):
    page = Page(manager, SHEET)
    before = page.roles("role"), page.text("sentence")
    for label in [one.text for one in page.part("column-3").iter("option")]:
        page.choose("column-3", label)
        assert page.roles("role")[2] == label
    page.choose("column-3", "Note")
    assert (page.roles("role"), page.text("sentence")) == before


def test_a_column_leaves_a_tally_sheet_and_comes_back(manager):
    page = Page(manager, b"Cut,Tie,Wait\n5,7,20\n3,9,1\n")
    page.answer("A tally sheet")
    page.choose("column-2", "Left out")
    page.choose("column-3", "Left out")
    assert page.text("sentence") == "8 observations of 1 activity."
    page.choose("column-2", "Activity's counts")
    assert page.imported().counts() == {"Cut": 8, "Tie": 16}


def test_an_answer_overrules_the_role_that_raised_the_question(manager):
    page = Page(manager, b"activity\nCut\nCut\nTie\n")
    page.choose("column-1", "Note")
    page.choose("column-1", "Activity")
    assert page.imported().counts() == {"Cut": 2, "Tie": 1}
    page = Page(manager, b"activity,pace\nCut,100\nCut,90\nTie,95\n")
    page.choose("column-1", "Left out")
    page.answer("activity")
    assert page.imported().counts() == {"Cut": 2, "Tie": 1}


def test_another_heading_row_forgets_the_old_columns(manager):
    page = Page(manager, b"activity,note\nwhat,why\nCut,x\nTie,y\nCut,z\n")
    page.choose("column-2", "Observer")
    page.choose("row-role-2", "Heading")
    page.choose("column-1", "Activity")
    assert page.roles("row_role")[:3] == ["Left out", "Heading", "Data"]
    assert page.imported().counts() == {"Cut": 2, "Tie": 1}


def test_ticked_rounds_are_imported(manager):
    page = Page(manager, b"tour,activity\na,Cut\na,Tie\nb,Cut\nb,Cut\n")
    page.show([*page.fields(), ("rounds", "=tour")])
    page.choose("row-role-5", "Left out")
    assert page.roles("role") == ["Round", "Activity"]
    assert len({row["round_id"] for row in page.imported().rows()}) == 2


@pytest.mark.parametrize(
    ("content", "row"),
    [
        (b"activity,count\nA,2\nB,7\nC,-1\nD,4", 4),
        (b"activity,note\n" + b"A,b\n" * 40 + b"A,b,c", 42),
    ],
)
def test_a_refused_sheet_is_shown_with_the_row_at_fault(manager, content, row):
    assert Page(manager, content).part(f"row-{row}").get("class") == "is-asked"


def test_a_large_sheet_shows_its_ends_and_what_is_left_out(manager):
    rows = ["A", "B"] * 500
    rows[398] = "NA"
    page = Page(manager, "\n".join(["activity", *rows]).encode())
    shown = [row.get("id", "gap").removeprefix("row-") for row in page.form.find(".//tbody")]
    assert shown == [*map(str, range(1, 12)), "gap", "400", "gap", *map(str, range(997, 1002))]


def test_a_files_text_stays_text(manager):
    evil = "<img src=x>='\"a"
    quoted = '"' + evil.replace('"', '""') + '"'
    page = Page(manager, f"activity,{quoted}\nA,{quoted}\nA,B\n".encode())
    page.choose("column-2", "Activity")
    assert not page.form.findall(".//img") and page.imported().counts() == {evil: 1, "B": 1}


def test_every_layout_can_be_chosen(manager):
    page = Page(manager, SHEET)
    assert set(layouts()) == set(get_args(LayoutName))
    for label in layouts().values():
        page.choose("layout", label)
        assert page.roles("row_role")[1] == "Heading" and "Cut" in page.text("row-3")
