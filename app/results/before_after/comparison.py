"""Before and after: did a change reach its goal, and how large must the follow-up be?"""

from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from app import words
from app.errors import Conflict
from app.fields import MAX_NAME
from app.language import _, ngettext
from app.results import categories, parts
from app.results.anonymity.sample import Sample
from app.results.before_after import follow_up
from app.results.before_after.follow_up import Plan, Progress
from app.results.estimates import Estimate, Figure
from app.results.runs.wording import require_limits
from app.stats import before_after
from app.stats.arrays import Bools, Floats
from app.stats.before_after import Run, Size
from app.stats.limits import Limits, clopper_pearson_many
from app.stats.typical_week import MIN_DAYS
from app.stats.verdict import Direction, Verdict
from app.studies import setup
from app.studies.model import Study
from app.studies.storage import save

ALPHA = 0.05
POWER = 0.9


class Goal(NamedTuple):
    """`what` is a category's key. `change` and `expected` are relative, in the `direction`."""

    what: str
    direction: Direction
    change: float
    expected: float


class Side(NamedTuple):
    """`until` is its last observation's place in time. If `weighted`, shifts count by hours."""

    study: Study
    figure: Figure
    share: float
    estimate: Estimate
    days: int = 0
    day_effect: float = 0.0
    until: int | None = None
    weighted: bool = False

    @property
    def run(self) -> Run:
        return Run(self.figure.n, self.share, self.estimate.effective_n, self.days, self.day_effect)

    @property
    def few_days(self) -> bool:
        return self.days < MIN_DAYS

    @property
    def worth(self) -> tuple[float, float]:
        """The count and n of independent observations that would say as much, by rounds alone."""
        return self.share * self.estimate.effective_n, self.estimate.effective_n


def usual_hope(change: float, most: float) -> float:
    """A change can be proved only if the real one is larger. Unless told, expect twice the goal."""
    return min(max(2 * change, change + 0.1), (change + most) / 2 if most < 1 else most)


def side(connection: Connection, study: Study, what: str, until: int | None = None) -> Side:
    sample = Sample(connection, study)
    return _side(sample, what, follow_up.up_to(sample, until))


def side_after(connection: Connection, study: Study, what: str) -> tuple[Progress, Side | None]:
    """No side until the study has reached the size on which it is judged."""
    categories.find(study, what)
    sample = Sample(connection, study)
    progress, rows = follow_up.judged_rows(sample)
    return progress, None if rows is None else _side(sample, what, rows)


def _side(sample: Sample, what: str, rows: Bools) -> Side:
    study, category = sample.study, categories.find(sample.study, what)
    require_limits(study)
    figures = sample.as_study([category], rows)
    row = figures.rows[0]
    if row.best is None or figures.single_round:
        raise Conflict(
            _(
                "“%(title)s” has too few observations yet. Come back after some rounds.",
                title=study.title,
            )
        )
    by_shift = _shift_weights(sample, rows)
    sizes = sample.weights * rows * (1.0 if by_shift is None else by_shift)
    counts = sizes * sample.columns["activity"].where(category.members.__contains__)
    days = parts.in_time(sample, "day")
    dated = ~days.equals(None)
    day_counts, day_sizes = (np.bincount(days.codes, one * dated) for one in (counts, sizes))
    # A few dated observations cannot speak for the days of the rest.
    seen = (day_sizes > 0) & (2 * day_sizes.sum() >= sizes.sum())
    effect = before_after.day_effect(day_counts[seen], day_sizes[seen])
    # The effect is relative to the weighted n, and a run has the plain one.
    effect *= float(figures.n / sizes.sum())
    share, until = float(counts.sum() / sizes.sum()), follow_up.last_place(sample)
    return Side(study, row, share, row.best, int(seen.sum()), effect, until, by_shift is not None)


def _shift_weights(sample: Sample, rows: Bools) -> Floats | None:
    """Each row's weight in a typical week, where the study speaks for one."""
    if sample.study.verdict_on != "typical" or not (week := sample.week(rows)).ready:
        return None
    slots = sample.slots
    weights = [week.weights.get(slot.shift, 0) if slot.day else 0 for slot in slots.values]
    return np.array(weights, dtype=float)[slots.codes]


def judge(before: Side, after: Side, goal: Goal) -> Verdict:
    return before_after.judge(before.run, after.run, goal.change, ALPHA, goal.direction)


def limits_of(before: Side, after: Side) -> list[Limits]:
    """Each share's limits from what the test takes its observations to be worth."""
    worths = np.array(before_after.worths(before.run, after.run, ALPHA))
    counts = worths * [before.share, after.share]
    lower, upper = clopper_pearson_many(counts, worths, 1 - ALPHA)
    return [Limits(*pair) for pair in zip(lower.tolist(), upper.tolist(), strict=True)]


def size_after(before: Side, goal: Goal) -> Size:
    """It assumes that rounds and days will differ as much as they did before."""
    return before_after.planned_size(
        before.run, goal.change, goal.expected, ALPHA, POWER, goal.direction
    )


def create_follow_up(
    connection: Connection,
    study: Study,
    goal: Goal,
    needed: int,
    owner_id: int | None,
    who: str,
    days: int = 0,
    until: int | None = None,
) -> Study:
    """`until` fixes the observations of `study` that the follow-up is compared with."""
    category = categories.find(study, goal.what)
    name, change = category.name, words.exact_percent(goal.change)
    if goal.direction == "cut":
        purpose = _(
            "To cut %(name)s by %(change)s against “%(title)s”.",
            name=name,
            change=change,
            title=study.title,
        )
    else:
        purpose = _(
            "To raise %(name)s by %(change)s against “%(title)s”.",
            name=name,
            change=change,
            title=study.title,
        )
    if days:
        purpose += " " + ngettext(
            "The verdict needs %(n)s observations and %(count)s whole working day.",
            "The verdict needs %(n)s observations and %(count)s whole working days.",
            days,
            n=words.number(needed),
        )
    twin = setup.copy(
        connection,
        study,
        owner_id,
        who,
        title=_("Follow-up: %(title)s", title=study.title)[:MAX_NAME],
        purpose=purpose,
        minimum_n=min(needed, setup.MAX_MINIMUM_N),
        ends_on=None,
        series=study.series,
        site=study.site,
    )
    copies = zip(study.active_activities, twin.activities, strict=True)
    plan = Plan(
        before_id=study.id,
        before_until=until,
        n=needed,
        days=days,
        what_id=category.id_key,
        twins=[(one.id, copy.id) for one, copy in copies],
        **goal._asdict(),
    )
    save(connection, twin, follow_up=plan.model_dump())
    return twin
