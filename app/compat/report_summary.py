"""What a report says first, and the splits that back it up."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.results import from_totals, parts
from app.results.anonymity.sample import Dimension, Sample
from app.results.breakdown import View, breakdown, dimensions_of
from app.results.estimates import Figure, Figures

MOST_NAMED = 3
MOST_PARTS = 40
_MOST_COLUMNS = 4


class Split(NamedTuple):
    """`parts` is empty where there are too many to print."""

    by: Dimension
    names: list[str]
    parts: list[tuple[str, int, list[Figure]]]


def largest(figures: Figures) -> list[Figure]:
    seen = [row for row in figures.rows if row.count]
    return sorted(seen, key=lambda row: -row.best.share if row.best else 0)[:MOST_NAMED]


def splits(sample: Sample) -> Iterator[Split]:
    """The largest groups or activities, in each way that the observations differ."""
    view = View(level="groups")
    undivided = from_totals.undivided(sample.study, view) or breakdown(sample, view)
    for by in dimensions_of(sample.study):
        count = np.count_nonzero(np.bincount(parts.shown(sample, by, sample.everything).codes))
        if count > MOST_PARTS:
            yield Split(by, [], [])
        elif count > 1:
            found = breakdown(sample, view.model_copy(update={"by": by}), undivided)
            yield Split(
                by,
                [one.name for one in found.split[:_MOST_COLUMNS]],
                [(label, part.n, list(part.rows[:_MOST_COLUMNS])) for label, part in found.parts],
            )
