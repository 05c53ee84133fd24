"""The before and after that was planned with a study, for its report."""

from typing import NamedTuple

from starlette.concurrency import run_in_threadpool

from app.access import rights
from app.errors import Conflict, Invalid, NotFound
from app.http.services import Permit
from app.results.before_after import comparison, counterparts, follow_up
from app.results.before_after.comparison import Goal, Side
from app.results.before_after.follow_up import Plan
from app.stats.verdict import Verdict


class Planned(NamedTuple):
    """No `after` and no `verdict` until the follow-up has its planned size."""

    plan: Plan
    before: Side
    after: Side | None
    verdict: Verdict | None


def _pair(permit: Permit) -> tuple[int, Plan] | None:
    with permit.read() as (connection, study):
        return follow_up.pair_of(connection, study, rights.readable_by(permit.caller))


async def planned(permit: Permit) -> Planned | None:
    """None too if the activity or the observations that the plan rested on are gone."""
    if (pair := await run_in_threadpool(_pair, permit)) is None:
        return None
    after_id, plan = pair
    first, second = (
        Permit(permit.database, permit.caller, key, view_only=True)
        for key in (plan.before_id, after_id)
    )
    try:
        earlier, later = [await run_in_threadpool(one.study) for one in (first, second)]
        keys = counterparts.planned(earlier, later)
        before = await first.scan(comparison.side, keys.before, plan.before_until)
        _, after = await second.scan(comparison.side_after, keys.after)
    except (Conflict, Invalid, NotFound):
        return None
    goal = Goal(plan.what, plan.direction, plan.change, plan.expected)
    return Planned(plan, before, after, comparison.judge(before, after, goal) if after else None)
