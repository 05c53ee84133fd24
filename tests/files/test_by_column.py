"""Reading by column gives what reading row by row gives: figures, notices, questions and errors."""

import csv
import io
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

import pytest

from app.errors import SnapreadError
from app.exchange.analysis import totals_of
from app.files.by_column import timestamps
from app.files.mapping import Mapping
from app.files.observations import read_observations
from app.files.resolver import without_details
from app.files.tables import table as tables
from app.files.tables.table import read_table
from tests.files.random_sheets import looks
from tests.files.random_sheets.trial import write

SEEDS = range(150)
# Shortly before the clocks change: by an hour, by half an hour, and at a minute past midnight.
STARTS = [
    ("UTC", "2026-03-11 22:00"),
    ("Asia/Kathmandu", "2026-03-13 17:00"),
    ("Europe/Berlin", "2026-03-29 00:00"),
    ("Europe/Berlin", "2026-10-25 00:00"),
    ("Australia/Lord_Howe", "2026-04-05 00:00"),
    ("America/St_Johns", "2006-10-29 01:00"),
    ("America/Chicago", "2026-11-01 00:00"),
]
DATES = ["%Y-%m-%d"] * 3 + ["%d.%m.%Y", "%m/%d/%Y", "%a %d %b %Y", "%Y-%m-%d 00:00:00"]
TIMES = ["%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%H.%M", "%H%M%S+05:45", "%H:%M CST"]
TIMES += ["%H:%M:%SZ", "%H:%M:%S-03:30", "%H:%M:%S,%f"]
NAMES = {
    "activity": ["Weld", "Weld", "weld", "WELD.", "Set-up", "Set up", " Wait", "Rüsten", "'=1"],
    "group": ["Work", "work", "Work", "Loss", ""],
    "subject": ["Anna", "anna", "Ben", "Ben ", "Sum", "NA"],
    "note": ["", "", "late, again", "two\nlines"],
}
ODD_CELLS = ["", " ", "NA", "-", "Total", "7", '"', "24:00", "08:61", "2026-02-30 08:00", "\x01"]
ODD_CELLS += ["x" * 300, "\x1a", "2026-03-12", "13/13/2026", "\u200b"]


def outcome(content, given, zone, by_column):
    """All that a summary uses, and whether it was read by column."""
    try:
        table = read_table(content, by_column=by_column)
        reading = read_observations(table, without_details(table, given), zone)
    except SnapreadError as error:
        return (type(error), vars(error)), False
    without_last = totals_of(reading, zone)
    rest = replace(reading, rows=[], coded=None, at_each_time=sorted(reading.at_each_time))
    totals = [without_last(dropped) for dropped in (0, reading.n % 50, reading.n // 2)]
    return (rest, reading.n, totals), reading.coded is not None


def is_read_by_column(content, given, zone):
    found, by_column = outcome(content, given, zone, True)
    assert found == outcome(content, given, zone, False)[0], (content, given, zone)
    return by_column


def random_list(random):
    zone, start = random.choice(STARTS)
    at, day, clock = datetime.fromisoformat(start), random.choice(DATES), random.choice(TIMES)
    formats = random.choice(
        [{}, {"date": day}, {"time": clock}, *[{"date": day, "time": clock}] * 2]
        + [{"timestamp": f"{day[:11]} {clock}"}, {"timestamp": f"%Y-%m-%dT{clock}"}] * 2
    )
    others = random.sample(["group", "subject", "note", "round", "day"], random.randint(0, 4))
    header = ["activity", *formats, *others]
    random.shuffle(header)
    rows, step = [header], random.choice([100, 600, 20_000])
    for number in range(random.choice([6, 40, 130])):
        at += timedelta(seconds=random.choice([0, step, 2 * step]) * random.random())
        cells = {name: random.choice(values) for name, values in NAMES.items()}
        cells |= {name: at.strftime(spelled) for name, spelled in formats.items()}
        cells["round"] = random.choice([f"R{number // 4}", f"r{number // 4}", "R1", ""])
        cells["day"] = random.choice([str(number // 9 + 1)] * 9 + ["", "Monday"])
        rows.append([cells[name] for name in header])
    spoil(random, rows)
    text = io.StringIO()
    csv.writer(text, delimiter=random.choice(",;\t")).writerows(rows)
    given = Mapping(
        activity_column=random.choice(["activity", "activity", None]),
        round_columns=random.choice([None, random.sample(header, min(2, len(header)))]),
        date_order=random.choice([None, "mdy" if day.startswith("%m") else "dmy"]),
        bad_dates=random.choice([None, "skip_rows", "drop_dates"]),
        left_out_rows=random.choice([None, None, [4]]),
    )
    return text.getvalue().encode(), given, ZoneInfo(zone)


def spoil(random, rows):
    header = rows[0]
    for _ in range(random.choice([0, 1, 6])):
        random.choice(rows[1:])[random.randrange(len(header))] = random.choice(ODD_CELLS)
    for _ in range(random.choice([0, 0, 1, 2])):
        blank = [""] * (len(header) - 1)
        odd = [header, [], blank, ["Total", *blank], [*blank, "Total"], ["Checked by Ben"]]
        odd += [rows[1][:-1], [*rows[1], "more"], ["a\0b", *rows[1][1:]]]
        rows.insert(random.randint(2, len(rows)), random.choice(odd))


@pytest.mark.slow
def test_random_lists_are_read_alike(monkeypatch):
    monkeypatch.setattr(timestamps, "_BLOCK", 32)
    by_column = sum(is_read_by_column(*random_list(Random(seed))) for seed in SEEDS)
    assert 0.4 * len(SEEDS) < by_column < 0.9 * len(SEEDS)


def test_sheets_with_totals_and_remarks_are_read_alike():
    written = [write(looks.rows, seed).content for seed in range(30)]
    kept = [file.read_bytes() for file in Path(__file__).with_name("sheets").glob("*.csv")]
    assert sum(is_read_by_column(one, Mapping(), ZoneInfo("UTC")) for one in written + kept) > 5


@pytest.mark.parametrize(("zone", "start"), STARTS)
@pytest.mark.parametrize("offset", ["", "Z"])
def test_each_minute_around_a_change_of_the_clocks_is_read_alike(zone, start, offset):
    minutes = (datetime.fromisoformat(start) + timedelta(minutes=one) for one in range(200))
    content = "time,activity\n" + "".join(f"{at}{offset},Weld\n" for at in minutes)
    assert is_read_by_column(content.encode(), Mapping(bad_dates="skip_rows"), ZoneInfo(zone))


def test_a_table_is_measured_in_batches_as_it_is_row_by_row(monkeypatch):
    def measured(content):
        try:
            table = read_table(content)
        except SnapreadError as error:
            return vars(error)
        return table.row_count, table.columns, table.notices, table.tail(), list(table)

    files = [random_list(Random(seed))[0] for seed in range(60)]
    in_batches = list(map(measured, files))
    monkeypatch.setattr(tables, "_are_plain", lambda *_: False)
    assert in_batches == list(map(measured, files))
