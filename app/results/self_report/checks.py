"""Can a self-report study be trusted? Who answered, and how soon."""

from dataclasses import dataclass

from sqlalchemy import Connection

from app.results.self_report import delays, response
from app.results.self_report.delays import Delays
from app.results.self_report.response import Response, Share
from app.studies.model import Study, Subject


@dataclass(frozen=True)
class Checks:
    response: Response
    with_unanswered: list[Share]
    by_person: list[tuple[Subject, Response]]
    delays: Delays | None


def of(connection: Connection, study: Study) -> Checks:
    whole = response.of(connection, study)
    return Checks(
        whole,
        response.with_unanswered(study, whole),
        response.by_person(connection, study),
        delays.of(connection, study),
    )
