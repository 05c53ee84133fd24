"""Counts the observations at each time, as a sign that they were seen together."""

from collections import Counter
from collections.abc import Hashable

from app.files.column_profiles import profile
from app.files.mapping import Mapping
from app.files.row_details.timestamps import Moment
from app.files.tables.table import Table


class SameTimes:
    """A time of day with no date is shared only by rows that follow each other."""

    def __init__(self, table: Table, mapping: Mapping) -> None:
        self.clock_at = None if mapping.date_column else _clock_column(table, mapping)
        self._sizes: Counter[Hashable] = Counter()
        self._last: tuple[str | None, str] | None = None
        self._run = 0

    def add(self, cells: list[str], moment: Moment, day_name: str | None, count: int) -> None:
        if instant := moment[0]:
            self._sizes[instant.timestamp()] += count
        elif self.clock_at is not None and (clock := cells[self.clock_at].strip()):
            self._run += (day_name, clock) != self._last
            self._last = day_name, clock
            self._sizes[self._run] += count

    @property
    def sizes(self) -> list[int]:
        return list(self._sizes.values())


def _clock_column(table: Table, mapping: Mapping) -> int | None:
    clocks = (one.name for one in profile(table) if one.holds_times and "duration" not in one.words)
    return table.find(mapping.time_column or next(clocks, ""))
