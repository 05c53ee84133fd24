"""Totals, shares and notes are never counted, and an activity is never dropped for its count."""

import io
import random
from collections import Counter
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.resolver import suggest
from app.files.row_roles import RowQuestion
from app.files.tables.table import read_table
from app.files.totals import roles_of

SHEETS = Path(__file__).parent / "sheets"
COUNTS = "Activity,Count/"
DAYS = "Day,Work,Idle/1,29,7/2,31,5/3,26,10/"
LIST = "Time,Activity/08:12,W/08:47,I/09:05,W/09:58,S/10:21,W/11:40,I/"
LISTED = {"W": 3, "I": 2, "S": 1}
FOUR = {"A": 41, "B": 27, "C": 19, "D": 13}


def table_of(content):
    return read_table(content.replace("/", "\n").encode() if isinstance(content, str) else content)


def read(content, **mapping):
    return read_observations(table_of(content), Mapping(**mapping), ZoneInfo("UTC"))


def counts(reading):
    found = Counter()
    for row in reading.rows:
        found[reading.activities[row.activity][0]] += row.count
    return dict(found)


def asked(content, **mapping):
    with pytest.raises(RowQuestion) as question:
        read(content, **mapping)
    return question.value.rows


@pytest.mark.parametrize(
    "rows",
    [
        "A,41/B,27/x,68/C,19/D,13/y,32/z,100",
        "x,68/A,41/B,27/y,32/C,19/D,13/z,100",
        "z,100/x,68/A,41/B,27/y,32/C,19/D,13",
        "z,100/A,41/B,27/x,68/C,19/D,13/y,32",
        "A,41/B,27/x,68/C,19/y,19/D,13/w,13/z,100",
        "A,41/B,27/x,68/C,19/y,87/D,13/z,100",
        "A,41/B,27/x,68/C,19/D,13/Итого,100",
        "A,41/B,27/Work total,68/C,19/D,13/Delay total,32",
        "A,41/B,27/,68/C,19/D,13/,32",
        "A,41/B,27/C,19/D,13/合计,100",
        "A,41/B,27/C,19/D,13/Total,100/Working,68%/Mean,25",
    ],
)
def test_totals_are_found_wherever_they_stand_and_whatever_they_are_called(rows):
    assert counts(read(COUNTS + rows)) == FOUR


def test_nested_subtotals_are_marked_as_totals():
    reading = read(COUNTS + "A,41/B,27/p,68/C,19/D,13/q,32/r,100/E,8/F,9/s,17/t,117")
    assert counts(reading) == FOUR | {"E": 8, "F": 9}
    assert reading.row_roles == {1: "heading"} | dict.fromkeys([4, 7, 8, 11, 12], "total")
    assert "Left out 5 rows of totals (rows 4, 7, 8, …)." in reading.notices


@pytest.mark.parametrize(
    ("rows", "row"),
    [
        ("Walking,13/Waiting,19/Tying,32", 4),
        ("Walking,13/Waiting,19/Tying,32/Placing,7", 4),
        ("Idle,20/A,41/B,27/x,68", 5),
        ("x,100/A,64/B,21/C,15", 2),
        ("A,13/B,19/Total productive maintenance,32", 4),
        ("A,41/B,27/Work total,70/C,19", 4),
        ("A,41/B,27/x,68/C,19/D,13/y,32/z,101", 8),
        ("A,41/B,27/Total,68/Target,400", 5),
    ],
)
def test_a_row_that_may_be_a_total_is_asked_about_and_the_answer_is_obeyed(rows, row):
    assert row in (unclear := asked(COUNTS + rows))
    name = rows.split("/")[row - 2].split(",")[0]
    assert name in counts(read(COUNTS + rows, kept_rows=unclear))
    assert name not in counts(read(COUNTS + rows, total_rows=unclear))


@pytest.mark.parametrize(
    "rows",
    [
        "A,5/B,5",
        "A,5/B,5/C,7/D,7",
        "A,1/B,2/C,3",
        "Walking,13/Waiting,19/Tying,32/Placing,10/Total,74",
        "A,5/B,5/C,3/Total,13",
        "A,40/Total productive maintenance,12/B,9",
    ],
)
def test_a_coincidence_is_counted(rows):
    pairs = (row.split(",") for row in rows.split("/"))
    assert counts(read(COUNTS + rows)) == {name: int(n) for name, n in pairs if name != "Total"}


def test_a_total_that_does_not_add_up_is_left_out_and_reported():
    reading = read(COUNTS + "A,41/B,27/Total,70")
    assert counts(reading) == {"A": 41, "B": 27}
    assert any("does not match" in one and "row 4" in one for one in reading.notices)
    assert not any("match" in one for one in read(COUNTS + "A,41/B,27/Total,68").notices)


def test_a_person_can_keep_or_leave_out_any_row():
    reading = read(COUNTS + "A,4/Total,9/B,2", kept_rows=[3], left_out_rows=[2, 99])
    assert counts(reading) == {"Total": 9, "B": 2}
    assert reading.row_roles == {1: "heading", 2: "left_out"}


@pytest.mark.parametrize(
    "sheet",
    [
        DAYS + "xx,86,22",
        DAYS + "xx,86,22/yy,80,20/zz,28.7,7.3",
        DAYS + "Total,86,22/yy,79.6%,20.4%",
        "Day,Time,Work,Idle/1,08:00,20,3/1,09:00,9,4/1,,29,7/2,08:00,31,5/2,09:00,26,10/2,,57,15",
        "Hari,Work,Idle,xx/1,29,7,36/2,31,5,36/3,26,10,36/xx,86,22,108",
        "xx,Work,Idle/36,29,7/36,31,5/36,26,10",
        "Work,Idle,xx,yy/29,7,36,81/31,5,36,86/26,10,36,72",
        "Work,yy,Idle,zz,xx/29,81,7,19,36/31,86,5,14,36/26,72,10,28,36",
        "Work,Idle,xx,yy/29,7,36,36/31,5,36,72/26,10,36,108",
        "Hari,Work,Idle/5,20,7/6,20,5/7,20,5/8,26,5",
    ],
)
def test_a_tally_sheet_loses_its_totals_shares_and_day_numbers(sheet):
    assert counts(read(sheet, layout="tallies")) == {"Work": 86, "Idle": 22}


def test_a_first_column_that_rises_once_is_an_activity():
    assert counts(read("A,B/28,15/12,2/13,5", layout="tallies")) == {"A": 53, "B": 22}


def test_subtotal_columns_between_activities_are_left_out():
    reading = read("A,B,x,C,D,y,z/20,7,27,9,3,12,39/21,20,41,10,10,20,61", layout="tallies")
    assert (counts(reading), reading.total_columns) == (FOUR, ["x", "y", "z"])


@pytest.mark.parametrize(
    "sheet",
    [
        "Activity,Mon,Tue,x,Wed,Thu,y,z/A,10,11,21,12,8,20,41/B,9,4,13,7,7,14,27/C,5,6,11,4,4,8,19",
        "Activity,Mon,Tue/A,20,21/B,13,14/x,33,35/C,11,8/y,11,8/z,44,43",
        "Activity,Mon,Tue,Wed,x,y/A,20,11,10,41,47/B,13,7,7,27,31/C,11,4,4,19,22/z,44,22,21,87,100",
        "Activity,Count,x,y/A,41,47,41/B,27,31,68/C,19,22,87/Total,87,100,",
        "Date,Activity,Count/2026-03-02,A,20/2026-03-02,B,27/2026-03-02,x,47/"
        "2026-03-03,A,21/2026-03-03,C,19/2026-03-03,x,40/,Total,87",
    ],
)
def test_activities_down_the_side_lose_their_totals_both_ways(sheet):
    assert counts(read(sheet)) == {"A": 41, "B": 27, "C": 19}


@pytest.mark.parametrize(
    "sheet",
    [
        "A,B,x/13,19,32",
        "A,B,x/29,7,36/31,5,36/26,10,37/20,9,29",
        "x,A,B/1,29,7/2,31,5",
    ],
)
def test_a_column_that_may_be_a_total_or_a_day_is_asked_about(sheet):
    with pytest.raises(Question, match="“x” could be") as question:
        read(sheet, layout="tallies")
    assert question.value.field == "tally_columns"


@pytest.mark.parametrize(
    "footer",
    [
        ",/Key:,W = working/,I = idle/,S = set-up",
        "Key:,W = working/,I = idle",
        ",W = working/,I = idle",
        ",/W,working/I,idle",
        ",/W,3/I,2/S,1",
        ",* the crane was out of order",
        "Signed,the observer",
        "Checked by: ______,",
        "xx,6",
        "Total,6/,/Quelle: eigene Erhebung,",
    ],
)
def test_what_stands_under_a_list_is_not_data(footer):
    reading = read(LIST + footer)
    assert counts(reading) == LISTED
    assert max(reading.row_roles) == (LIST + footer).count("/") + 1


def test_a_long_legend_does_not_disturb_the_guessing_of_columns():
    legend = "/".join(f"{code} = something,see the manual" for code in "ABCDEF")
    reading = read("Activity,Seen/A,41/B,27/,/" + legend, layout="counts")
    assert counts(reading) == {"A": 41, "B": 27}


def test_blank_rows_and_a_missing_time_lose_no_observation():
    assert counts(read(LIST + ",/12:00,X/,/,W")) == {"W": 4, "I": 2, "S": 1, "X": 1}
    assert asked(LIST + ",X") == [8]
    assert counts(read(LIST + ",X", kept_rows=[8])) == LISTED | {"X": 1}


def test_somebody_called_sum_is_observed():
    assert counts(read("Subject,Activity/Ann,A/Ann,B/Sum,C")) == {"A": 1, "B": 1, "C": 1}


def test_equal_rows_without_a_time_are_data():
    sheet = "Time,A,B/08:00,0,11/09:00,11,0/NA,11,0/,11,0/,11,0/10:00,3,8/11:00,3,8/12:00,3,8"
    assert counts(read(sheet, layout="tallies")) == {"A": 53, "B": 35}


def test_strokes_add_up_to_their_total():
    assert not any("match" in one for one in read("Activity,Tally/A,|||| |/B,|||/Total,8").notices)


def test_a_subtotal_in_a_list_is_not_an_activity():
    assert counts(read(LIST + "xx,6/12:00,W/12:10,W/xx,2/13:00,S")) == {"W": 5, "I": 2, "S": 2}


def test_each_sheet_of_a_day_loses_its_own_legend():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for day in ("2026-03-02", "2026-03-03"):
        sheet = book.create_sheet(day)
        for row in (LIST + ",/Key:,W = working/,I = idle").split("/"):
            sheet.append(row.split(","))
    book.save(content := io.BytesIO())
    assert counts(read(content.getvalue())) == {"W": 6, "I": 4, "S": 2}


def test_roles_are_known_although_a_question_stops_the_reading():
    table = table_of("Line 4/" + COUNTS + "A,41/B,27/Total,68/Target,400/,/Signed:,")
    roles = roles_of(table, suggest(table))
    assert roles == {1: "left_out", 2: "heading", 5: "total", 8: "left_out"}


def test_a_total_under_a_very_long_table_is_found():
    rows = "/".join(f"{'ABC'[at % 3]},{1 + at % 2}" for at in range(6000))
    assert sum(counts(read(COUNTS + rows + "/,9000")).values()) == 9000
    assert asked(COUNTS + rows + "/x,9000") == [6002]


@pytest.mark.parametrize("seed", range(8))
def test_long_tables_of_small_counts_raise_no_question(seed):
    dice = random.Random(seed)
    rows = [(dice.choice("ABCD"), dice.choice([1, 1, 2, 2, 3])) for _ in range(400)]
    assert len(read(COUNTS + "/".join(f"{name},{n}" for name, n in rows)).rows) == 400
    tallies = [[dice.randrange(4) for _ in range(3)] for _ in range(200)]
    sheet = "A,B,C/" + "/".join(",".join(map(str, row)) for row in tallies)
    assert sum(counts(read(sheet, layout="tallies")).values()) == sum(map(sum, tallies))


def grouped(dice):
    """A sheet with subtotals that have no telling names, and its right counts."""
    above, rows, right = dice.random() < 0.4, [], {}
    for group in range(dice.randint(2, 5)):
        size = dice.randint(1 if group else 2, 5)
        parts = {f"a{group}{at}": dice.randint(3, 90) for at in range(size)}
        right |= parts
        total = [(f"g{group}", sum(parts.values()))]
        rows += total + list(parts.items()) if above else list(parts.items()) + total
    if dice.random() < 0.6:
        rows.insert(dice.choice([0, len(rows)]), ("z", sum(right.values())))
    return COUNTS + "/".join(f"{name},{n}" for name, n in rows), right


def test_random_subtotals_give_the_right_counts_or_a_question():
    dice, answered = random.Random(15), 0
    for _ in range(200):
        sheet, right = grouped(dice)
        try:
            assert counts(read(sheet)) == right, sheet
            answered += 1
        except RowQuestion:
            pass
    assert answered > 120
