"""A study's runs, worked out from their observations."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from app import clock, words
from app.errors import NotFound
from app.language import _, ngettext
from app.results.anonymity.sample import Sample
from app.stats.arrays import Ints

SECOND = 1_000_000
MINUTE = 60 * SECOND


@dataclass(frozen=True)
class Run:
    """`rows` are positions in the sample, and `times` theirs, in microseconds from the first look.

    `interval` is the usual time between two looks at one member, or 0 if none was seen twice.
    Looks from a file may have no time. Such a run has no `start`, and its `times` are all 0.
    """

    id: str
    number: int
    start: datetime | None
    interval: int
    observers: list[str]
    n: int
    rows: Ints
    times: Ints

    @property
    def minutes(self) -> float:
        """The last look stands for one interval too."""
        return (int(self.times.max()) + self.interval) / MINUTE

    @property
    def name(self) -> str:
        return _("Run %(number)s", number=self.number)

    @property
    def label(self) -> str:
        if self.start is None:
            return self.name
        return f"{self.name} · {words.day(self.start)}, {self.start:%H:%M}"

    @property
    def length(self) -> str:
        if not self.interval:
            return ""
        minutes = ngettext("%(count)s minute", "%(count)s minutes", max(1, round(self.minutes)))
        every = interval_in_words(round(self.interval / SECOND))
        return _("%(minutes)s, a look every %(interval)s", minutes=minutes, interval=every)


def interval_in_words(seconds: int) -> str:
    if seconds % 60 or seconds == 60:
        return _("%(seconds)s s", seconds=seconds)
    return _("%(minutes)s min", minutes=seconds // 60)


def runs_of(sample: Sample) -> list[Run]:
    """Oldest first."""
    found = sample.members(sample.columns["round"], sample.everything)
    found.pop(None, None)
    ordered = sorted(found, key=lambda key: (sample.sort_keys[found[key]].min(), key))
    timed = ~sample.columns["minute"].equals(None)
    return [
        _run(sample, key, number, found[key], bool(timed[found[key]].all()))
        for number, key in enumerate(ordered, 1)
    ]


def overlapping(runs: list[Run]) -> list[Run]:
    """Those that were made, at least in part, at the same time as another."""
    starts = [(one, clock.to_micros(one.start)) for one in runs if one.start]
    found: dict[int, Run] = {}
    latest, until = None, -1
    for run, start in starts:
        if latest and start <= until:
            found |= {one.number: one for one in (latest, run)}
        if (end := start + int(run.times.max())) > until:
            latest, until = run, end
    return list(found.values())


def chosen(runs: list[Run], *keys: str) -> list[Run]:
    """The runs with these ids, oldest first. With none, it is the latest."""
    wanted = set(filter(None, keys))
    found = [one for one in runs if one.id in wanted]
    if len(found) < len(wanted):
        raise NotFound(_("This run has no observations that count. Choose another."))
    return found or runs[-1:]


def _run(sample: Sample, key: str, number: int, rows: Ints, timed: bool) -> Run:
    instants = sample.sort_keys[rows] if timed else np.zeros(len(rows), np.int64)
    first, observer = int(instants.min()), sample.columns["observer"]
    names = (observer.values[code] for code in np.unique(observer.narrow[rows]).tolist())
    return Run(
        key,
        number,
        clock.from_micros(first).astimezone(sample.study.zone) if timed else None,
        _usual_gap(instants, sample.columns["subject"].narrow[rows]),
        sorted(filter(None, names)),
        int(sample.weights[rows].sum()),
        rows,
        instants - first,
    )


def _usual_gap(instants: Ints, members: Ints) -> int:
    """The lower quartile, since a look that was missed only ever lengthens a gap."""
    order = np.lexsort((instants, members))
    gaps = np.diff(instants[order])[members[order][1:] == members[order][:-1]]
    gaps = gaps[gaps >= SECOND]
    return int(np.quantile(gaps, 0.25, method="lower")) if len(gaps) else 0
