"""The keys of a stored observation: its place in the order of pages, and whose look it is."""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from app import clock
from app.studies.model import Source

# Tallies sort before everything and are on no page. Undated observations follow in file order.
TALLY_KEY = -(2**62)
UNDATED_KEY = -(2**61)
# The one look that a round has where there are no subjects.
WHOLE_ROUND = "-"


def look_of(source: str, round_id: str | None, subject_id: int | None) -> str | None:
    """What two looks at one subject in one round share. Equal rows of a file stay separate."""
    if round_id is None or subject_id is None or source in (Source.IMPORT, Source.TALLY):
        return None
    return str(subject_id)


def sort_key(zone: ZoneInfo, source: str, instant: datetime | None, day: date | None) -> int:
    if source == Source.TALLY:
        return TALLY_KEY
    if instant is not None:
        return clock.to_micros(instant)
    if day is not None:
        return clock.to_micros(datetime.combine(day, time(), zone))
    return UNDATED_KEY
