"""Refuses a workbook that would take too much memory, before it is loaded.

Calamine lays a sheet out as a full rectangle and copies a shared string into every cell that uses
it. A file of a few kilobytes can so ask for more memory than exists, which ends the process.
"""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator

from app import words
from app.errors import Invalid, TooLarge
from app.files import limits
from app.files.cells.addresses import column_name
from app.files.tables import xlsx_parts
from app.files.tables.xlsx_parts import column_number
from app.language import _

_DECLARED = re.compile(rb"""dimension\s+ref=["'](?:\w+:)?([A-Z]{1,9})(\d{1,18})""")
_DECLARED_STRINGS = re.compile(rb"""uniqueCount=["'](\d{1,18})""")
# Cells that are formatted but empty close themselves, and take no room.
_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})(\d{1,18})["'][^<>]{0,200}(?<!/)>""")
_SHARED_CELL = re.compile(rb"""t=["']s["'][^<>]{0,200}><(?:\w+:)?v>(\d{1,18})<""")
_STRING_START = re.compile(rb"<(?:\w+:)?si[ />]")
_SHORT_STRING = 256
# A sheet this large must have one cell in 200 filled, or nearly all its memory holds nothing.
_LARGE_SHEET, _CELLS_FOR_ONE_FILLED = 6_000_000, 200


def check_workbook(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        check_size(archive)
        if "xl/workbook.xml" not in archive.namelist():
            raise Invalid(
                _(
                    "This file is an archive or a document, not an XLSX workbook. Unpack it, "
                    "or save the table as XLSX or CSV."
                ),
                "file",
            )
        long_strings: dict[int, int] = {}
        for part in parts:
            if part.filename.lower().endswith("sharedstrings.xml"):
                long_strings |= _long_strings(xlsx_parts.chunks(archive, part, b"</si>"))
        for part in parts:
            _check_sheet(xlsx_parts.chunks(archive, part, b"</row>"), long_strings)


def check_size(archive: zipfile.ZipFile) -> None:
    # The sizes can be trusted: reading a part fails if it is larger than declared.
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise unpacks_too_far()


def _long_strings(chunks: Iterator[bytes]) -> dict[int, int]:
    sizes: dict[int, int] = {}
    index, size = -1, 0
    for chunk in chunks:
        declared = _DECLARED_STRINGS.search(chunk, 0, 2000)
        if declared and int(declared[1]) > limits.MAX_CELLS:
            raise unpacks_too_far()
        for place, piece in enumerate(_STRING_START.split(chunk)):
            index, size = (index + 1, len(piece)) if place else (index, size + len(piece))
            if size > _SHORT_STRING:
                sizes[index] = size
    return sizes


def _check_sheet(chunks: Iterator[bytes], long_strings: dict[int, int]) -> None:
    height = width = copied = filled = 0
    cursor = xlsx_parts.Cursor()
    for chunk in chunks:
        if declared := _DECLARED.search(chunk, 0, 4000):
            check_range(int(declared[2]), column_number(declared[1]))
        if xlsx_parts.lacks_addresses(chunk):
            for tag in cursor.walk(chunk):
                if tag[1] == b"c":
                    height, width = max(height, cursor.row), max(width, cursor.column)
                    filled += 1
            check_range(height, width)
        elif cells := _CELL.findall(chunk):
            cursor.skip(chunk)
            filled += len(cells)
            width = max(width, *map(column_number, {letters for letters, _digits in cells}))
            height = max(height, *map(int, {digits for _letters, digits in cells}))
            check_range(height, width)
        if long_strings:
            uses = Counter(_SHARED_CELL.findall(chunk))
            copied += sum(long_strings.get(int(index), 0) * n for index, n in uses.items())
            if copied > limits.MAX_UNPACKED_BYTES:
                raise unpacks_too_far()
    check_density(height, width, filled)


def check_density(height: int, width: int, filled: int) -> None:
    if height * width > max(_LARGE_SHEET, _CELLS_FOR_ONE_FILLED * filled):
        raise TooLarge(
            _(
                "A sheet reaches as far as %(cell)s, but is nearly empty. Delete the stray cells, "
                "or copy the table alone into a new workbook.",
                cell=column_name(width - 1) + str(height),
            ),
            "file",
        )


def check_range(height: int, width: int) -> None:
    if height * width > limits.MAX_CELLS:
        raise TooLarge(
            _(
                "A sheet spans %(rows)s rows by %(columns)s columns, more than the "
                "%(most)s cells that can be read. Copy the table alone into a new "
                "workbook, or save it as CSV.",
                rows=words.number(height),
                columns=words.number(width),
                most=words.number(limits.MAX_CELLS),
            ),
            "file",
        )


def unpacks_too_far() -> TooLarge:
    return TooLarge(
        _(
            "The workbook unpacks to more than %(most)s MB. Save the sheet that you "
            "need as CSV, or split it.",
            most=limits.MAX_UNPACKED_BYTES // 2**20,
        ),
        "file",
    )


def has_password() -> Invalid:
    return Invalid(_("This workbook has a password. Save it without one, or as CSV."), "file")
