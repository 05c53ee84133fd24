"""Whether the target was met at the end of each page, for many pages at a time."""

from collections.abc import Iterable

import numpy as np
from sqlalchemy import Connection

from app.exchange.page_sums import Batch, PageSums
from app.exchange.page_weeks import RunningWeek
from app.results.estimates import Figures, goal_of
from app.results.week import Week, week_of
from app.stats.arrays import Bools, Floats
from app.stats.cautious import Clusters, cautious_limits
from app.stats.typical_week import typical_limits
from app.studies.model import Study


class Verdicts:
    """It must be given every batch, from the first on."""

    def __init__(self, connection: Connection, study: Study) -> None:
        self._goal, self._running = goal_of(study), RunningWeek(connection, study)
        shown = study.reported_activities
        self._judged = [at for at, one in enumerate(shown) if one.target_kind != "none"]
        self._keys = [shown[at].id for at in self._judged]
        self._covered: Week | None = None

    def of(self, batch: Batch, sums: PageSums, targets: Floats, adjusted_widths: Floats) -> Bools:
        """`Figures.precise` of each page. The columns are those of the reported activities."""
        goal, judged = self._goal, self._judged
        if goal.verdict_on == "typical":
            eligible, widths = self._typical(batch)
        else:
            eligible, widths = self._eligible(sums, self._weeks(batch)), adjusted_widths[:, judged]
        if goal.verdict_on == "cautious":
            n, number, m2, *own = (part.astype(float) for part in sums.only(judged))
            rounds = Clusters(number, n, m2, *own)
            cautious = half_widths(rounds.shares, *cautious_limits(rounds, goal.confidence))
            widths = np.where(number < n, cautious, widths)
        return eligible & (widths <= targets[:, judged]).all(axis=1)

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

    def _typical(self, batch: Batch) -> tuple[Bools, Floats]:
        weeks, by_round, by_day = [], [], []
        for sums in self._running.pages(batch):
            weeks.append(week := week_of(sums, self._goal.working_week))
            if week.ready:
                by_round.append(sums.by_round(self._keys, week.weights))
                by_day.append(sums.by_day(self._keys, week.weights, by_round[-1]))
        widths = np.full((len(weeks), len(self._keys)), np.inf)
        if by_round:
            rounds = _stacked(by_round)
            limits = typical_limits(rounds, _stacked(by_day), self._goal.confidence)
            widths[[one.ready for one in weeks]] = half_widths(rounds.shares, *limits)
        return self._eligible(batch.sums, weeks), widths


def half_widths(shares: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.maximum(upper - shares, shares - lower)


def _stacked(pages: list[Clusters]) -> Clusters:
    """With a line for each page."""
    return Clusters(*(np.vstack(part).astype(float) for part in zip(*pages, strict=True)))
