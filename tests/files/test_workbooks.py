"""XLS, ODS, merged cells and a sheet a day. `workbooks/log.xls` is invented."""

import io
import struct
import zipfile
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from app.errors import Invalid, TooLarge
from app.files.lists import read_list
from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.tables.table import read_table

XLS = (Path(__file__).parent / "workbooks" / "log.xls").read_bytes()
LOG = [("Nähen", "03-02 08:15"), ("Waiting", "03-02 09:30"), ("Nähen", "03-03 08:40")]
HEADER = ["Time", "Activity"]
FIRST, SECOND = [HEADER, ["08:15", "Nähen"], ["09:30", "Waiting"]], [HEADER, ["08:40", "Nähen"]]


def read(content, **opening):
    return read_observations(read_table(content, **opening), Mapping(), ZoneInfo("UTC"))


def seen(reading):
    return [
        (reading.activities[row.activity][0], f"{row.observed_at:%m-%d %H:%M}")
        for row in reading.rows
    ]


def xlsx(sheets, merged=()):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(out)
    return out.getvalue()


def ods(rows, kind="spreadsheet", manifest=""):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", f"application/vnd.oasis.opendocument.{kind}")
        archive.writestr("META-INF/manifest.xml", f"<manifest>{manifest}</manifest>")
        archive.writestr("content.xml", f'<r><table:table table:name="A">{rows}</table:table></r>')
    return out.getvalue()


def cell(text, columns=1, spanned=1):
    return (
        f'<table:table-cell office:value-type="string" table:number-columns-repeated="{columns}" '
        f'table:number-rows-spanned="{spanned}"><text:p>{text}</text:p></table:table-cell>'
    )


def row(*cells, times=1):
    padding = '<table:table-cell table:number-columns-repeated="1000"/>'
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}{padding}'
        "</table:table-row>"
    )


def xls_with(record, offset, value):
    at = XLS.index(record) + offset
    return XLS[:at] + value + XLS[at + len(value) :]


def test_an_xls_workbook_is_read_with_its_dates_times_and_merged_cells():
    assert seen(read(XLS)) == LOG


def test_an_ods_workbook_is_read_with_its_merged_cells_and_without_its_padding():
    content = ods(
        row(cell("Date"), cell("Time"), cell("Activity"))
        + row(cell("2026-03-02", spanned=2), cell("08:15"), cell("Nähen"))
        + row("<table:covered-table-cell/>", cell("09:30"), cell("Waiting"))
        + row(cell("2026-03-03"), cell("08:40"), cell("Nähen"), times=2)
        + row(times=1_048_000)
    )
    assert seen(read(content)) == [*LOG, LOG[-1]]
    assert [one.name for one in read_list(ods(row(cell("Idle"))))] == ["Idle"]


@pytest.mark.parametrize(
    "content",
    [
        ods(row(cell("x", columns=1000), times=1_000_000)),
        ods(row(cell("x")) + row(times=10**9) + row(cell("x"))),
        ods(row(cell("x" * 1000), times=900_000)),
        ods(row(cell('<text:s text:c="9000000000"/>'))),
        xls_with(b"\x00\x02\x0e\x00", 8, struct.pack("<I", 2**31)),
        xls_with(b"\xfd\x00\x0a\x00", 4, b"\xff\xff\xff\xff"),
    ],
    ids=["cells", "gap", "text", "spaces", "claimed range", "far cell"],
)
def test_a_small_workbook_that_would_fill_the_memory_is_refused(content):
    with pytest.raises(TooLarge):
        read_table(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ods("", manifest="<manifest:encryption-data/>"), "password"),
        (xls_with(b"\xe1\x00\x02\x00", 0, b"\x2f"), "password"),
        (
            xls_with("Workbook".encode("utf-16-le"), 0, "EncryptedPackage".encode("utf-16-le")),
            "password",
        ),
        (
            xls_with("Workbook".encode("utf-16-le"), 0, "WordDocument".encode("utf-16-le")),
            "not a workbook",
        ),
        (ods("", kind="text"), "not a workbook"),
        (XLS[:700], "damaged"),
    ],
    ids=["ods", "xls", "xlsx", "doc", "odt", "cut"],
)
def test_an_office_file_that_cannot_be_read_gets_its_cause(content, cause):
    with pytest.raises(Invalid, match=cause):
        read_table(content)


def test_merged_groups_and_subjects_hold_for_each_row_but_a_merged_count_only_once():
    rows = [["Worker", "Group", "Activity", "Count"], [7, "Work", "Sew", 5], [None, None, "Cut"]]
    table = read_table(xlsx({"A": rows}, ["A2:A3", "B2:B3", "D2:D3"]))
    assert table.preview() == [["7", "Work", "Sew", "5"], ["7", "Work", "Cut", ""]]


@pytest.mark.parametrize(
    "names",
    [("2026-03-02", "2026-03-03"), ("Mo 2.3.26", "Di 3.3.26"), ("2026年3月2日", "20260303")],
)
def test_a_sheet_a_day_is_read_together_and_the_others_are_named(names):
    swapped = [["Line 4"], [], *(cells[::-1] for cells in SECOND)]
    sheets = {"Codes": [["Code", "Meaning"]], names[0]: FIRST, names[1]: swapped, "Total": FIRST}
    reading = read(xlsx(sheets))
    assert seen(reading) == LOG
    assert "Sheets left out: “Codes” and “Total”." in reading.notices
    assert len(read(xlsx(sheets), sheet=names[0]).rows) == 2


@pytest.mark.parametrize(
    "names", [("Monday", "Tuesday"), ("Hari 1", "Hari 2"), ("월요일", "화요일")]
)
def test_sheets_name_the_days_and_one_that_adds_them_up_is_left_out(names):
    counts = dict(zip((*names, "Rekap"), (4, 5, 9), strict=True))
    reading = read(xlsx({name: [["Activity", "Count"], ["Sew", n]] for name, n in counts.items()}))
    assert [(one.day_name, one.count) for one in reading.rows] == [(names[0], 4), (names[1], 5)]


def test_like_sheets_that_are_not_days_are_only_offered_together():
    content = xlsx({"Before": FIRST, "After": SECOND})
    assert read_table(content).together == ["Before", "After"]
    assert [len(read(content, sheet=sheet).rows) for sheet in (None, "*")] == [2, 3]


def test_a_like_sheet_beside_the_days_is_asked_about():
    content = xlsx({"Mon": FIRST, "Tue": SECOND, "Extra": SECOND})
    with pytest.raises(Question, match="Extra"):
        read(content)
    assert [len(read(content, sheet=sheet).rows) for sheet in ("*", "**")] == [3, 4]


def test_sheets_with_dates_of_their_own_keep_them():
    days = {f"Sheet{n}": [["Date", "Activity"], [date(2026, 3, n), "Sew"]] for n in (1, 2)}
    assert [one.day.day for one in read(xlsx(days)).rows] == [1, 2]


def test_an_error_names_the_sheet_and_its_own_row():
    with pytest.raises(Question, match="Row 3 of the sheet “2026-03-03”"):
        read(xlsx({"2026-03-02": FIRST, "2026-03-03": [*SECOND, ["25:00", "Nähen"]]}))


@pytest.mark.parametrize("names", [("Mon", "Tue"), ("2026-03-02", "2026-03-03")])
def test_the_notes_under_every_sheet_are_left_out(names):
    notes = [[], ["Legend:"], ["N", "Sewing by hand"], [], ["Signed:", "Ann 9.3.2026"]]
    reading = read(xlsx({names[0]: FIRST + notes, names[1]: SECOND + notes}))
    assert (len(reading.activities), len(reading.rows)) == (2, 3)
    assert all(one.day_name or one.observed_at for one in reading.rows)
