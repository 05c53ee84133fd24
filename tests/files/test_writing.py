"""Tables written by column, against the standard library's CSV and XlsxWriter's own cells."""

import csv
import io
import math
import random
from datetime import UTC, date, datetime, timedelta
from itertools import count
from zoneinfo import ZoneInfo

import openpyxl
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from app.errors import TooLarge
from app.files.cells.formula_guard import guard
from app.files.writing import blocks, workbook
from app.files.writing.blocks import Blocks, Instants, Lookup
from app.files.writing.csv_writer import write_csv
from app.files.writing.workbook import Sheet, write_workbook

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Changes of an hour, of half an hour, of a whole day, and from an offset with seconds in it.
CLOCK_CHANGES = [
    (ZoneInfo("Europe/Berlin"), datetime(2025, 10, 26, 1, tzinfo=UTC)),
    (ZoneInfo("Australia/Lord_Howe"), datetime(2025, 10, 4, 15, 30, tzinfo=UTC)),
    (ZoneInfo("Pacific/Apia"), datetime(2011, 12, 30, 10, tzinfo=UTC)),
    (ZoneInfo("Africa/Monrovia"), datetime(1972, 1, 7, 0, 44, 30, tzinfo=UTC)),
]
BARE = ["7f3a-11", "A", "08:00", "1.5", "a/b"]
TEXTS = [*BARE, "", " a ", "=1+1", "'-2", "@a", 'a"b', "a,b", "a;b", "a\nb", "a\n", "<&>", "ü😀"]
KINDS = [
    BARE,
    [*BARE, "a\nb"],
    [*TEXTS, None],
    [0.0, -0.0, 0.1, 1 / 3, 1e-7, 1e22],
    [0.5, math.nan, math.inf, None],
    [0, 1, -5, None],
    [True, False, None],
    [1, True, 1.0, "1", 0, False],
    [date(2026, 3, 2), date(1900, 2, 28), None],
    [when.astimezone(zone) for zone, when in CLOCK_CHANGES],
    [None],
]


def random_table(seed):
    """The same cells as one block of columns, and as plain rows."""
    chance = random.Random(seed)
    height, (zone, change) = chance.randint(1, 30), chance.choice(CLOCK_CHANGES)
    plain = [chance.choices(kind, k=height) for kind in chance.sample(KINDS, len(KINDS))]
    steps = [timedelta(0), timedelta(microseconds=1), timedelta(minutes=20), timedelta(hours=13)]
    times = [change + chance.choice(steps) * chance.randint(-3, 3) for _ in range(height)]
    untimed = chance.choice([0, 0.3, 1])
    times = [None if chance.random() < untimed else one for one in times]
    micros = [one and (one - EPOCH) // timedelta(microseconds=1) for one in times]
    days = chance.choices([date(2026, 3, 2), None], k=height)
    local = [one.astimezone(zone) if one else day for one, day in zip(times, days, strict=True)]
    keys = chance.choices(range(len(TEXTS)), k=height)
    block = [*plain, Instants(micros, zone, days), Lookup(keys, TEXTS.__getitem__)]
    rows = list(zip(*plain, local, [TEXTS[key] for key in keys], strict=True))
    return [f"={at}" for at in range(len(block))], block, rows


def plain_csv(rows, style):
    def spell(cell):
        if isinstance(cell, bool):
            return str(cell).upper()
        if isinstance(cell, float):
            mark = "," if style == "excel_semicolon" else "."
            return str(cell).replace(".", mark) if math.isfinite(cell) else ""
        if isinstance(cell, date):
            return cell.isoformat()
        return guard(cell) if isinstance(cell, str) else cell

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if style == "excel_semicolon" else ",")
    writer.writerows(map(spell, row) for row in rows)
    return text.getvalue().encode("utf-8" if style == "plain" else "utf-8-sig")


def plain_workbook(header, rows, percent_columns):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"remove_timezone": True}) as book:
        page = book.add_worksheet()
        percent, day, instant = (
            book.add_format({"num_format": one})
            for one in ("0.0%", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss")
        )
        for at, name in enumerate(header):
            page.write_string(0, at, name, book.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            for at, cell in enumerate(row):
                if cell is None or cell == "":
                    continue
                if isinstance(cell, str):
                    page.write_string(number, at, cell)
                elif isinstance(cell, bool):
                    page.write_boolean(number, at, cell)
                elif isinstance(cell, date):
                    page.write(number, at, cell, instant if isinstance(cell, datetime) else day)
                elif math.isfinite(cell):
                    page.write(number, at, cell, percent if header[at] in percent_columns else None)
    return file


def written(*sheets):
    write_workbook(file := io.BytesIO(), sheets)
    file.seek(0)
    return file


def cells_of(file):
    return {
        cell.coordinate: (cell.value, cell.data_type, cell.number_format, cell.font.b)
        for row in openpyxl.load_workbook(file).active
        for cell in row
        if cell.value is not None
    }


def by_calamine(file):
    file.seek(0)
    return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()


@pytest.mark.parametrize("style", ["plain", "excel", "excel_semicolon"])
def test_a_csv_has_the_bytes_that_the_standard_library_writes(style, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 7)
    for seed in range(60):
        header, block, rows = random_table(seed)
        expected = plain_csv([header, *rows, *rows], style)
        assert b"".join(write_csv(header, Blocks([block, block]), style)) == expected, seed
        assert b"".join(write_csv(header, rows * 2, style)) == expected, seed


def test_rows_of_any_length_are_written_as_they_are():
    rows = [["a"], [""], [None], [], [], [1, 2, 3], ["\r", "\x00"]]
    assert b"".join(write_csv(["h", "i"], rows)) == plain_csv([["h", "i"], *rows], "plain")


def test_a_csv_is_begun_before_its_rows_have_ended():
    assert next(write_csv(["n"], ([n] for n in count()))).startswith(b"n\r\n0\r\n1\r\n")


@pytest.mark.parametrize("seed", range(8))
def test_a_workbook_has_the_cells_types_and_formats_that_xlsxwriter_writes(seed, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 7)
    header, block, rows = random_table(seed)
    expected = plain_workbook(header, rows * 2, header[::2])
    for given in (Blocks([block, block]), rows * 2):
        file = written(Sheet("A", header, given, header[::2]))
        assert cells_of(file) == cells_of(expected)
        assert by_calamine(file) == by_calamine(expected)


def test_awkward_text_comes_back_from_a_workbook():
    texts = ["a\x00\x01\x1fb", "a\r\nb", "_x000D_", "_x005F_x000D_", "_x0041\x01", "_x0041"]
    texts += ["<r><t>a</t></r>", "]]>", "\ta ", "100%s", "a|b"]
    file = written(Sheet("A", ["text"], [[text] for text in texts]))
    assert by_calamine(file)[1:] == [[text] for text in texts]
    assert len(cells_of(file)) == 1 + len(texts)


def test_what_no_cell_can_hold_leaves_the_workbook_readable():
    file = written(Sheet("A", ["text"], [["&" * 40_000], ["\ud800\uffff"]]))
    assert cells_of(file)["A2"][0] == "&" * 32_767
    assert len(by_calamine(file)) == 3


def test_a_sheet_takes_rows_up_to_excels_limit_and_then_points_to_csv(monkeypatch):
    monkeypatch.setattr(workbook, "EXCEL_ROWS", 4)
    file = written(Sheet("Taps", ["n"], [[1], [2], [3]]))
    assert openpyxl.load_workbook(file, read_only=True).active.calculate_dimension() == "A1:A4"
    with pytest.raises(TooLarge, match=r"“Taps” needs more than the 4 rows.*CSV"):
        written(Sheet("Taps", ["n"], ([n] for n in count())))
