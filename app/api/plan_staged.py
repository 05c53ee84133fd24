"""Double and triple sampling."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.api.guards import TOKEN
from app.api.schemas import LimitsOut, Out
from app.errors import Invalid
from app.http import workers
from app.stats.input_checks import check_confidence
from app.stats.sampling import staged
from app.stats.sampling.staged_design import design
from app.stats.sampling.staged_plan import make_plan

router = APIRouter(prefix="/plan", tags=["plan"], dependencies=[TOKEN])


class OutcomeIn(BaseModel):
    n: int
    count: int


class StagedIn(BaseModel):
    sizes: list[int] = Field(max_length=10)
    gates: list[tuple[int, int]] | None = Field(None, max_length=10)
    confidence: float = 0.95
    share: float | None = None
    outcome: OutcomeIn | None = None
    method: staged.StagedMethod = "exact"


class StagedOut(Out):
    gates: list[tuple[int, int]]
    expected_n: float | None = None
    early_stop: float | None = None
    coverage: float | None = None
    expected_length: float | None = None
    single_coverage: float | None = None
    single_length: float | None = None
    unbiased_share: float | None = None
    lower: float | None = None
    upper: float | None = None
    stage_ordered: LimitsOut | None = None
    wilson: LimitsOut | None = None


@router.post("/staged")
async def plan_stages(body: StagedIn) -> StagedOut:
    """`share` gives the plan's performance, and `outcome` its estimate.

    Without `gates`, they are designed for `share`. `method` chooses whose coverage is given.
    """
    return await workers.run(_work_out, body)


def _work_out(body: StagedIn) -> StagedOut:
    check_confidence(body.confidence)
    if body.gates is not None:
        plan = make_plan(body.sizes, body.gates)
    elif body.share is not None:
        plan = design(body.sizes, body.share, body.confidence)
    else:
        raise Invalid("Give the gates, or a share to design them for.", "gates")
    found = {"gates": plan.gates}
    if body.share is not None:
        found |= staged.evaluate(plan, body.share, body.confidence, body.method)._asdict()
    if outcome := body.outcome:
        found |= staged.estimate(plan, outcome.n, outcome.count, body.confidence)._asdict()
    return StagedOut.model_validate(found, from_attributes=True)
