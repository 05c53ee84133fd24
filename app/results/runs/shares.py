"""Each member's shares, and the whole crew's, in one run or in all."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.language import _
from app.results import categories
from app.results.anonymity.sample import Sample
from app.results.categories import Category
from app.results.estimates import Figure
from app.results.runs.listing import Run
from app.stats.arrays import Bools
from app.studies import classes
from app.studies.model import Study


class Column(NamedTuple):
    name: str
    n: int
    figures: list[Figure]


@dataclass(frozen=True)
class Shares:
    """Each column has a figure for each of `lines`: the classes, and then the activities."""

    lines: list[Category]
    members: list[Column]
    crew: Column

    @property
    def columns(self) -> list[Column]:
        return [*self.members, self.crew] if len(self.members) > 1 else self.members


def activities_by_class(study: Study) -> list[Category]:
    order = [*classes.ALL, None]
    ranks = {one.id: order.index(one.counts_as) for one in study.activities}
    return sorted(categories.of_activities(study), key=lambda one: ranks[min(one.members)])


def members_in(sample: Sample, rows: Bools) -> list[tuple[str, Bools]]:
    """Those who were seen, in the study's order, each with their rows."""
    named = [*sample.study.subject_names.items(), (None, _("No member named"))]
    own = ((name, rows & sample.columns["subject"].equals(key)) for key, name in named)
    return [(name, mask) for name, mask in own if mask.any()]


def rows_of(sample: Sample, run: Run) -> Bools:
    mask = ~sample.everything
    mask[run.rows] = True
    return mask


def shares_of(sample: Sample, run: Run | None = None) -> Shares:
    rows = rows_of(sample, run) if run else sample.everything
    named = [*members_in(sample, rows), (_("Whole crew"), rows)]
    levels = categories.of_classes(sample.study), activities_by_class(sample.study)
    parts = [np.flatnonzero(own) for _name, own in named]
    found = [sample.each(level, parts) for level in levels if level]
    columns = [
        Column(name, own[0].n, [row for level in own for row in level.rows])
        for (name, _rows), *own in zip(named, *found, strict=True)
    ]
    return Shares([*levels[0], *levels[1]], columns[:-1], columns[-1])


def side_by_side(runs: list[Run], shares: list[Shares]) -> list[Column]:
    """The whole crew in each run."""
    return [own.crew._replace(name=run.name) for run, own in zip(runs, shares, strict=True)]
