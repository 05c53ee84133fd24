"""Whether the target was met at the end of each page, for many pages at a time."""

from collections.abc import Iterable

import numpy as np
from sqlalchemy import Connection

from app.compat.page_sums import Batch, PageSums
from app.compat.page_weeks import RunningWeek
from app.results.estimates import Figures, goal_of
from app.results.week import Week, week_of
from app.stats.arrays import Bools, Floats
from app.stats.cautious import Clusters, is_cautiously_precise
from app.stats.typical_week import is_typically_precise
from app.studies.model import Study


class Verdicts:
    """It must be given every batch, from the first on."""

    def __init__(self, connection: Connection, study: Study) -> None:
        self._goal, self._running = goal_of(study), RunningWeek(connection, study)
        shown = study.reported_activities
        self._judged = [at for at, one in enumerate(shown) if one.target_kind != "none"]
        self._keys = [shown[at].id for at in self._judged]
        self._covered: Week | None = None

    def of(self, batch: Batch, sums: PageSums, targets: Floats, adjusted_within: Bools) -> Bools:
        """`Figures.precise` of each page. The columns are those of the reported activities."""
        goal, judged = self._goal, self._judged
        if goal.verdict_on == "typical":
            weeks, within = self._typical(batch, targets[:, judged])
        elif goal.verdict_on == "cautious":
            n, number, m2, *own = (part.astype(float) for part in sums.only(judged))
            rounds, weeks = Clusters(number, n, m2, *own), self._weeks(batch)
            within = is_cautiously_precise(rounds, targets[:, judged], goal.confidence)
        else:
            weeks, within = self._weeks(batch), adjusted_within[:, judged]
        return self._eligible(sums, weeks) & within.all(axis=1)

    def _eligible(self, sums: PageSums, weeks: Iterable[Week]) -> Bools:
        """Figures without rows are precise if all is well but the limits."""
        pages = zip(sums.n[:, 0].tolist(), sums.rounds[:, 0].tolist(), weeks, strict=True)
        return np.array([Figures(n, r, self._goal, [], week).precise for n, r, week in pages])

    def _weeks(self, batch: Batch) -> list[Week]:
        """For the rules that only ask for every shift to be seen, after which none is followed."""
        if self._covered:
            return [self._covered] * len(batch.sums.n)
        weeks = [week_of(one, self._goal.working_week) for one in self._running.pages(batch)]
        self._covered = None if weeks[-1].unseen_shifts else weeks[-1]
        return weeks

    def _typical(self, batch: Batch, targets: Floats) -> tuple[list[Week], Bools]:
        weeks, by_round, by_day = [], [], []
        for sums in self._running.pages(batch):
            weeks.append(week := week_of(sums, self._goal.working_week))
            if week.ready:
                by_round.append(sums.by_round(self._keys, week.weights))
                by_day.append(sums.by_day(self._keys, week.weights, by_round[-1]))
        within, ready = np.zeros(targets.shape, bool), [one.ready for one in weeks]
        if by_round:
            within[ready] = is_typically_precise(
                _stacked(by_round), _stacked(by_day), targets[ready], self._goal.confidence
            )
        return weeks, within


def _stacked(pages: list[Clusters]) -> Clusters:
    """With a line for each page."""
    return Clusters(*(np.vstack(part).astype(float) for part in zip(*pages, strict=True)))
