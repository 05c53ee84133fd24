"""What `Totals.of` makes of a file's rows, from their arrays."""

from datetime import date

import numpy as np

from app.files.by_column.rows import CodedRows
from app.files.by_column.timestamps import UNDATED
from app.files.tables.columnar import NOTHING
from app.observations.rows import UNDATED_KEY
from app.scheduling.working_days import Slot, WorkingDays
from app.stats.coded_column import Coded, distinct
from app.studies.sums import array_sums
from app.studies.totals import Totals


class CodedTotals:
    """A new study has no working time, so a round is in its one shift or on no known day."""

    def __init__(self, rows: CodedRows) -> None:
        self._keys, self._rounds = rows.activities + 1, rows.rounds
        self._order = np.where(rows.stamps.kinds == UNDATED, UNDATED_KEY, rows.stamps.micros)
        self._slots = _slots(rows)

    def without_last(self, dropped: int) -> Totals:
        rows = np.argsort(self._order, kind="stable")[:-dropped] if dropped else slice(None)
        keys, rounds = self._keys[rows], self._rounds[rows]
        own = Coded(self._slots.values, self._slots.narrow[rows])
        slots = array_sums.slots_of_rounds(own, rounds, self._order[rows])
        width = int(keys.max(initial=0)) + 1
        places = array_sums.Places.exclusive(range(width), keys, width)
        table = array_sums.by_part(
            places, np.arange(len(keys)), slots.codes, rounds, np.ones_like(keys)
        )
        totals = array_sums.totals_with_week(table, places.keys, slots.values)
        totals.week.settle({})
        return totals


def _slots(rows: CodedRows) -> Coded:
    names, days = rows.day_names, WorkingDays(None)
    # A day's name outranks its date.
    known = np.where(names.codes == NOTHING, rows.stamps.days + len(names.values), names.codes)

    def slot(code: int) -> Slot:
        ordinal = code - len(names.values)
        day = date.fromordinal(ordinal) if ordinal > 0 else None
        return days.of(None, day, names.values[code] if ordinal < 0 else None)

    used, codes = distinct(known)
    return Coded(used.tolist(), codes).mapped(slot)
