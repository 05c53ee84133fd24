"""A self-report study's response figures, as an export."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection

from app.results.self_report import delays, response
from app.studies.model import Study

RESPONSE_COLUMNS = (
    *("drawn", "invalid", "answered", "open", "unanswered", "response_rate", "required_rate"),
    *("median_delay", "over_5_minutes", "undelivered"),
)


def response_figures(connection: Connection, study: Study) -> Iterator[Sequence[Any]]:
    if not study.has.moments:
        return
    found, late = response.of(connection, study), delays.of(connection, study)
    yield (
        *(found.drawn, found.invalid, found.answered, found.open, found.unanswered),
        *(found.rate, found.required_rate, late and late.median, late and late.late),
        found.undelivered,
    )
