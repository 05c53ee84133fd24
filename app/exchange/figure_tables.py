"""summary.csv and pages.csv: each activity's figures, now and at the end of every page."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection

from app.files.writing.blocks import Block, Blocks, Lookup
from app.results.anonymity.sample import Sample
from app.results.estimates import Figure, Figures, goal_of
from app.results.limits import Limits, WeightedWeek, if_bounded
from app.results.progress import summarise
from app.results.running_totals import Changes, PagedRows, Running
from app.results.runs.wording import why_no_limits
from app.results.week import Week, week_of
from app.stats.arrays import Bools, Ints
from app.stats.cautious import Clusters
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE

_PAGES_AT_ONCE = 100
_FIGURE_COLUMNS = (
    *("activity", "group", "count", "n", "share", "lower", "upper", "half_width", "required_n"),
    *("adjusted_lower", "adjusted_upper", "design_effect", "adjusted_required_n"),
    *("target_half_width", "confidence", "target_met"),
)
_CAUTIOUS = ("lower", "upper", "half_width", "required_n")
_TYPICAL = ("share", "lower", "upper", "half_width", "days", "required_days")
SUMMARY_COLUMNS = (
    *_FIGURE_COLUMNS,
    *(f"cautious_{name}" for name in _CAUTIOUS),
    *(f"typical_{name}" for name in _TYPICAL),
    "verdict_on",
    "counts_as",
)
RUN_COLUMNS = ("runs", "why_no_limits")
PAGE_COLUMNS = ("page", *_FIGURE_COLUMNS, "count_on_page")


def _figure_cells(row: Figure, n: int, confidence: float, target_met: bool) -> list[Any]:
    plain, adjusted = if_bounded(row.plain), if_bounded(row.adjusted)
    return [
        *(row.activity.name, row.activity.group or None, row.count, n, row.share),
        *((plain.lower, plain.upper, plain.half_width) if plain else (None,) * 3),
        row.required_n,
        *(
            (adjusted.lower, adjusted.upper, adjusted.design_effect, adjusted.required_n)
            if adjusted
            else (None,) * 4
        ),
        *(row.target, confidence, target_met),
    ]


def summary_rows(connection: Connection, study: Study) -> Iterator[Sequence[Any]]:
    summary, runs = summarise(connection, study), study.totals.rounds
    of_runs = (runs, why_no_limits(runs) or None) if study.has.runs else ()
    for row in summary.figures.rows:
        yield [
            *_figure_cells(row, study.totals.n, study.limits_confidence, summary.target_met),
            *(if_bounded(row.cautious) and getattr(row.cautious, name) for name in _CAUTIOUS),
            *(row.typical and getattr(row.typical, name) for name in _TYPICAL),
            study.verdict_on,
            row.activity.counts_as,
            *of_runs,
        ]


def page_rows(connection: Connection, study: Study) -> Blocks:
    return Blocks(_page_blocks(connection, study))


def _page_blocks(connection: Connection, study: Study) -> Iterator[Block]:
    """The arrays have a line for each page, and a column for each reported activity."""
    goal, shown, closed = goal_of(study), study.reported_activities, study.totals.pages_closed
    if not (shown and closed and study.has.pages):
        return
    own = [study.activities.index(one) for one in shown]
    rows, verdicts = PagedRows(Sample(connection, study, lazy=True)), _Verdicts(study)
    reached: Sequence[Ints | int] = [0] * len(Clusters._fields)
    for done in range(0, closed, _PAGES_AT_ONCE):
        pages = range(done + 1, min(done + _PAGES_AT_ONCE, closed) + 1)
        changes = rows.changes(done * PAGE_SIZE, [page * PAGE_SIZE for page in pages])
        n, rounds, m2, *by_activity = changes.by_step()
        added = [rounds, n, m2, *(part[:, own] for part in by_activity)]
        running = [start + part.cumsum(axis=0) for start, part in zip(reached, added, strict=True)]
        sums, reached = Clusters._make(running), [part[-1] for part in running]
        targets = [list(map(goal.target_for, shown, line)) for line in sums.shares.tolist()]
        limits = Limits(sums, goal.confidence, np.array(targets))
        yield _block(study, limits, verdicts.of(changes, limits), on_page=added[3])


def _block(study: Study, limits: Limits, met: Bools, on_page: Ints) -> Block:
    """The cells of `_figure_cells`, for many pages."""
    shown, sums, plain, by_round = (
        study.reported_activities,
        limits.sums,
        limits.plain,
        limits.adjusted,
    )
    adjusted = by_round.lower, by_round.upper, by_round.design_effect, by_round.required_n

    def cells(*parts: Any) -> Iterator[list[Any]]:
        return (np.broadcast_to(part, on_page.shape).ravel().tolist() for part in parts)

    page, places = cells(sums.n // PAGE_SIZE, range(len(shown)))
    return [
        page,
        Lookup(places, lambda at: shown[at].name),
        Lookup(places, lambda at: shown[at].group or None),
        *cells(sums.counts, sums.n, plain.share),
        *cells(plain.lower, plain.upper, plain.half_width, plain.required_n),
        *cells(*(np.where(limits.is_adjusted, part, np.array(None)) for part in adjusted)),
        *cells(limits.targets, limits.confidence, met[:, None], on_page),
    ]


class _Verdicts:
    """`Figures.precise` for many pages. It must be given all of them, from the first on."""

    def __init__(self, study: Study) -> None:
        self._goal, self._running = goal_of(study), Running()
        self._keys = [one.id for one in study.reported_activities]
        self._judged = [one.target_kind != "none" for one in study.reported_activities]
        self._covered: Week | None = None

    def of(self, changes: Changes, limits: Limits) -> Bools:
        sizes = np.hstack([limits.sums.n, limits.sums.number]).tolist()
        weeks = [(self._covered, None)] * len(sizes) if self._covered else self._weeks(changes)
        within = limits.within_target(self._goal.verdict_on, [weighted for _, weighted in weeks])
        # Figures without rows are precise if all is well but the limits.
        eligible = [
            Figures(n, rounds, self._goal, [], week).precise
            for (n, rounds), (week, _) in zip(sizes, weeks, strict=True)
        ]
        return np.logical_and(eligible, within[:, self._judged].all(axis=1))

    def _weeks(self, changes: Changes) -> list[tuple[Week, WeightedWeek | None]]:
        typical, weeks = self._goal.verdict_on == "typical", []
        for totals in self._running.add(changes, with_days=typical):
            week = week_of(totals.week, self._goal.working_week)
            ready = typical and week.ready
            weeks.append((week, WeightedWeek.of(totals.week, week, self._keys) if ready else None))
        # The other rules only ask that every shift has been seen, which then stays true.
        if not typical and not week.unseen_shifts:
            self._covered = week
        return weeks
