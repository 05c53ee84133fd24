"""The whole study's time by class, and its largest loss."""

from dataclasses import dataclass
from typing import NamedTuple

from app.results.estimates import Figure
from app.results.progress import Summary
from app.studies.classes import CountsAs


class Segment(NamedTuple):
    """A piece of the stacked bar, which begins at the share `start`."""

    counts_as: CountsAs | None
    start: float
    share: float


@dataclass(frozen=True)
class Split:
    """`lead` is the productive class or, in a study that has none, the lost one."""

    lead: Figure
    segments: list[Segment]
    largest_loss: Figure | None


def split_of(summary: Summary) -> Split | None:
    """None without classes, or without observations."""
    if not (summary.classes and summary.figures.n):
        return None
    segments, start = [], 0.0
    for row in summary.classes:
        segments.append(Segment(row.activity.counts_as, start, _share(row)))
        start += _share(row)
    if sum(row.count for row in summary.classes) < summary.figures.n:
        segments.append(Segment(None, start, max(0, 1 - start)))
    first, last = summary.classes[0], summary.classes[-1]
    losses = [row for row in summary.figures.rows if row.activity.counts_as == "lost" and row.count]
    return Split(
        first if first.activity.counts_as == "productive" else last,
        segments,
        max(losses, key=_share, default=None),
    )


def _share(row: Figure) -> float:
    return row.best.share if row.best else 0
