"""What an anonymous study pools or withholds, because it rests on too few subjects or rounds."""

import numpy as np
from sqlalchemy import ColumnElement, Text, case, cast, false, func, select

from app.observations.anonymity.subject_answers import withheld_of_subjects as withheld_of_subjects
from app.stats.arrays import Bools, Ints
from app.stats.coded_column import Coded
from app.store.observation_tables import observations
from app.studies.model import ADVISED_SUBJECTS as ADVISED_SUBJECTS
from app.studies.model import Status, Study
from app.studies.privacy import FEWEST_OBSERVATIONS, FEWEST_ROUNDS, FEWEST_SUBJECTS


def hides_subjects(study: Study) -> bool:
    return study.anonymous and bool(study.subjects)


def in_small_round(study: Study) -> ColumnElement[bool]:
    """Observations without a round go by their hour.

    Each source is sized by itself, so that typed lines cannot pad a tablet's round.
    """
    if not hides_subjects(study):
        return false()
    o = observations.alias().c
    looks = case((o.status.in_([Status.SECOND_LOOK, Status.VOIDED]), 0), else_=o["count"])
    together = func.coalesce(o.round_id, cast(o.observed_at, Text))
    size = func.sum(looks).over(partition_by=(together, o.source)).label("size")
    sized = select(o.seq, size).where(o.study_id == study.id, together.is_not(None)).subquery()
    return observations.c.seq.in_(select(sized.c.seq).where(sized.c.size < FEWEST_SUBJECTS))


class Cells:
    """`rounds` holds a number for each row, which the rows of one round share."""

    def __init__(self, weights: Ints, rounds: Ints) -> None:
        self._weights, self._rounds = weights, rounds

    def is_small(self, rows: Bools) -> bool:
        n, rounds = self._weights[rows].sum(), len(np.unique(self._rounds[rows]))
        return bool(n and (n < FEWEST_OBSERVATIONS or rounds < FEWEST_ROUNDS))

    def pooled(self, column: Coded, rows: Bools) -> Coded:
        """Small parts become None, and so do the next smallest while that pool is small itself."""
        codes, width = column.codes[rows], len(column.values)
        ns = np.bincount(codes, self._weights[rows], width)
        rounds = np.bincount(np.unique(self._rounds[rows] * width + codes) % width, None, width)
        unknown = np.array([value is None for value in column.values], dtype=bool)
        pool = unknown | (ns < FEWEST_OBSERVATIONS) | (rounds < FEWEST_ROUNDS)
        for code in np.argsort(np.where(pool, np.inf, ns), kind="stable")[: (~pool).sum()]:
            if not self.is_small(rows & pool[column.narrow]):
                break
            pool[code] = True
        return column.blanked(pool[column.narrow])
