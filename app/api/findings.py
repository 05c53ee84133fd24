"""Hours, shifts, machines, places and answers that differ by more than chance explains."""

from fastapi import APIRouter
from pydantic import BaseModel, Field
from sqlalchemy import Connection

from app.api.guards import Readable
from app.results import finding_search
from app.results.anonymity.sample import Sample
from app.studies.model import Study

router = APIRouter(prefix="/studies", tags=["studies"])


class FindingOut(BaseModel):
    of: str = Field(description="productive, lost, or an activity's name")
    by: str = Field(description="hour, shift, subject, or a question's name")
    part: str = Field(description="As the breakdown names it")
    share: float
    rest: float = Field(description="The share in all other parts together")
    p: float = Field(description="Two-sided, before Holm's correction")


class FindingsOut(BaseModel):
    findings: list[FindingOut]


@router.get("/{study_id}/findings")
async def get_findings(permit: Readable) -> FindingsOut:
    """At most five, the weightiest first. None is about a person."""
    return await permit.scan(_work_out)


def _work_out(connection: Connection, study: Study) -> FindingsOut:
    return FindingsOut(
        findings=[
            FindingOut(
                of=one.of.api_name,
                by=one.by if isinstance(one.by, str) else one.by.name,
                part=one.part,
                share=one.share,
                rest=one.rest,
                p=one.p,
            )
            for one in finding_search.search(Sample(connection, study, lazy=True)).listed
        ]
    )
