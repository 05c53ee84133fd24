import io
import zipfile
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from app.errors import TooLarge
from app.files.mapping import Mapping
from app.files.observations import read_observations
from app.files.tables.table import read_table


def test_over_100_megabytes_is_refused():
    with pytest.raises(TooLarge, match="100 MB"):
        read_table(bytes(100 * 2**20 + 1))


def test_a_million_rows_are_read_and_one_more_is_refused():
    assert read_table(b"activity\n" + b"A\n" * 10**6).row_count == 10**6
    with pytest.raises(TooLarge, match="1,000,000 rows"):
        read_table(b"activity\n" + b"A\n" * (10**6 + 1))


def test_over_200_activities_are_refused():
    table = read_table("\n".join(["activity", *(f"A{at}" for at in range(201))]).encode())
    with pytest.raises(TooLarge, match="200"):
        read_observations(table, Mapping(), ZoneInfo("UTC"))


def test_a_workbook_that_unpacks_to_far_more_is_refused():
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(401):
            part.write(bytes(2**20))
    with pytest.raises(TooLarge, match="unpack"):
        read_table(out.getvalue())


def test_a_small_workbook_with_a_cell_in_the_far_corner_is_refused():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "activity", "A"
    book.save(out)
    with pytest.raises(TooLarge):
        read_table(out.getvalue())


def test_a_csv_of_over_twenty_million_cells_is_refused():
    header = ",".join(f"c{at}" for at in range(1000)).encode()
    with pytest.raises(TooLarge, match="20,000,000 cells"):
        read_table(header + (b"\n1" + b"," * 999) * 20_001)
