"""One class or activity through the studies of a series."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.access import rights
from app.access.credentials import Caller
from app.api.guards import Client
from app.http.services import Db, Permit
from app.results.series import sentences, topics, trend
from app.studies.model import Study
from app.studies.series import membership

router = APIRouter(prefix="/series", tags=["studies"])


class PointOut(BaseModel):
    id: int
    site: str | None
    first_day: date | None
    last_day: date | None
    n: int
    share: float | None = Field(description="Null with no observations, or no such activity")
    lower: float | None
    upper: float | None


class SeriesOut(BaseModel):
    studies: list[PointOut]
    notes: list[str] = Field(description="What is missing or matched, and what else is unlike")


@router.get("/{name:path}")
async def get_series(
    caller: Client,
    database: Db,
    name: str,
    of: Annotated[str, Query(description="A class's or activity's name")] = "",
) -> SeriesOut:
    """The studies that the caller may read, oldest first, each with its own share and limits."""

    def first_id() -> int:
        with database.read() as connection:
            listed = membership.members(connection, rights.readable_by(caller), name)
        if not listed:
            raise trend.no_such_series()
        return listed[0].id

    permit = Permit(database, caller, await run_in_threadpool(first_id), view_only=True)
    return await permit.scan(_work_out, caller, name, of or "productive")


def _work_out(
    connection: Connection, study: Study, caller: Caller, name: str, of: str
) -> SeriesOut:
    series = trend.series_of(connection, rights.readable_by(caller), name)
    found = trend.trend_of(connection, series, topics.by_name(series.topics, series.studies, of))
    return SeriesOut(studies=list(map(_out, found.points)), notes=sentences.warnings(found))


def _out(point: trend.Point) -> PointOut:
    study, value = point.member.study, point.value
    first_day, last_day = point.member.days or (None, None)
    lower, upper = (value and value.limits) or (None, None)
    return PointOut(
        id=study.id,
        site=study.site,
        first_day=first_day,
        last_day=last_day,
        n=study.totals.n,
        share=value.share if value else None,
        lower=lower,
        upper=upper,
    )
