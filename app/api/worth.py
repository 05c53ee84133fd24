"""Hours and money, what cutting an activity would free, and the allowance for delays."""

import re
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field
from sqlalchemy import Connection

from app.api.guards import Readable
from app.errors import Invalid
from app.results.anonymity.sample import Sample
from app.results.hours import worth
from app.results.hours.allowance import allowance_of
from app.results.hours.pricing import Amount
from app.results.runs.wording import require_limits
from app.studies.model import Study

router = APIRouter(prefix="/studies", tags=["studies"])

_CUT = re.compile(r"([0-9]{1,12}):([0-9]*\.?[0-9]+(?:[eE]-[0-9]{1,3})?)")


class _PricedOut(BaseModel):
    hours: float | None = Field(description="A week")
    lower: float | None
    upper: float | None
    full_time: float | None
    cost_a_year: float | None
    cost_lower: float | None
    cost_upper: float | None


class PricedActivityOut(_PricedOut):
    id: int
    name: str


class FreedOut(_PricedOut):
    productive: float | None = Field(description="The share, if freed time is used like the rest")
    productive_at_most: float | None
    output: float | None = Field(description="The relative rise")


class WorthOut(BaseModel):
    weekly_hours: float | None
    activities: list[PricedActivityOut]
    freed: FreedOut | None = Field(None, description="Only with a cut")


class EstimateOut(BaseModel):
    share: float
    lower: float
    upper: float


class AllowanceOut(BaseModel):
    of_day: EstimateOut
    on_work: EstimateOut


@router.get("/{study_id}/worth", response_model_exclude_unset=True)
async def get_worth(
    permit: Readable,
    cut: Annotated[list[str] | None, Query(description="ACTIVITY_ID:0.5 halves it")] = None,
) -> WorthOut:
    """Hours are null where the person-hours are not known, and cost where no rate is."""
    return await permit.scan(_worth, _cuts(cut or []))


@router.get("/{study_id}/allowance")
async def get_allowance(
    permit: Readable,
    work: Annotated[list[int] | None, Query(description="An activity's id")] = None,
    allowed: Annotated[list[int] | None, Query(description="An allowed delay's id")] = None,
) -> AllowanceOut:
    """All other activities are left out."""
    return await permit.scan(_allowance, work or [], allowed or [])


def _cuts(texts: list[str]) -> dict[int, float]:
    found: dict[int, float] = {}
    for text in filter(None, texts):
        if not (read := _CUT.fullmatch(text)) or float(read[2]) > 1:
            problem = "`cut` must be an activity's id, a colon and a part from 0 to 1, as in 7:0.5."
            raise Invalid(problem, "cut")
        if int(read[1]) in found:
            raise Invalid(f"`cut` names the activity {read[1]} twice. Give it once.", "cut")
        found[int(read[1])] = float(read[2])
    return found


def _worth(connection: Connection, study: Study, cuts: dict[int, float]) -> WorthOut:
    require_limits(study)
    worth.check_cuts(study, cuts)
    found = worth.worth_of(Sample(connection, study, lazy=True))
    priced = {one.activity.id: one.priced for one in found.items}
    activities = [
        PricedActivityOut(id=one.id, name=one.name, **_out(priced.get(one.id, worth.Priced(0))))
        for one in study.reported_activities
    ]
    out = WorthOut(weekly_hours=found.time.hours, activities=activities)
    if cuts:
        freed = found.what_if(cuts)
        out.freed = FreedOut(**_out(freed.priced), **freed.after._asdict())
    return out


def _out(priced: worth.Priced) -> dict[str, float | None]:
    unknown = None, None, None
    names = "hours", "lower", "upper", "cost_a_year", "cost_lower", "cost_upper", "full_time"
    full_time = priced.full_time.value if priced.full_time else None
    values = *(priced.hours or unknown), *(priced.cost_a_year or unknown), full_time
    return dict(zip(names, values, strict=True))


def _allowance(
    connection: Connection, study: Study, work: list[int], allowed: list[int]
) -> AllowanceOut:
    require_limits(study)
    found = allowance_of(Sample(connection, study, lazy=True), work, allowed)
    return AllowanceOut(of_day=_estimate(found.of_day), on_work=_estimate(found.on_work))


def _estimate(amount: Amount) -> EstimateOut:
    return EstimateOut(share=amount.value, lower=amount.lower, upper=amount.upper)
