"""The planner's calculations. The heavy ones run in a worker. Each checks its own inputs."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.api.guards import TOKEN
from app.api.schemas import LimitsOut, Out
from app.http import workers
from app.stats import coverage, improvement, intervals, stopping, verdict
from app.stats.intervals import Method
from app.stats.limits import worst_case_n

router = APIRouter(prefix="/plan", tags=["plan"], dependencies=[TOKEN])


class SizeOut(Out):
    required_n: int


class PrecisionOut(Out):
    half_width: float


class CoverageOut(Out):
    below_nominal: int
    minimum: float
    mean: float
    shares: list[float]
    coverage: list[float]
    expected_length: list[float]


class StoppingOut(Out):
    minimum_coverage: float
    strict_confidence: float


class ImprovementIn(BaseModel):
    baseline: float
    goal: float
    expected: float
    alpha: float = 0.05
    power: float = 0.9
    population_before: int | None = None
    population_after: int | None = None
    ratio: float | None = None
    census_before: bool = False


class PairOut(Out):
    n_before: int
    n_after: int
    critical_difference: float
    exact_alpha: float
    exact_power: float


class ImprovementOut(PairOut):
    smallest: PairOut
    best: PairOut | None = Field(exclude_if=lambda value: value is None)
    exhaustive: bool


class Seen(BaseModel):
    count: float
    n: float


class VerdictIn(BaseModel):
    before: Seen
    after: Seen
    goal: float
    alpha: float = 0.05
    direction: verdict.Direction = "cut"


class VerdictOut(Out):
    p_value: float
    goal_met: bool
    outcome: verdict.Outcome
    cut: float | None
    cut_lower: float | None
    cut_upper: float | None


@router.get("/interval")
async def get_interval(
    count: int, n: int, confidence: float = 0.95, method: Method = "clopper_pearson"
) -> LimitsOut:
    return LimitsOut.model_validate(intervals.interval(count, n, confidence, method))


@router.get("/sample-size")
def get_sample_size(
    share: float | None = None,
    half_width: float = 0.05,
    confidence: float = 0.95,
    method: Method = "clopper_pearson",
) -> SizeOut:
    """Without a share: the worst case for exact limits, and a share of 0.5 for the others."""
    if share is None and method == "clopper_pearson":
        return SizeOut(required_n=worst_case_n(half_width, confidence))
    share = 0.5 if share is None else share
    return SizeOut(required_n=intervals.sample_size(share, half_width, confidence, method))


@router.get("/precision")
async def get_precision(
    share: float, n: int, confidence: float = 0.95, method: Method = "clopper_pearson"
) -> PrecisionOut:
    """The half-width that n observations buy."""
    return PrecisionOut(half_width=intervals.precision(share, n, confidence, method))


@router.get("/coverage")
async def get_coverage(
    n: int, confidence: float = 0.95, method: Method = "clopper_pearson"
) -> CoverageOut:
    return CoverageOut.model_validate(await workers.run(coverage.coverage, n, confidence, method))


@router.get("/stopping")
async def get_stopping(confidence: float = 0.95, half_width: float = 0.05) -> StoppingOut:
    return StoppingOut.model_validate(await workers.run(stopping.cost, confidence, half_width))


@router.post("/improvement")
async def plan_improvement(body: ImprovementIn) -> ImprovementOut:
    """Unless `exhaustive`, `best` was sought only near the approximation."""
    given = body.model_dump(exclude_none=True)
    return ImprovementOut.model_validate(await workers.run(improvement.plan_improvement, **given))


@router.post("/verdict")
def judge(body: VerdictIn) -> VerdictOut:
    """`cut` is 1 − after/before, with limits at confidence 1 − 2α."""
    seen = body.before.count, body.before.n, body.after.count, body.after.n
    return VerdictOut.model_validate(verdict.verdict(*seen, body.goal, body.alpha, body.direction))
