"""The crew balance chart as plain data: what each member did, from when to when."""

from collections.abc import Iterator

import numpy as np

from app.language import _
from app.results.anonymity.sample import Sample
from app.results.pictures import Picture, Series, Stretch, Value
from app.results.runs import shares
from app.results.runs.listing import MINUTE, Run

# A look stands until the member's next, unless that is more than this many intervals away.
_MOST_INTERVALS = 1.5


def picture_of(sample: Sample, run: Run) -> Picture | None:
    """None if the run's looks have no times."""
    if run.start is None:
        return None
    members = shares.members_in(sample, shares.rows_of(sample, run))
    activity, listed = sample.columns["activity"], shares.activities_by_class(sample.study)
    places = {min(one.members): at for at, one in enumerate(listed)}
    doing, weights = activity.mapped(places.get).numbers()[run.rows], sample.weights[run.rows]
    stretches, values = list[Stretch](), []
    for column, (_name, mask) in enumerate(members):
        own = mask[run.rows]
        looks = sorted(zip(run.times[own].tolist(), doing[own].tolist(), strict=True))
        stretches += _stretches(column, looks, run.interval or MINUTE)
        counts = np.bincount(doing[own], weights[own], len(listed))
        values.append((counts / counts.sum()).tolist())
    series = [
        Series(one.name, one.colour, [Value(line[at]) for line in values])
        for at, one in enumerate(listed)
    ]
    names, axis = [name for name, _mask in members], _("Minutes from the start")
    return Picture(
        "balance", run.label, axis, names, series, sample.study.confidence, stretches=stretches
    )


def _stretches(column: int, looks: list[tuple[int, int]], interval: int) -> Iterator[Stretch]:
    """`looks` are times with what was seen, in order. A missed look leaves a gap."""
    began = None
    for (at, doing), (then, next_doing) in zip(looks, [*looks[1:], (-1, -1)], strict=True):
        began = at if began is None else began
        follows = 0 <= then - at <= _MOST_INTERVALS * interval
        if not (follows and next_doing == doing):
            end = then if follows else at + interval
            yield Stretch(column, doing, began / MINUTE, end / MINUTE)
            began = None
