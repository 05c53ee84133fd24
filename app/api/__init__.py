"""JSON routes and their schemas."""

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel

from app.api import (
    breakdown,
    findings,
    health,
    plan,
    plan_staged,
    plan_systematic,
    series,
    studies,
    worth,
)


class Problem(BaseModel):
    detail: str
    field: str | None


def routers() -> list[APIRouter]:
    problems: dict[int | str, dict[str, Any]] = {
        "4XX": {"model": Problem, "description": "Refused, and nothing was changed."},
        503: {"model": Problem, "description": "Nothing was confirmed. Try again."},
    }
    versioned = APIRouter(prefix="/api/v1", responses=problems)
    for module in (studies, breakdown, findings, worth, series, plan, plan_staged, plan_systematic):
        versioned.include_router(module.router)
    return [versioned, health.router]
