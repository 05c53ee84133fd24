"""Whether an observer can finish a round before the next is due."""

from math import ceil
from typing import NamedTuple

from app.scheduling.plan import SchedulePlan, rounds_by_shift

SECONDS_A_SUBJECT = 15


class Clash(NamedTuple):
    """`most_rounds` is None where the rounds do fit, and only the least gap is too short."""

    subjects: int
    minutes: int
    most_rounds: int | None
    seconds_a_subject: int = SECONDS_A_SUBJECT


def clash(plan: SchedulePlan, subjects: int) -> Clash | None:
    minutes, lengths = ceil(max(1, subjects) * SECONDS_A_SUBJECT / 60), plan.shift_minutes

    def fit(rounds: int) -> bool:
        each = rounds_by_shift(plan.model_copy(update={"rounds_per_shift": rounds}))
        return all(own * minutes <= length for own, length in zip(each, lengths, strict=True))

    # A round of a minute or less is over before anyone could be kept waiting.
    if minutes <= 1 or not lengths:
        return None
    if not fit(plan.rounds_per_shift):
        fewer = range(min(plan.rounds_per_shift, max(lengths) // minutes), 0, -1)
        return Clash(subjects, minutes, next(filter(fit, fewer), 0))
    if plan.method != "systematic" and plan.min_gap_minutes < minutes:
        return Clash(subjects, minutes, None)
    return None
