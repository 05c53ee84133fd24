"""A reading that the cells speak against is asked about or refused, whoever chose its layout."""

import pytest

from app.errors import Invalid
from app.files.mapping import Question
from tests.files.test_layouts import counts, read

LOG = "Time,Activity,Note / " + " / ".join(
    f"{8 + at}:{7 * at % 60:02},{name}," for at, name in enumerate(["Cut", "Cut", "Wait"] * 3)
)
CHANGES = "Time,State / " + " / ".join(
    f"{hour}:0{hour % 7},Run / {hour}:5{hour % 5},Jam" for hour in range(8, 14)
)
DAYS = "Activity,Mon,Tue,Wed,Total / A,9,8,3,20 / B,2,40,5,11 / C,1,1,2,4 / Total,12,13,10,35"
SLOTS = "Time,Task 1,Task 2 / 8:00,A, / 8:10,B, / 8:30,A,B / 8:40,,A / 9:00,B,"


@pytest.mark.parametrize(
    ("content", "given", "finding", "answer", "right"),
    [
        ("Activity,Count / A,5 / B,3", {"layout": "rows"}, "counts under", "chosen", "A=1 B=1"),
        ("Vaihe,Kpl / A,5 / B,3", {"layout": "rows"}, "counts under", "chosen", "A=1 B=1"),
        ("Activity,Count / A,5 / B,3", {"layout": "tallies"}, "names of", "chosen", "Count=8"),
        ("Activity,Minutes / A,45 / B,2", {"layout": "counts"}, "Minutes", "chosen", "A=45 B=2"),
        ("Activity,Percent / A,70 / B,30", {"layout": "counts"}, "Percent", "chosen", None),
        (
            "Day,A,B / Mon,67,33 / Tue,50,51 / Wed,12,87",
            {"layout": "tallies"},
            "percentages",
            "typed",
            "A=129 B=171",
        ),
        (DAYS, {}, "in C3, which holds 40 where 4", "typed", "A=20 B=47 C=4"),
        (CHANGES, {}, "log of changes", "sample", "Jam=6 Run=6"),
        (CHANGES, {"layout": "rows"}, "log of changes", "sample", "Jam=6 Run=6"),
        ("durations.csv", {"layout": "rows"}, "log of durations", "sample", None),
    ],
)
def test_a_doubt_can_be_overruled_and_is_then_a_notice(content, given, finding, answer, right):
    with pytest.raises(Question, match=finding) as asked:
        read(content, **given)
    assert [value for value, _label in asked.value.choices] == [answer]
    if right:
        reading = read(content, **given, read_as=[answer])
        assert counts(reading) == right and any(finding in one for one in reading.notices)


@pytest.mark.parametrize(
    ("content", "given", "first"),
    [
        ("Activity / A / B / A; B / A", {}, "A=3 B=1"),
        ("Time,A,B / 8:00,1,0 / 8:10,0,1 / 8:20,1,1 / 8:30,1,0", {"layout": "tallies"}, "A=3 B=1"),
        ("Time,Main,Side / 8:00,A, / 8:10,,B / 8:20,A,B / 8:30,A,", {}, "A=3 B=1"),
        (SLOTS, {"layout": "subjects_across"}, "A=3 B=2"),
        ("Time,Worker 1,Worker 2 / 8:00,A,A + B / 9:00,B,A", {}, "A=3 B=1"),
    ],
    ids=["in a cell", "ticks", "groups", "slots", "in a cell of a grid"],
)
def test_a_look_with_two_activities_stays_one_look(content, given, first):
    with pytest.raises(Question, match="one activity"):
        read(content, **given)
    kept = read(content, **given, read_as=["first"])
    assert counts(kept) == first
    both = read(content, **given, read_as=["any_of"])
    assert both.n == kept.n and "Several at once=1" in counts(both)
    assert [row.answers for row in both.rows].count((("A", "B"),)) == 1


def test_a_name_with_a_comma_is_no_list():
    assert read("Activity; / Waiting; / Waiting, crane; / Loading/unloading;").n == 3


@pytest.mark.parametrize(
    "content",
    [
        "Day,A,B / Mon,0.75,0.25 / Tue,0.4,0.6",
        "Day,A,B / Mon,75%,25% / Tue,40%,60%",
        "Activity,Part / A,0.5 / B,0.3 / C,0.2",
        "Activity,Part / A,62.5% / B,37.5%",
    ],
)
@pytest.mark.parametrize("layout", [None, "tallies", "counts"])
def test_shares_are_never_counts(content, layout):
    with pytest.raises(Invalid, match="shares, not counts"):
        read(content, layout=layout)


def test_shares_beside_their_counts_do_no_harm():
    content = "Day,A,B,A %,B % / Mon,9,3,75%,25% / Tue,4,6,40%,60%"
    assert counts(read(content, layout="tallies")) == "A=13 B=9"


def test_years_are_no_activity():
    with pytest.raises(Question, match="“Vuosi” could be"):
        read("Site,A,Vuosi,B / N,9,2024,3 / S,4,2025,7", layout="tallies")


@pytest.mark.parametrize(
    "summary",
    [
        " / ,Cut,6 / ,Wait,3",
        " / Activity,Count, / Cut,6, / Wait,3,",
        " / Summary,, / Cut,6,67% / Wait,3,33% / Total,9,",
        " / ,Cut,4 / ,Wait,4",
    ],
    ids=["in the log's column", "with headings", "with shares", "out of date"],
)
def test_a_summary_under_a_log_is_left_out(summary):
    assert counts(read(f"{LOG} / {summary}")) == "Cut=6 Wait=3"


def test_a_summary_with_no_gap_above_it_is_asked_about():
    with pytest.raises(Question, match="Rows 11 and 12"):
        read(f"{LOG} / ,Cut,6 / ,Wait,3")


def test_a_row_that_misses_its_total_is_named():
    notices = read("Activity,Mon,Tue,Total / A,9,8,17 / B,2,40,6 / C,5,1,6").notices
    assert any("not add up" in one and "row 3" in one for one in notices)


def test_a_near_spelling_gets_a_hint_and_stays_apart():
    reading = read("Activity,Count / Waiting,9 / Wating,1 / Walking,8 / Talking,1")
    assert [one[:44] for one in reading.notices] == ["“Wating” may be a misspelling of “Waiting”. "]
    assert len(reading.activities) == 4
