"""The allowance for delays, measured: looks at allowed delays against looks at work."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.errors import Conflict, Invalid
from app.language import _
from app.results.anonymity.sample import Sample
from app.results.estimates import Figure
from app.results.hours.pricing import Amount
from app.stats.worth import on_work_time
from app.studies.model import Activity, Study

# A limit of the whole day would be an endless allowance on work time.
_ALMOST_ALL = 1 - 1e-9


class Allowance(NamedTuple):
    """`figure` is the allowed delays' share of the observations that were not `left_out`."""

    work: list[str]
    allowed: list[str]
    figure: Figure
    at_work: int
    left_out: int
    of_day: Amount
    on_work: Amount


def allowance_of(sample: Sample, work: Iterable[int], allowed: Iterable[int]) -> Allowance:
    study = sample.study
    working, delays = _named(study, work, "work"), _named(study, allowed, "allowed")
    if not working:
        raise Invalid(_("Tick the activities that are work."), "work")
    if not delays:
        raise Invalid(_("Tick the activities that are allowed delays."), "allowed")
    for key in working.keys() & delays.keys():
        problem = _("“%(name)s” cannot be both work and an allowed delay.", name=working[key])
        raise Invalid(problem, "allowed")
    column = sample.columns["activity"]
    rows = column.where({*working, *delays}.__contains__)
    marks = column.mapped(lambda key: (0,) if key in delays else ())
    figures = sample.marked([Activity(0, "")], marks)(np.flatnonzero(rows), True)
    figure = figures.under(study.verdict_on).rows[0]
    if (best := figure.best) is None or best.share > _ALMOST_ALL:
        raise Conflict(_("None of the work has been observed yet. Come back after some rounds."))
    of_day = Amount(best.share, best.lower, best.upper)
    return Allowance(
        [*working.values()],
        [*delays.values()],
        figure,
        figures.n - figure.count,
        sample.count(~rows),
        of_day,
        Amount(*(on_work_time(min(one, _ALMOST_ALL)) for one in of_day)),
    )


def _named(study: Study, ids: Iterable[int], field: str) -> dict[int, str]:
    """An activity that was merged away stands for the one that took its place."""
    wanted = set(map(study.activity_for, ids))
    for key in wanted - study.activity_names.keys():
        raise Invalid(_("This study has no activity with the id %(id)s.", id=key), field)
    return {key: name for key, name in study.activity_names.items() if key in wanted}
