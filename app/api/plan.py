"""The planner's calculations."""

from fastapi import APIRouter

from app.api.guards import TOKEN

router = APIRouter(prefix="/plan", tags=["plan"], dependencies=[TOKEN])
