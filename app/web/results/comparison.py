"""Before and after."""

from contextlib import suppress
from typing import NamedTuple, get_args

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from app.access import rights
from app.errors import Invalid
from app.http.services import Permit
from app.language import _
from app.results import categories
from app.results.before_after import comparison, counterparts, follow_up
from app.results.before_after.comparison import Goal, Side
from app.results.before_after.follow_up import Plan, Progress
from app.stats.before_after import Size
from app.stats.limits import Limits
from app.stats.verdict import MAX_CUT, MAX_RAISE, Direction, Verdict
from app.studies import setup
from app.studies.model import Study
from app.studies.storage import load
from app.web import typed
from app.web.forms import Fields, Form, Query
from app.web.guards import WITH_SCHEDULE, Managed, Readable
from app.web.rendering import redirect, render_answer

router = APIRouter(prefix="/studies/{study_id}/compare", dependencies=[WITH_SCHEDULE])

_DEFAULTS = {"direction": "cut", "goal": "20", "expected": ""}


class Answer(NamedTuple):
    """`no_follow_up` says why no size can be given. `off_plan` marks a goal chosen afterwards."""

    goal: Goal
    before: Side
    after: Side | None
    verdict: Verdict | None
    needed: int | None
    no_follow_up: str
    size: Size | None = None
    later: Study | None = None
    progress: Progress | None = None
    limits: list[Limits] | None = None
    off_plan: bool = False


def goal_of(given: Fields) -> Goal:
    direction: Direction = given.choice("direction", get_args(Direction))
    most = MAX_CUT if direction == "cut" else MAX_RAISE
    change = given.percent("goal", _("The goal"), 0, most)
    expected = comparison.usual_hope(change, most)
    if given.text("expected"):
        expected = given.percent("expected", _("The change you expect"), 0, most)
    return Goal(given.text("what"), direction, change, expected)


def _start(permit: Permit) -> tuple[Study, dict[int, str], dict[str, str]]:
    """The study, the titles of all, and the pair and goal that were planned with it."""
    with permit.read() as (connection, study):
        reach = rights.readable_by(permit.caller)
        titles, pair = setup.titles(connection, reach), follow_up.pair_of(connection, study, reach)
        if pair is None:
            return study, titles, {}
        after_id, plan = pair
        keys = counterparts.planned(load(connection, plan.before_id), load(connection, after_id))
    what = keys.after if study.id == after_id else keys.before
    return study, titles, _as_fields(after_id, plan) | {"what": what}


def _as_fields(after_id: int, plan: Plan) -> dict[str, str]:
    return {
        "before": str(plan.before_id),
        "after": str(after_id),
        "direction": plan.direction,
        "goal": typed.as_typed(plan.change),
        "expected": typed.as_typed(plan.expected),
    }


def _chosen(permit: Permit, given: Fields, name: str, titles: dict[int, str]) -> Permit | None:
    if not given.text(name):
        return None
    if given.id(name) not in titles:
        raise Invalid(_("Choose one of your studies."), name)
    return Permit(permit.database, permit.caller, given.id(name), view_only=True)


async def _compare(permit: Permit, given: Fields, titles: dict[int, str]) -> Answer | None:
    first, second = (_chosen(permit, given, name, titles) for name in ("before", "after"))
    if first is None or first == second:
        raise Invalid(_("Choose two different studies."), "after")
    goal = goal_of(given)
    if not goal.what:
        return None
    if second:
        return await _judge(first, second, goal, permit.study_id)
    before = await first.scan(comparison.side, goal.what)
    try:
        size = comparison.size_after(before, goal)
    except Invalid as error:
        return Answer(goal, before, None, None, None, error.message)
    return Answer(goal, before, None, None, size.n, "", size)


async def _judge(first: Permit, second: Permit, goal: Goal, named_in: int) -> Answer:
    earlier, later = [await run_in_threadpool(one.study) for one in (first, second)]
    keys = counterparts.of(earlier, later, goal.what, named_in)
    plan = follow_up.plan_of(later)
    until = plan.before_until if plan and plan.before_id == first.study_id else None
    before = await first.scan(comparison.side, keys.before, until)
    progress, after = await second.scan(comparison.side_after, keys.after)
    answer = Answer(goal, before, after, None, None, "", later=later, progress=progress)
    if after is None:
        return answer
    asked = (first.study_id, keys, goal.direction, round(goal.change, 9))
    planned = plan and (
        plan.before_id,
        counterparts.planned(earlier, later),
        plan.direction,
        round(plan.change, 9),
    )
    return answer._replace(
        verdict=comparison.judge(before, after, goal),
        limits=comparison.limits_of(before, after),
        off_plan=planned not in (None, asked),
    )


def _offered(study: Study, key: str) -> list[categories.Category]:
    """With the sum of activities that a merge in the other study calls for."""
    offered = categories.of_either(study)
    with suppress(Invalid):
        offered.append(categories.find(study, key))
    return list(dict.fromkeys(offered))


@router.get("")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    study, titles, planned = await run_in_threadpool(_start, permit)
    start = {"before": str(study.id)} | ({} if query.pairs() else planned)
    given = query.with_defaults(_DEFAULTS | start)
    return await render_answer(
        request,
        "results/comparison.html",
        _compare(permit, given, titles),
        study=study,
        given=given,
        titles=titles,
        categories=_offered(study, given.text("what")),
    )


@router.post("/follow-up")
def create_follow_up(request: Request, permit: Managed, form: Form) -> Response:
    goal = goal_of(form)
    with permit.read() as (connection, study):
        before = comparison.side(connection, study, goal.what)
    size, owner_id = comparison.size_after(before, goal), permit.caller.user_id
    with permit.write() as (connection, study):
        twin = comparison.create_follow_up(
            connection, study, goal, size.n, owner_id, permit.who, size.days, before.until
        )
    return redirect(request, f"/studies/{twin.id}", done=_("This is the follow-up study."))
