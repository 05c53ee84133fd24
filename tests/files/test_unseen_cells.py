"""Cells that only look empty, hidden rows, times past 24:00 and dates in the future."""

import io
import struct
from zoneinfo import ZoneInfo

import openpyxl
import pytest
import xlsxwriter

from app.errors import Invalid
from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.tables.table import read_table
from tests.files.test_workbooks import FIRST, HEADER, XLS, cell, ods, seen, xlsx

TALLIES = [["Activity", "Mon", "Tue"], ["Idle", 5, 6], ["Work", 30, 31], ["Walk", 7, 9]]


def read(content, by_column=False, **mapping):
    table = read_table(content, by_column=by_column)
    return read_observations(table, Mapping(**mapping), ZoneInfo("UTC"))


def with_cells(rows, **cells):
    book, out = openpyxl.load_workbook(io.BytesIO(xlsx({"A": rows}))), io.BytesIO()
    for address, value in cells.items():
        book.active[address] = value
    book.save(out)
    return out.getvalue()


def in_ods(*cells, row=""):
    rows = [("", cell("Time") + cell("Activity")), ("", cell("08:15") + cell("Idle"))]
    rows.append((row, cell("09:00") + "".join(cells)))
    return ods("".join(f"<table:table-row {a}>{b}</table:table-row>" for a, b in rows))


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        (with_cells(TALLIES, C3="=10+20"), "C3 holds a formula"),
        (with_cells(TALLIES, B4="#DIV/0!"), "B4 holds the error “#DIV/0!”"),
        (with_cells(TALLIES, C2="=1", C3="=2", C4="=3"), "C2 holds a formula"),
        (with_cells(FIRST, A4="=A3", B4="=B3"), "A4 holds a formula"),
        (with_cells([HEADER], A2="=1", B2="=2"), "A2 holds a formula"),
        (with_cells([[None, *row] for row in FIRST], C3="#N/A"), "C3 holds the error"),
        (xlsx({"Mon": FIRST, "Tue": [*FIRST, ["10:00", "#REF!"]]}), "B4 of the sheet “Tue”"),
        (in_ods('<table:table-cell table:formula="of:=[.B2]"/>'), "B3 holds a formula"),
        (
            in_ods(
                '<table:table-cell office:value-type="string" office:string-value="" '
                'calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell>'
            ),
            "B3 holds the error “#REF!”",
        ),
        (b"activity\nIdle\n#REF!\nBusy", "Row 3: “#REF!”.* error value"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_cell_with_no_known_value_is_refused_by_its_address(content, refusal):
    with pytest.raises(Invalid, match=refusal):
        read(content)


def test_an_error_in_an_xls_file_is_refused_by_its_address():
    # The last text cell becomes an error cell of the same length: [MS-XLS] 2.4.24.
    at = XLS.rindex(struct.pack("<HH", 0xFD, 10))
    row, column = struct.unpack_from("<HH", XLS, at + 4)
    error = struct.pack("<HHHHHBBH", 0x205, 10, row, column, 0, 23, 1, 0)
    with pytest.raises(Invalid, match=f"{'ABCD'[column]}{row + 1}.* “#REF!”"):
        read(XLS[:at] + error + XLS[at + 14 :])


@pytest.mark.parametrize(
    ("content", "n"),
    [
        (with_cells(TALLIES, D1="Total", D2="=B2+C2", A5="Total", B5="=SUM(B2:B4)"), 88),
        (with_cells(FIRST, C1="Rate", C2="#DIV/0!"), 2),
    ],
    ids=["totals", "unused"],
)
def test_such_cells_are_only_mentioned_where_nothing_rests_on_them(content, n):
    reading = read(content)
    assert reading.n == n and "Cells that are not used" in str(reading.notices)


def test_stored_values_of_formulas_are_read_and_hidden_rows_are_counted_and_mentioned():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(TALLIES):
            sheet.write_row(at, 0, row)
        sheet.write_formula("C3", "=10+21", None, 31)
        for at in (2, 9):
            sheet.set_row(at, options={"hidden": True})
    for content, n in (
        (out.getvalue(), 88),
        (in_ods(cell("A"), row='table:visibility="filter"'), 2),
    ):
        reading = read(content)
        assert reading.n == n
        assert (
            "Read 1 row that is hidden or filtered out in the workbook (row 3)." in reading.notices
        )


@pytest.mark.parametrize("style", ["hh:mm", "[h]:mm", "1904", "text"])
def test_a_time_past_midnight_is_on_the_next_day(style):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"date_1904": style == "1904"}) as book:
        sheet = book.add_worksheet()
        shown = book.add_format({"num_format": style if ":" in style else "hh:mm"})
        sheet.write_row(0, 0, ["Date", "Time", "Activity"])
        for at, (hours, text) in enumerate([(23.5, "23:30"), (24, "24:00"), (25.25, "25:15")], 1):
            sheet.write_row(at, 0, ["2026-03-02", text if style == "text" else hours / 24], shown)
            sheet.write(at, 2, "A")
    reading = read(out.getvalue())
    assert [when for _, when in seen(reading)] == ["03-02 23:30", "03-03 00:00", "03-03 01:15"]
    assert "Took 2 times past 24:00 as the next day (rows 3, 4)." in reading.notices


@pytest.mark.parametrize("by_column", [False, True])
@pytest.mark.parametrize("late", ["2092-03-02", "2092-03-02 08:00", "2.3.2092 8:00"])
def test_a_date_in_the_future_is_asked_about(late, by_column):
    content = f"date,activity\n2025-03-02,A\n{late},B\n2025-03-02,B".encode()
    with pytest.raises(Question, match=r"Row 3: .*2092.* is in the future"):
        read(content, by_column, date_order="dmy")
    for choice, n in (("drop_dates", 3), ("skip_rows", 2)):
        assert read(content, by_column, date_order="dmy", bad_dates=choice).n == n
