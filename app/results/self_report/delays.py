"""How long after their moments the answers came."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from app.observations import counting
from app.results.anonymity.visible import visible
from app.results.self_report import response
from app.stats.limits import Limits, clopper_pearson
from app.store.observation_tables import observations
from app.store.tables import rounds
from app.studies.model import Activity, Study

PROMPT_MINUTES = 5
_EDGES_IN_MINUTES = (1, PROMPT_MINUTES, 15, 60)
_o = observations.c


class Band(NamedTuple):
    """More than `over` minutes, and at most `up_to`. None is an open end."""

    over: int | None
    up_to: int | None
    answers: int
    part: float


class PromptShare(NamedTuple):
    activity: Activity
    of_all: float
    share: float
    limits: Limits


@dataclass(frozen=True)
class Delays:
    """`n` answers have a delay, and `unknown` have none. `median` is in seconds."""

    n: int
    unknown: int
    median: float
    late: int
    bands: list[Band]
    among_prompt: list[PromptShare]

    @property
    def median_minutes(self) -> float:
        return self.median / 60


def of(connection: Connection, study: Study) -> Delays | None:
    query = select(_o.delay, _o.activity_id, func.sum(_o["count"]))
    query = query.where(counting.counted(study), _o.delay.is_not(None))
    by_delay, prompt = Counter[int](), Counter[int]()
    for delay, activity_id, count in connection.execute(query.group_by(_o.delay, _o.activity_id)):
        by_delay[delay] += count
        if delay <= 60 * PROMPT_MINUTES:
            prompt[activity_id] += count
    if not visible(study).delays:
        # No answer has one. They are stored with the moments, in whole minutes.
        sealed = select(rounds.c.delay).where(response.drawn(study), rounds.c.delay.is_not(None))
        by_delay.update(connection.scalars(sealed))
    if not (n := by_delay.total()):
        return None
    late = sum(count for delay, count in by_delay.items() if delay > 60 * PROMPT_MINUTES)
    # Whoever knows who answers slowly could read their activities from the difference.
    compared = _shares(study, prompt) if late and prompt and visible(study).delays else []
    return Delays(
        n, max(0, study.totals.n - n), _median(by_delay), late, _bands(by_delay), compared
    )


def _median(counts: Counter[int]) -> float:
    """
    >>> _median(Counter({10: 2, 30: 1, 90: 1}))
    20.0
    """
    values, n = sorted(counts), counts.total()
    running = list(accumulate(counts[value] for value in values))
    return sum(values[bisect_left(running, place)] for place in ((n + 1) // 2, n // 2 + 1)) / 2


def _bands(counts: Counter[int]) -> list[Band]:
    sizes, n = Counter[int](), counts.total()
    for delay, count in counts.items():
        sizes[bisect_left(_EDGES_IN_MINUTES, delay / 60)] += count
    edges = (None, *_EDGES_IN_MINUTES, None)
    return [
        Band(edges[at], edges[at + 1], sizes[at], sizes[at] / n) for at in range(max(sizes) + 1)
    ]


def _shares(study: Study, prompt: Counter[int]) -> list[PromptShare]:
    n, totals = prompt.total(), study.totals
    return [
        PromptShare(
            one,
            totals.counts[one.id] / totals.n,
            prompt[one.id] / n,
            clopper_pearson(prompt[one.id], n, study.limits_confidence),
        )
        for one in study.reported_activities
    ]
