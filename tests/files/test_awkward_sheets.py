"""Invented sheets whose shape is easy to mistake. A slash between spaces ends a row."""

from zoneinfo import ZoneInfo

import pytest

from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.tables.table import read_table

LEGEND = "Selite: / Työ = a / Tauko = b / Muu = c"
SHEETS = {
    "ditto marks repeat the activity above": (
        "Time,Activity / 08:00,Sewing / 08:20,〃 / 08:40,Waiting / 09:00,'' / 09:30,Ditto",
        {"Sewing": 2, "Waiting": 3},
    ),
    "ditto marks repeat their own column": (
        "Time,Worker 1,Worker 2,Worker 3 / 08:00,Work,Wait,Work / 08:20,〃,〃,Wait / "
        "08:40,Wait,〃,〃",
        {"Work": 3, "Wait": 6},
    ),
    "a legend longer than its table hides the commas": (
        f"Otanta / Päivä,Työ,Tauko,Kaikki / 1,11,8,19 / 2,8,6,14 / 3,9,1,10 /  / * Sade / {LEGEND}",
        {"Työ": 28, "Tauko": 15},
    ),
    "a legend longer than its table hides the header": (
        f"Otanta, / Vaihe,Viivat / Työ,||||| || / Tauko,||| /  / * Sade / {LEGEND}",
        {"Työ": 7, "Tauko": 3},
    ),
    "a legend beside its label looks like rows with no date": (
        "Date,Cut,Sew,Total / 2026-03-16,9,8,17 / 2026-03-17,5,6,11 /  / "
        "Key:,Cut = a / ,Sew = b / ,Total = both",
        {"Cut": 14, "Sew": 14},
    ),
    "two legends share their lines": (
        f"Activity,Count / Työ,9 / Tauko,4 / Muu,2 /  / {LEGEND} /  / Selite:,Työ = a",
        {"Työ": 9, "Tauko": 4, "Muu": 2},
    ),
    "a title over one column": (
        "Otanta hallissa /  / Vaihe / Työ / Tauko / Työ",
        {"Työ": 2, "Tauko": 1},
    ),
    "a title over dates that are written once": (
        "Otanta, / Päiväys,Vaihe / 2026-03-16,Työ / ,Tauko / ,Työ / ,Työ / ,Työ",
        {"Työ": 4, "Tauko": 1},
    ),
    "one heading over the columns of ticks": (
        "No,Time,Activity,, / ,,Running,Idle,Down / 1,08:00,x,, / 2,08:30,,x, / 3,09:10,x,,",
        {"Running": 2, "Idle": 1, "Down": 0},
    ),
    "groups over their activities": (
        "Day,Work,,Lost,,Total / ,Cut,Sew,Wait,Away, / 1,10,22,5,3,40 / 2,12,19,7,2,40",
        {"Cut": 22, "Sew": 41, "Wait": 12, "Away": 5},
    ),
    "one heading over the numbers of the days": (
        "Activity,Day,,,Total / ,1,2,3, / Cook,20,24,22,66 / Wash,12,9,10,31",
        {"Cook": 66, "Wash": 31},
    ),
    "day numbers beside ticks": (
        "Dzień,Praca,Przerwa / 1,x, / 1,,x / 1,x, / 2,x, / 2,,x",
        {"Praca": 3, "Przerwa": 2},
    ),
    "dates across, in a language with no word list": (
        "Vaihe,2026-03-16,2026-03-17 / Työ,9,12 / Tauko,4,3",
        {"Työ": 21, "Tauko": 7},
    ),
    "subtotals show that an unknown column holds counts": (
        "Vaihe,Kpl / A,52 / B,31 / Yksi,83 / C,22 / D,17 / Kaksi,39 / Kaikki,122",
        {"A": 52, "B": 31, "C": 22, "D": 17},
    ),
    "a share of 100% marks the total": (
        "Activity,Count,% / A,88,44.0% / B,61,30.5% / C,51,25.5% / Kaikki,200,100.0%",
        {"A": 88, "B": 61, "C": 51},
    ),
    "subtotals stand among the columns of a tally sheet": (
        "Day,A,B,Yksi,C,D,Kaksi,Kaikki / 1,6,7,13,1,2,3,16 / 2,5,9,14,2,4,6,20 / 3,8,2,10,5,1,6,16",
        {"A": 19, "B": 18, "C": 8, "D": 7},
    ),
    "an activity equals the mean of those above it": (
        "Activity,Mon,Tue,Wed / A,3,6,5 / B,1,2,3 / Subtotal,4,8,8 / "
        "C,2,4,4 / D,2,0,1 / Subtotal,4,4,5",
        {"A": 14, "B": 6, "C": 10, "D": 3},
    ),
}


def counts(text, **mapping):
    table = read_table(text.replace(" / ", "\n").encode())
    reading = read_observations(table, Mapping(**mapping), ZoneInfo("UTC"))
    return {
        name: sum(row.count for row in reading.rows if row.activity == at)
        for at, (name, _group) in enumerate(reading.activities)
    }


@pytest.mark.parametrize("kind", SHEETS)
def test_an_awkward_sheet_needs_no_question(kind):
    text, right = SHEETS[kind]
    assert counts(text) == right


def test_the_numbers_of_two_days_are_not_silently_counts():
    with pytest.raises(Question, match="Zafo"):
        counts("Zafo,Cut,Sew / 1,11,7 / 2,8,9", layout="tallies")


def test_a_subtotal_above_its_parts_is_asked_about_though_the_counts_fall():
    with pytest.raises(Question, match="Row 2"):
        counts("Activity,Count / Yksi,77 / A,39 / B,38 / C,8")


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("Date,Activity / 2026-03-02,A / 2026-03-03,A /  / 2026-03-04,Signed: foreman", "Row 5"),
        ("Activity,Count / A,31 / B,9 / C,4 /  / Observers,2 / Days,5", "Rows 6 and 7"),
        ("Time,Activity / 08:00-08:45,A / 08:45-08:47,B / 08:47-09:40,A", "log of durations"),
        ("Time,Event / 08:00,ON / 09:40,OFF / 09:45,ON / 12:00,OFF", "starts and stops"),
    ],
    ids=["a dated signature", "facts under the counts", "spans in one cell", "on and off"],
)
def test_what_only_has_the_shape_of_observations_is_asked_about(text, question):
    with pytest.raises(Question, match=question):
        counts(text)


def test_naming_the_activity_in_a_wide_table_of_measurements_is_enough():
    rows = [
        f"{name},{','.join([str(n)] * 8)}" for name, n in zip("AABA", (3, 9, 2, 7), strict=True)
    ]
    text = " / ".join(["what,p,q,r,s,t,u,v,w", *rows])
    assert counts(text, activity_column="what") == {"A": 3, "B": 1}


def test_polish_letters_are_not_taken_for_french_ones():
    with pytest.raises(Question, match="encoding"):
        read_table("Czynność\nSpawanie\n".encode("cp1250"))
