"""What `Totals.of` makes of a file's rows, from their arrays."""

from collections import Counter
from datetime import date

import numpy as np

from app.files.by_column.rows import CodedRows
from app.files.by_column.timestamps import UNDATED
from app.files.tables.columnar import NOTHING, Codes
from app.observations.rows import UNDATED_KEY
from app.scheduling.working_days import ANY_TIME, Slot, WorkingDays
from app.studies.round_sums import RoundSums
from app.studies.totals import Totals


class CodedTotals:
    """A new study has no working time, so a round is in its one shift or on no known day."""

    def __init__(self, rows: CodedRows) -> None:
        self._keys, self._rounds = rows.activities + 1, rows.rounds
        self._order = np.where(rows.stamps.kinds == UNDATED, UNDATED_KEY, rows.stamps.micros)
        self._slot_at, self._slots = _slots(rows)

    def without_last(self, dropped: int) -> Totals:
        keys, rounds, order, slot_at = self._keys, self._rounds, self._order, self._slot_at
        if dropped:
            kept = np.argsort(order, kind="stable")[:-dropped]
            keys, rounds, order, slot_at = keys[kept], rounds[kept], order[kept], slot_at[kept]
        totals, lone, width = Totals(), rounds == NOTHING, int(keys.max(initial=0)) + 1
        for at, key, times in zip(*_tally(slot_at[lone], keys[lone], width).tolist(), strict=True):
            totals.add_round({key: 1}, times, self._slots[at])
        if not lone.all():
            self._add_rounds(totals, *(one[~lone] for one in (keys, rounds, order, slot_at)))
        totals.week.settle({})
        return totals

    def _add_rounds(
        self, totals: Totals, keys: Codes, rounds: Codes, order: Codes, slot_at: Codes
    ) -> None:
        at_start = order == _least(rounds, order)[rounds]
        slot_at = _least(rounds[at_start], slot_at[at_start])[rounds]
        placed = np.array([slot.day is not None for slot in self._slots])[slot_at]
        width, week = int(keys.max()) + 1, totals.week
        on_days, on_none = (_sums(rounds[part], keys[part], width) for part in (placed, ~placed))
        RoundSums.include(totals, on_days, 1)
        RoundSums.include(totals, on_none, 1)
        week.unplaced += on_none.n
        if on_days.n:
            week.shifts.setdefault(ANY_TIME, RoundSums()).include(on_days, 1)
        by_day = _tally(slot_at[placed], keys[placed], width).tolist()
        for at, key, count in zip(*by_day, strict=True):
            if (day := self._slots[at].day or "") not in week.pending:
                week.pending[day] = {ANY_TIME: Counter()}
            week.pending[day][ANY_TIME][key] += count


def _slots(rows: CodedRows) -> tuple[Codes, list[Slot]]:
    """In the order in which `Totals` breaks a tie for the start of a round."""
    names, days = rows.day_names, WorkingDays(None)
    # A day's name outranks its date.
    known = np.where(names.codes == NOTHING, rows.stamps.days + len(names.values), names.codes)
    slots = {}
    for code in np.flatnonzero(np.bincount(known)).tolist():
        ordinal = code - len(names.values)
        day = date.fromordinal(ordinal) if ordinal > 0 else None
        slots[code] = days.of(None, day, names.values[code] if ordinal < 0 else None)
    ranked = sorted(slots, key=lambda code: str(slots[code]))
    ranks = np.zeros(max(slots) + 1, np.int64)
    ranks[ranked] = range(len(ranked))
    return ranks[known], [slots[code] for code in ranked]


def _tally(owners: Codes, keys: Codes, width: int) -> Codes:
    """Three rows: an owner, a key below `width`, and how often they occur together."""
    pairs, counts = np.unique(owners * width + keys, return_counts=True)
    return np.array([*np.divmod(pairs, width), counts])


def _least(rounds: Codes, values: Codes) -> Codes:
    found = np.full(rounds.max() + 1, values.max())
    np.minimum.at(found, rounds, values)
    return found


def _sums(rounds: Codes, keys: Codes, width: int) -> RoundSums:
    sizes = np.bincount(rounds)
    its_round, key, x = _tally(rounds, keys, width)

    def by_key(terms: Codes) -> Counter[int]:
        sums = np.zeros(width, np.int64)
        np.add.at(sums, key, terms)
        return Counter({at: total for at, total in enumerate(sums.tolist()) if total})

    whole = len(rounds), int(np.count_nonzero(sizes)), int(sizes @ sizes)
    return RoundSums(*whole, by_key(x), by_key(x * x), by_key(x * sizes[its_round]))
