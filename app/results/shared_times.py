"""Observations that share a time but name no round. They are taken as independent, so if they
were seen together the limits are too narrow."""

from collections import Counter
from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, bindparam, func, or_, select, union

from app.language import N_, _
from app.observations.recording import NewObservation, Outcome
from app.results.anonymity.visible import visible
from app.store.observation_tables import SHOWN, observations
from app.studies.model import Source, Status, Study

ROWS_AT_EACH_END = 200
# The most that shared times may add to the variance unremarked. One coincidence in a long study
# changes nothing, and could never be put right.
_HARMLESS = 0.02

_PROBLEM = N_(
    "Some observations share a time but name no round. They are taken as "
    "independent, so if they were seen together the limits are too narrow."
)
IN_PREVIEW = N_("Tick the columns that tell rounds apart, such as the date and the time.")
ON_COMMAND_LINE = "Name the columns that tell rounds apart with --round-column."
_REMEDIES: dict[str, str] = {
    Source.API: N_("Send the same round_id with all that were seen together."),
    Source.IMPORT: N_(
        "Undo the import under Data, and import the file again with the columns that "
        "tell rounds apart."
    ),
}
_REMEDIES[Source.TALLY] = _REMEDIES[Source.IMPORT]

_o = observations.c
_COUNTED = (
    select(_o.seq, _o.source, _o.round_id, _o.observed_at, _o["count"].label("weight"))
    .where(_o.study_id == bindparam("study"), _o.status == Status.COUNTED, SHOWN)
    .limit(ROWS_AT_EACH_END)
)
_ENDS = union(
    select(_COUNTED.order_by(_o.sort_key.desc(), _o.seq.desc()).subquery()),
    select(_COUNTED.order_by(_o.sort_key, _o.seq).subquery()),
).subquery()
_WITHOUT_ROUND = (
    select((_ENDS.c.source == Source.API).label("sent"), _ENDS.c.observed_at, _ENDS.c.weight)
    .where(or_(*(_ENDS.c.source == source for source in _REMEDIES)))
    .where(_ENDS.c.observed_at.is_not(None), func.coalesce(_ENDS.c.round_id, "") == "")
    .subquery()
)
_AT_EACH_TIME = (
    select(_WITHOUT_ROUND.c.sent, func.sum(_WITHOUT_ROUND.c.weight).label("size"))
    .group_by(_WITHOUT_ROUND.c.sent, _WITHOUT_ROUND.c.observed_at)
    .subquery()
)
# As a rule this gives one row or none, where the ends themselves are hundreds.
_SIZES = select(_AT_EACH_TIME.c.sent, _AT_EACH_TIME.c.size, func.count()).group_by(*_AT_EACH_TIME.c)


def warning_for(sizes: Iterable[int], remedy: str) -> str:
    """`sizes` are how many observations without a round there are at each time.

    >>> warning_for([1, 1, 1], "")
    ''
    """
    of_size = Counter(sizes).items()
    n = sum(times * size for size, times in of_size)
    pairs = sum(times * size * (size - 1) for size, times in of_size)
    return " ".join(_(one) for one in (_PROBLEM, remedy) if one) if pairs > _HARMLESS * n else ""


def warning(connection: Connection, study: Study) -> str:
    """From the study's first and last rows only. An anonymous study keeps no exact times."""
    if not visible(study).exact_times or study.totals.n < 2:
        return ""
    sizes: dict[str, Counter[int]] = {Source.API: Counter(), Source.IMPORT: Counter()}
    for sent, size, times in connection.execute(_SIZES, {"study": study.id}).all():
        sizes[Source.API if sent else Source.IMPORT][int(size)] = times
    found = (warning_for(own.elements(), _REMEDIES[source]) for source, own in sizes.items())
    return next(filter(None, found), "")


def in_batch(sent: Sequence[NewObservation], outcomes: Sequence[Outcome]) -> str:
    """By the times as they were sent, so it serves an anonymous study too."""
    times = {
        one.id: one.observed_at
        for one, outcome in zip(sent, outcomes, strict=True)
        if not (one.round_id or one.run_id) and outcome.status in ("recorded", "duplicate")
    }
    return warning_for(Counter(times.values()).values(), _REMEDIES[Source.API])
