"""Dates in the future, times past 24:00, and text copied with its Markdown fence."""

from datetime import date
from zoneinfo import ZoneInfo

import pytest

from app.files.lists import read_list
from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.tables.table import read_table


def read(text, encoding="utf-8", **mapping):
    return read_observations(read_table(text.encode(encoding)), Mapping(**mapping), ZoneInfo("UTC"))


def test_dates_in_the_future_can_be_kept_whatever_becomes_of_unreadable_ones():
    text = "date,activity\n2025-03-02,A\n2092-03-02,B\n2092-03-03 08:00,B\n2025-02-31,A"
    with pytest.raises(Question) as asked:
        read(text)
    assert "keep" in dict(asked.value.choices)
    with pytest.raises(Question, match="Row 5"):
        read(text, **{asked.value.field: "keep"})
    reading = read(text, future_dates="keep", bad_dates="skip_rows")
    days = [row.day or row.observed_at.date() for row in reading.rows]
    assert days == [date(2025, 3, 2), date(2092, 3, 2), date(2092, 3, 3)]
    assert "Kept 2 dates in the future (rows 3, 4)." in reading.notices


@pytest.mark.parametrize("head", ["Date,Time,", "Date,Wann genau,", "Date ", "Time,"])
def test_a_column_of_times_that_are_mostly_past_midnight_is_read(head):
    day = {"Date ": "2026-03-02 ", "Time,": ""}.get(head, "2026-03-02,")
    cells = zip(("23:30", "24:10", "25:20", "26:05", "27:45"), "ABABA", strict=True)
    lines = [head.strip(" ,") + ",Activity", *(f"{day}{at},{name}" for at, name in cells)]
    rows = read("\n".join(lines)).rows
    if day:
        assert [f"{row.observed_at:%d %H}" for row in rows[:3]] == ["02 23", "03 00", "03 01"]
    else:
        assert [row.minute_of_day for row in rows[:3]] == [23 * 60 + 30, 10, 80]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("body", ["activity\nSew\nCut\nSew", "activity;count\r\nSew;2\r\nCut;1"])
def test_a_markdown_fence_is_no_activity_and_no_entry(body, encoding):
    text = f"```csv\n{body}\n```\n"
    reading = read(text, encoding)
    assert ([name for name, _ in reading.activities], reading.n) == (["Sew", "Cut"], 3)
    assert [one.name for one in read_list(text.encode(encoding))] == ["Sew", "Cut"]


def test_a_fence_inside_a_note_stays_and_rows_keep_their_numbers():
    assert read('```\nactivity,note\nSew,"a\n```\nb"\nCut,\n```').rows[0].note.count("```") == 1
    with pytest.raises(Question, match="Row 4"):
        read("```\ndate,activity\n2025-03-02,A\n2025-02-31,B\n```")
