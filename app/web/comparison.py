"""Before and after."""

from typing import NamedTuple, get_args

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from app.access import rights
from app.errors import Invalid
from app.http.services import Permit
from app.stats.verdict import MAX_CUT, MAX_RAISE, Direction, Verdict
from app.studies import categories, comparison, setup
from app.studies.comparison import Goal, Side
from app.studies.model import Study
from app.web.forms import Fields, Form, Query
from app.web.guards import Managed
from app.web.rendering import redirect, render_answer

router = APIRouter(prefix="/studies/{study_id}/compare")

_DEFAULTS = {"direction": "cut", "goal": "20", "expected": ""}


class Answer(NamedTuple):
    """`no_follow_up` says why no size can be given."""

    goal: Goal
    before: Side
    after: Side | None
    verdict: Verdict | None
    needed: int | None
    no_follow_up: str


def _goal(given: Fields) -> Goal:
    direction: Direction = given.choice("direction", get_args(Direction))
    most = MAX_CUT if direction == "cut" else MAX_RAISE
    change = given.percent("goal", "The goal", 0, most)
    expected = comparison.usual_hope(change, most)
    if given.text("expected"):
        expected = given.percent("expected", "The change you expect", 0, most)
    return Goal(given.text("what"), direction, change, expected)


def _studies(permit: Permit) -> tuple[Study, dict[int, str]]:
    with permit.read() as (connection, study):
        return study, setup.titles(connection, rights.managed_by(permit.caller))


async def _compare(permit: Permit, given: Fields, titles: dict[int, str]) -> Answer:
    goal, sides = _goal(given), {}
    for name in ("before", "after"):
        if given.text(name):
            if given.id(name) not in titles:
                raise Invalid("Choose one of your studies.", name)
            theirs = Permit(permit.database, permit.caller, given.id(name))
            sides[name] = await theirs.scan(comparison.side, goal.what)
    before, after = sides.get("before"), sides.get("after")
    if before is None or (after and after.study.id == before.study.id):
        raise Invalid("Choose two different studies.", "after")
    verdict = after and comparison.judge(before, after, goal)
    try:
        return Answer(goal, before, after, verdict, comparison.needed_after(before, goal), "")
    except Invalid as error:
        return Answer(goal, before, after, verdict, None, error.message)


@router.get("")
async def show(request: Request, permit: Managed, query: Query) -> Response:
    study, titles = await run_in_threadpool(_studies, permit)
    start = {"before": str(study.id), "what": categories.largest(study).key}
    given = query.with_defaults(_DEFAULTS | start)
    return await render_answer(
        request,
        "results/comparison.html",
        _compare(permit, given, titles),
        study=study,
        given=given,
        titles=titles,
        categories=categories.of_either(study),
    )


@router.post("/follow-up")
def create_follow_up(request: Request, permit: Managed, form: Form) -> Response:
    goal = _goal(form)
    with permit.read() as (connection, study):
        needed = comparison.needed_after(comparison.side(connection, study, goal.what), goal)
    with permit.write() as (connection, study):
        twin = comparison.create_follow_up(
            connection, study, goal, needed, permit.caller.user_id, permit.who
        )
    return redirect(request, f"/studies/{twin.id}", done="This is the follow-up study.")
