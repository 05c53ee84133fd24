"""observations.csv: the fixed columns, the kind of study, answers, delays and empty visits."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, select

from app.exchange.self_report_tables import delays_of
from app.files.answers import spelling
from app.files.own_exports import DELAY_COLUMN, KIND_COLUMN
from app.observations import listing
from app.store.database import chunks
from app.store.tables import SHOWN_VISITS, observations, rounds, visits
from app.studies.model import Status, Study
from app.studies.questions import anonymous
from app.studies.questions.model import WITHHELD, Answers
from app.studies.questions.veil import Veil

FIXED = listing.Listed._fields[: listing.Listed._fields.index("pooled") + 1]

_WITHHELD = "(withheld)"
_o, _v = observations.c, visits.c
_ANSWERS = select(_o.study_id, _o.id, _o.answers, _o.subject_id, _o.activity_id)


def further_columns(study: Study) -> list[str]:
    asked = (spelling.heading(one.name, one.any_of) for one in study.questions)
    return [
        *[KIND_COLUMN] * (study.kind != "observe"),
        *asked,
        *[DELAY_COLUMN] * study.self_reported,
    ]


def rows(
    connection: Connection, study: Study, *, everything: bool = False
) -> Iterator[Sequence[Any]]:
    mark, veil = [study.kind] * (study.kind != "observe"), anonymous.veil(connection, study)
    for chunk in chunks(listing.in_order(connection, study, everything=everything)):
        answers = (
            _answers(connection, study, veil, (one.id for one in chunk)) if study.questions else {}
        )
        delays = delays_of(connection, study, (one.id for one in chunk))
        for one in chunk:
            delay = [delays.get(one.id)] * study.self_reported
            yield *one[: len(FIXED)], *mark, *_cells(study, answers.get(one.id, {})), *delay
    if study.counts_heads:
        for visit in _empty_visits(connection, study, everything):
            yield *map(visit.get, FIXED), *mark, *_cells(study, {})


def _answers(
    connection: Connection, study: Study, veil: Veil, ids: Iterable[str]
) -> dict[str, Answers]:
    # With the study in the query, a planner might scan all of its rows for each chunk.
    found = connection.execute(_ANSWERS.where(_o.id.in_(list(ids))))
    return {
        key: veil.over(study.answers_of(stored, subject, activity), activity)
        for study_id, key, stored, subject, activity in found
        if study_id == study.id
    }


def _cells(study: Study, answers: Answers) -> Iterator[str | None]:
    for one in study.questions:
        if (ids := answers.get(one.id)) is None:
            yield None
        else:
            names = [_WITHHELD if key == WITHHELD else one.choice_names[key] for key in ids]
            yield spelling.write(names, one.any_of)


def _empty_visits(
    connection: Connection, study: Study, everything: bool
) -> Iterator[dict[str, Any]]:
    its_round = (rounds.c.study_id == _v.study_id) & (rounds.c.id == _v.round_id)
    query = (
        select(visits, rounds.c.due_at)
        .outerjoin_from(visits, rounds, its_round)
        .where(_v.study_id == study.id, _v.skipped.is_(None), SHOWN_VISITS)
        .order_by(_v.observed_at, _v.id)
    )
    if not everything:
        query = query.where(_v.status == Status.COUNTED)
    with connection.execute(query.execution_options(yield_per=2000)) as found:
        for row in found:
            yield row._asdict() | {
                "observed_at": row.observed_at.astimezone(study.zone),
                "subject": study.subject_names.get(row.subject_id),
                "count": 0,
                "scheduled": row.due_at is not None,
                "late": bool(row.due_at and row.observed_at > row.due_at + study.window),
                "pooled": False,
            }
