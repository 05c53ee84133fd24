"""The sums by shift and day at the end of every page, for many pages at a time."""

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import groupby

import numpy as np
from sqlalchemy import Connection, bindparam, select

from app.compat.page_sums import Batch
from app.compat.stretches import cutting
from app.observations import counting
from app.scheduling.working_days import Slot
from app.stats.coded_column import Coded
from app.store.observation_tables import observations
from app.studies.model import Study
from app.studies.sums.round_sums import RoundSums
from app.studies.sums.week_sums import DayCounts, WeekSums
from app.studies.totals import PAGE_SIZE, Totals, note_start

_NUMBERED = select(*counting.SIGHTING_COLUMNS).where(
    observations.c.seq.in_(bindparam("numbers", expanding=True))
)


class RunningWeek:
    """It must be given every batch, from the first on."""

    def __init__(self, connection: Connection, study: Study) -> None:
        self._connection, self._study = connection, study
        self._totals = Totals()
        self._days: dict[str, DayCounts] = {}
        self._starts: dict[Hashable, tuple[int, Slot]] = {}

    def pages(self, batch: Batch) -> Iterator[WeekSums]:
        """Each is valid until the next. Its days are settled only under the typical rule."""
        for _, changes in groupby(self._changes(batch), lambda change: change[0]):
            for _, slot, sums in changes:
                self._totals.week.add_rounds(sums, slot)
            if self._study.verdict_on == "typical":
                self._totals.settle(self._days)
            yield self._totals.week

    def _changes(self, batch: Batch) -> Iterator[tuple[int, Slot, RoundSums]]:
        """What each page adds in each slot. A row takes its round out, and puts it back."""
        slots, keys = self._slots(batch), [one.id for one in self._study.activities]
        pages = np.tile(np.arange(len(batch.rows)) // PAGE_SIZE, 2)
        cells = pages * len(slots.values) + slots.codes
        order = np.argsort(cells, kind="stable")
        found, firsts = np.unique(cells[order], return_index=True)
        gains = (
            np.add.reduceat(np.concatenate([-old, new])[order], firsts).tolist()
            for old, new in zip(batch.before, batch.after, strict=True)
        )
        for cell, (n,), (rounds,), (m2,), *by_activity in zip(found.tolist(), *gains, strict=True):
            page, code = divmod(cell, len(slots.values))
            counters = (Counter(dict(zip(keys, one, strict=True))) for one in by_activity)
            yield page, slots.values[code], RoundSums(n, rounds, m2, *counters)

    def _slots(self, batch: Batch) -> Coded:
        """Of each row's round without the row, and then of each with it."""
        starts, own = self._starts, self._of_earliest(batch)
        before, after = [], []
        for _, round_id, _, order, seq in batch.rows:
            old = new = starts[round_id][1] if round_id in starts else own[seq]
            if seq in own and round_id is not None:
                note_start(starts, round_id, order, own[seq])
                new = starts[round_id][1]
            before.append(old)
            after.append(new)
        for round_id in batch.ended:
            starts.pop(round_id, None)
        return Coded.of(before + after)

    def _of_earliest(self, batch: Batch) -> dict[int, Slot]:
        """By seq, the slots of the rows that no row of their round is earlier than."""
        earliest = {key: order for key, (order, _) in self._starts.items()}
        numbers = [
            seq
            for _, round_id, _, order, seq in batch.rows
            if round_id is None or earliest.setdefault(round_id, order) == order
        ]
        rows = self._connection.execute(_NUMBERED, {"numbers": numbers}).all()
        seen = cutting.sightings(self._connection, self._study, rows)
        return {row.seq: one.slot for row, one in zip(rows, seen, strict=True)}
