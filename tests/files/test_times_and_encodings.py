"""Dates written once, times as numbers, zones, and East Asian encodings."""

from zoneinfo import ZoneInfo

import pytest

from app.errors import Invalid
from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.tables.table import read_table


def read(text, zone="UTC", blank_dates=None, **mapping):
    table = read_table(text.encode(), blank_dates=blank_dates)
    return read_observations(table, Mapping(**mapping), ZoneInfo(zone)).rows


def days(text, **options):
    return [(day := row.day or row.observed_at) and day.day for row in read(text, **options)]


def times(cells, **mapping):
    text = "Date;Time;Activity\n" + "".join(f"2026-03-02;{one};Sew\n" for one in cells.split("|"))
    return "|".join(f"{row.observed_at:%H:%M}" for row in read(text, **mapping))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Activity\n2026-03-02,Sew\n,Cut\n2026-03-03,Sew\n,Sew",
        "Date,Activity\n2026-03-02,\n,Sew\n,Cut\n2026-03-03,\n,Sew\n,Sew",
        "Time,Activity\nMo 2.3.2026\n8:15,Sew\n9:00,Cut\n\nDi 3.3.2026\n8:15,Sew\n9:00,Sew",
        "Date:,2026-03-02\nTime,Activity\n8:15,Sew\n9:00,Cut\n"
        "Date:,2026-03-03\nTime,Activity\n8:15,Sew\n9:00,Sew",
    ],
)
def test_a_date_written_once_holds_for_its_block(text):
    assert days(text) == [2, 2, 3, 3]


def test_a_date_that_is_merely_missing_is_not_invented():
    assert days("Date,Activity\n2026-03-02,A\n2026-03-02,B\n,A\n2026-03-03,A") == [2, 2, None, 3]


def test_blank_dates_that_could_be_either_are_asked_about():
    text = "Date,Activity\n2026-03-02,Sew\n,Cut\n2026-03-04,Sew\n2026-03-05,Sew"
    with pytest.raises(Question, match="Row 3 has no date"):
        read(text)
    assert days(text, blank_dates="carry") == [2, 2, 4, 5]
    assert days(text, blank_dates="leave") == [2, None, 4, 5]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("8.15|9.3|10", "08:15|09:30|10:00"),
        ("8,15|9,30", "08:15|09:30"),
        ("8h15|9 h 05|10.20 Uhr", "08:15|09:05|10:20"),
        ("8.25|8.5|8.75", "08:15|08:30|08:45"),
        ("0.34375|0.5", "08:15|12:00"),
        ("1:05 p. m.|1:05 nachm.|12:05 vorm.|오후 1:05:00", "13:05|13:05|00:05|13:05"),
    ],
)
def test_times_are_read_as_people_write_them(cells, expected):
    assert times(cells) == expected


@pytest.mark.parametrize("cells", ["8.25|8.5", "8.1|9.3", "0.25|0.5", "8.15|9.05|9.75"])
def test_numbers_that_fit_two_notations_are_asked_about(cells):
    with pytest.raises(Question) as asked:
        times(cells)
    assert asked.value.field == "time_notation"


def test_the_answer_settles_the_notation():
    assert times("8.25|8.5", time_notation="clock") == "08:25|08:50"
    assert times("8.25|8.5", time_notation="hours") == "08:15|08:30"


@pytest.mark.parametrize(
    ("clock", "expected"),
    [
        ("8:05:12 AM GMT+1", "08:05:12+01:00"),
        ("8:05:12 p.\xa0m. GMT-5:30", "20:05:12-05:30"),
        ("8:05:12 nachm. MEZ", "20:05:12+01:00"),
        ("午後8:05:12 UTC+9", "20:05:12+09:00"),
        ("8:05:12 AM EST", "08:05:12-05:00"),
        ("8:05:12 AM CST", "08:05:12-06:00"),
    ],
)
def test_a_web_forms_timestamp_keeps_its_zone(clock, expected):
    [row] = read(f"Timestamp,Activity\n2026/03/02 {clock},Sew", "America/Chicago")
    assert row.observed_at.isoformat() == f"2026-03-02T{expected}"


def test_an_abbreviation_of_several_zones_is_not_guessed():
    with pytest.raises(Question, match="several time zones"):
        read("Timestamp,Activity\n2026/03/02 8:05:12 AM IST,Sew")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("活动\n操作", "gbk"),
        ("作業\n溶接", "shift_jis"),
        ("Activity\nはんだ付け\n組立\n運搬", "shift_jis"),
        ("作業\nｾｯﾄ\n待機", "shift_jis"),
        ("활동\n용접", "cp949"),
        ("活動\n搬運", "big5"),
        ("Tätigkeit\nRüsten\nÖlen 20°C\nGröße\nÉTÉ", "cp1252"),
    ],
)
def test_even_a_tiny_file_shows_its_encoding(text, encoding):
    table = read_table(text.encode(encoding))
    assert [*table.columns, *(cells[0] for cells in table.preview())] == text.split("\n")


@pytest.mark.parametrize(
    ("word", "encoding"), [("용접", "cp949"), ("待機", "cp932"), ("РАБОТА", "cp1251")]
)
def test_bytes_that_fit_several_encodings_are_asked_about_with_samples(word, encoding):
    with pytest.raises(Question) as asked:
        read_table(f"Activity\n{word}".encode(encoding))
    assert word in dict(asked.value.choices)[encoding]


def test_a_header_with_no_rows_says_so():
    with pytest.raises(Invalid, match=r"header .* but no rows"):
        read("Round,Anna,Ben\n")
