"""summary.csv and pages.csv: each activity's figures, now and at the end of every page."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from sqlalchemy import Connection

from app.exchange import page_sums
from app.exchange.page_sums import PageSums
from app.exchange.page_verdicts import Verdicts
from app.files.writing.blocks import Block, Blocks, Lookup
from app.results.estimates import Figure, goal_of
from app.results.progress import summarise
from app.stats.arrays import Bools, Floats, Ints
from app.stats.clustering import effective_n_many
from app.stats.limits import clopper_pearson_many, required_n_many
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE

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
)
PAGE_COLUMNS = ("page", *_FIGURE_COLUMNS, "count_on_page")


def _figure_cells(row: Figure, n: int, confidence: float, target_met: bool) -> list[Any]:
    plain, adjusted = row.plain, row.adjusted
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
    summary = summarise(connection, study)
    for row in summary.figures.rows:
        yield [
            *_figure_cells(row, study.totals.n, study.limits_confidence, summary.target_met),
            *(row.cautious and getattr(row.cautious, name) for name in _CAUTIOUS),
            *(row.typical and getattr(row.typical, name) for name in _TYPICAL),
            study.verdict_on,
        ]


def page_rows(connection: Connection, study: Study) -> Blocks:
    return Blocks(_page_blocks(connection, study))


def _page_blocks(connection: Connection, study: Study) -> Iterator[Block]:
    if not (own := [study.activities.index(one) for one in study.reported_activities]):
        return
    verdicts, earlier = Verdicts(connection, study), np.zeros((1, len(own)), np.int64)
    for batch in page_sums.running(connection, study):
        sums = batch.sums.only(own)
        on_page, earlier = np.diff(sums.counts, axis=0, prepend=earlier), sums.counts[-1:]
        yield _many_pages(study, sums, on_page, partial(verdicts.of, batch, sums))


def _many_pages(
    study: Study, sums: PageSums, on_page: Ints, judge: Callable[[Floats, Bools], Bools]
) -> Block:
    """The cells that `figures_of` gives, from arrays with a row a page and a column an activity."""
    goal, shown, confidence = goal_of(study), study.reported_activities, study.limits_confidence
    n, counts = sums.n, sums.counts
    shares = counts / n
    targets = np.array([list(map(goal.target_for, shown, row)) for row in shares.tolist()])
    lower, upper = clopper_pearson_many(counts, n, confidence)
    required = required_n_many(shares, targets, confidence)
    worths, effects = effective_n_many(
        counts, n, sums.rounds, sums.sum_x2, sums.sum_xm, sums.sum_m2, confidence
    )
    low, high = clopper_pearson_many(shares * worths, worths, confidence)
    adjusted = low, high, effects, np.ceil(required * (n / worths)).astype(np.int64)
    clustered = (sums.rounds > 1) & (sums.rounds < n)
    width = np.maximum(upper - shares, shares - lower)
    met = judge(
        targets, np.where(clustered, np.maximum(high - shares, shares - low), width) <= targets
    )

    def cells(*parts: Any) -> Iterator[list[Any]]:
        return (np.broadcast_to(part, shares.shape).ravel().tolist() for part in parts)

    page, places = cells(n // PAGE_SIZE, range(len(shown)))
    return [
        page,
        Lookup(places, lambda at: shown[at].name),
        Lookup(places, lambda at: shown[at].group or None),
        *cells(counts, n, shares, lower, upper, width, required),
        *cells(*(np.where(clustered, part, np.array(None)) for part in adjusted)),
        *cells(targets, confidence, met[:, None], on_page),
    ]
