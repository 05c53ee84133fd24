"""A sheet as the bytes of a text file or a workbook."""

import csv
import io
import zipfile
from datetime import date, time
from itertools import groupby
from xml.sax.saxutils import escape

import openpyxl

from tests.files.random_sheets.study import Remark

_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_OPEN = "urn:oasis:names:tc:opendocument:xmlns"


def save(random, study, sheet) -> tuple[bytes, str]:
    """The file, and its encoding or kind."""
    kind = random.choice(["text"] * 7 + ["xlsx", "xlsx", "ods"])
    if kind == "xlsx" or sheet.a_sheet_a_day:
        return _xlsx(sheet), "xlsx"
    lines = _dates_once(sheet.lines) if sheet.merged_dates else sheet.lines
    if kind == "ods":
        return _ods(lines), "ods"
    out, width = io.StringIO(), len(sheet.heading)
    writer = csv.writer(out, delimiter=random.choice(",,;\t"))
    padded = random.random() < 0.7
    writer.writerows([*row, *[""] * (width - len(row)) * padded] for row in lines)
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", *[study.language.code_page] * 2])
    try:
        return out.getvalue().encode(encoding), encoding
    except UnicodeEncodeError:
        return out.getvalue().encode(), "utf-8"


def _dates_once(lines):
    return [
        row if at == 0 or isinstance(row, Remark) else ["", *row[1:]]
        for _, block in groupby(lines, lambda row: row[:1])
        for at, row in enumerate(block)
    ]


def _xlsx(sheet):
    parts = [sheet.rows]
    if sheet.a_sheet_a_day:
        looks = [row for row in sheet.rows if not isinstance(row, Remark)]
        parts = [list(rows) for _, rows in groupby(looks, lambda row: row[0])]
        parts[-1] += sheet.rows[len(looks) :]
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for at, rows in enumerate(parts):
        page = book.create_sheet(f"{16 + at}.03.")
        for row in [*sheet.above, sheet.heading, *rows]:
            page.append([None if cell == "" else cell for cell in row])
        first = len(sheet.above) + 2
        for _, block in groupby(rows if sheet.merged_dates else [], lambda row: row[:1]):
            block = list(block)
            if len(block) > 1 and not isinstance(block[0], Remark):
                page.merge_cells(f"A{first}:A{first + len(block) - 1}")
            first += len(block)
    book.save(out)
    return out.getvalue()


def _ods(lines):
    rows = "".join(
        f"<table:table-row>{''.join(map(_ods_cell, row or ['']))}</table:table-row>"
        for row in lines
    )
    spaces = " ".join(f'xmlns:{name}="{_OPEN}:{name}:1.0"' for name in ("office", "table", "text"))
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as package:
        package.writestr("mimetype", _ODS)
        package.writestr(
            "META-INF/manifest.xml",
            f'<manifest:manifest xmlns:manifest="{_OPEN}:manifest:1.0"><manifest:file-entry '
            f'manifest:full-path="/" manifest:media-type="{_ODS}"/></manifest:manifest>',
        )
        package.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="1">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


def _ods_cell(cell):
    if cell == "":
        return "<table:table-cell/>"
    if isinstance(cell, int):
        value = f'"float" office:value="{cell}"'
    elif isinstance(cell, date):
        value = f'"date" office:date-value="{cell}"'
    elif isinstance(cell, time):
        value = f'"time" office:time-value="PT{cell:%HH%MM%SS}"'
    else:
        value = '"string"'
    text = f"<text:p>{escape(str(cell))}</text:p>"
    return f"<table:table-cell office:value-type={value}>{text}</table:table-cell>"
