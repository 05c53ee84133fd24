"""For load balancers and container health checks."""

from fastapi import APIRouter
from sqlalchemy import select

from app.http.services import Db
from app.store.tables import studies

router = APIRouter()


@router.get("/healthz")
def health(database: Db) -> dict[str, str]:
    """503 while the database cannot be read."""
    with database.read() as connection:
        connection.execute(select(studies.c.id).limit(1))
    return {"status": "ok"}
