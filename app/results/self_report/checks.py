"""Can a self-report study be trusted? Who answered, and how soon."""

from dataclasses import dataclass

from sqlalchemy import Connection

from app.results.self_report import delays, response
from app.studies.model import Study, Subject


@dataclass(frozen=True)
class Checks:
    response: response.Response
    with_unanswered: list[response.Share]
    by_person: list[tuple[Subject, response.Response]]
    delays: delays.Delays | None


def of(connection: Connection, study: Study) -> Checks:
    whole = response.of(connection, study)
    return Checks(
        whole,
        response.with_unanswered(study, whole),
        response.by_person(connection, study),
        delays.of(connection, study),
    )
