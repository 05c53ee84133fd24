"""A whole study as one spreadsheet."""

from typing import BinaryIO

from sqlalchemy import Connection

from app.exchange.exports import ALL_TABLES, Name, header_of, offered
from app.exchange.report import at_a_glance
from app.exchange.report.source import Source
from app.files import own_headings
from app.files.writing.workbook import ShareChart, Sheet, write_workbook
from app.language import _
from app.results.estimates import Figures
from app.results.sentences import method
from app.studies.model import Study
from app.studies.privacy import refuse_while_blinding

_SHARES = (
    *("share", "lower", "upper", "half_width", "adjusted_lower", "adjusted_upper"),
    *("target_half_width", "confidence", "cautious_lower", "cautious_upper", "cautious_half_width"),
    *("typical_share", "typical_lower", "typical_upper", "typical_half_width", "fullness"),
    *("response_rate", "required_rate"),
)
_SHEETS: tuple[Name, ...] = ("summary", "pages", "observations", "schedule", "corrections")


def _chart(figures: Figures, headings: dict[str, str]) -> ShareChart:
    """With the limits that the verdict rests on."""
    if figures.basis == "typical":
        columns = "typical_share", "typical_lower", "typical_upper"
        title = _("Share of time in a typical week")
    else:
        kind = f"{figures.basis}_" if figures.basis == "cautious" or figures.adjusted else ""
        columns = "share", f"{kind}lower", f"{kind}upper"
        title = _("Share of time on the days observed")
    share, lower, upper = (headings[column] for column in columns)
    return ShareChart(headings["activity"], share, lower, upper, title)


def write(
    connection: Connection, study: Study, target: BinaryIO, figures_only: bool = False
) -> None:
    """In the reader's language. Codes such as a row's status are as in the CSV files."""
    refuse_while_blinding(study)
    source = Source(connection, study)
    titles, headings = own_headings.sheet_names(), own_headings.headings()
    chart, sheets = _chart(source.figures, headings), []
    for name in offered(study, _SHEETS, figures_only):
        columns, rows = header_of(study, name), ALL_TABLES[name][1]
        header = [headings.get(column, column) for column in columns]
        shares = [headings[column] for column in columns if column in _SHARES]
        drawn = chart if name == "summary" else None
        sheets.append(Sheet(titles[name], header, rows(connection, study), shares, drawn))
    paragraph = method.paragraph(study, unscheduled=source.unscheduled)
    facts = [*method.facts(study), (titles["method"], paragraph)]
    about = Sheet(titles["method"], (headings["item"], headings["value"]), facts)
    write_workbook(target, [*sheets, about], at_a_glance.sheet(source, titles["front"]))
