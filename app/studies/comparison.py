"""Before and after: did a change reach its goal, and how large must the follow-up be?"""

import math
from typing import NamedTuple

from sqlalchemy import Connection

from app.errors import Conflict
from app.fields import MAX_NAME
from app.stats.verdict import Direction, Verdict, follow_up_n, verdict
from app.studies import categories, setup
from app.studies.figures import Estimate, Figure
from app.studies.model import Study
from app.studies.sample import Sample

ALPHA = 0.05
POWER = 0.9


class Goal(NamedTuple):
    """`what` is a category's key. `change` and `expected` are relative, in the `direction`."""

    what: str
    direction: Direction
    change: float
    expected: float


class Side(NamedTuple):
    study: Study
    figure: Figure
    share: float
    estimate: Estimate

    @property
    def worth(self) -> tuple[float, float]:
        """The count and n of independent observations that would say as much."""
        return self.share * self.estimate.effective_n, self.estimate.effective_n


def usual_hope(change: float, most: float) -> float:
    """A change can be proved only if the real one is larger. Unless told, expect twice the goal."""
    return min(max(2 * change, change + 0.1), (change + most) / 2 if most < 1 else most)


def side(connection: Connection, study: Study, what: str) -> Side:
    figures = Sample(connection, study).figures([categories.find(study, what)])
    row = figures.rows[0]
    if row.share is None or row.best is None or figures.single_round:
        raise Conflict(
            f"“{study.title}” has too few observations yet. Come back after some rounds."
        )
    return Side(study, row, row.share, row.best)


def judge(before: Side, after: Side, goal: Goal) -> Verdict:
    return verdict(*before.worth, *after.worth, goal.change, ALPHA, goal.direction)


def needed_after(before: Side, goal: Goal) -> int:
    """It assumes that subjects will act together as much as they did before."""
    independent = follow_up_n(
        *before.worth, goal.change, goal.expected, ALPHA, POWER, goal.direction
    )
    return math.ceil(independent * before.study.totals.n / before.estimate.effective_n)


def create_follow_up(
    connection: Connection, study: Study, goal: Goal, needed: int, owner_id: int | None, who: str
) -> Study:
    purpose = (
        f"To {goal.direction} {categories.find(study, goal.what).name} by {goal.change * 100:g}% "
        f"against “{study.title}”."
    )
    return setup.copy(
        connection,
        study,
        owner_id,
        who,
        title=f"Follow-up: {study.title}"[:MAX_NAME],
        purpose=purpose,
        minimum_n=min(needed, setup.MAX_MINIMUM_N),
    )
