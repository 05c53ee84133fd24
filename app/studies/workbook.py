"""A whole study as one spreadsheet."""

from typing import BinaryIO

from sqlalchemy import Connection

from app.files.workbook import ShareChart, Sheet, write_workbook
from app.studies import method
from app.studies.exports import TABLES, Name
from app.studies.model import Study

_SHARES = (
    *("share", "lower", "upper", "half_width", "adjusted_lower", "adjusted_upper"),
    *("target_half_width", "confidence"),
)
_SHEETS: tuple[Name, ...] = ("summary", "pages", "observations", "schedule", "corrections")


def write(connection: Connection, study: Study, target: BinaryIO) -> None:
    adjusted = "adjusted_" if study.totals.clustered and study.totals.rounds > 1 else ""
    chart = ShareChart("activity", "share", f"{adjusted}lower", f"{adjusted}upper")
    sheets = []
    for name in _SHEETS:
        header, rows = TABLES[name]
        shares = [column for column in header if column in _SHARES]
        drawn = chart if name == "summary" else None
        sheets.append(Sheet(name.capitalize(), header, rows(connection, study), shares, drawn))
    facts = [*method.facts(study), ("Method", method.paragraph(study))]
    write_workbook(target, [*sheets, Sheet("Method", ("item", "value"), facts)])
