"""Keep a study's totals equal to a recount of its looks, in the same transaction."""

from app.observations.counting.adding import add
from app.observations.counting.imported import displace, hidden_among, keys_of, part_of
from app.observations.counting.reading import (
    SIGHTING_COLUMNS,
    UNTIMED,
    Due,
    all_due_times,
    counted,
    due_times,
    empty_visits,
    rows_of,
    sightings,
    slot_of,
    when_visited,
)
from app.observations.counting.updating import (
    Counting,
    amend,
    catch_up,
    changing,
    count,
    counting_by,
    include,
    recount,
    recount_outdated,
)
from app.store.database import chunks

__all__ = [
    "SIGHTING_COLUMNS",
    "UNTIMED",
    "Counting",
    "Due",
    "add",
    "all_due_times",
    "amend",
    "catch_up",
    "changing",
    "chunks",
    "count",
    "counted",
    "counting_by",
    "displace",
    "due_times",
    "empty_visits",
    "hidden_among",
    "include",
    "keys_of",
    "part_of",
    "recount",
    "recount_outdated",
    "rows_of",
    "sightings",
    "slot_of",
    "when_visited",
]
