"""The tables that only a study with questions, or a count study, has rows in."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection

from app.results.heads import areas, visits
from app.results.questions import shares
from app.studies.model import Study

QUESTION_COLUMNS = (
    *("question", "any_of", "choice", "count", "n", "share", "lower", "upper"),
    *("cautious_lower", "cautious_upper", "typical_share", "typical_lower", "typical_upper"),
    *("none_of_these", "unanswered", "not_asked", "confidence"),
)
HEAD_COLUMNS = (
    *("area", "visits", "empty_visits", "head_count", "head_count_lower", "head_count_upper"),
    *("most", "capacity", "fullness", "confidence"),
)


def questions(connection: Connection, study: Study) -> Iterator[Sequence[Any]]:
    if not study.questions:
        return
    for found in shares.of_whole_study(connection, study):
        for row in found.figures.rows:
            yield [
                *(found.question.name, found.question.any_of, row.activity.name),
                *(row.count, found.figures.n, row.share),
                *_cells(row.plain, "lower", "upper"),
                *_cells(row.cautious, "lower", "upper"),
                *_cells(row.typical, "share", "lower", "upper"),
                *(found.none_of_these, found.unanswered, found.not_asked, study.limits_confidence),
            ]


def head_counts(connection: Connection, study: Study) -> Iterator[Sequence[Any]]:
    if not study.has.head_count:
        return
    for one in areas.of_sizes(study, visits.sizes_by_area(connection, study)):
        yield [
            *(one.subject and one.subject.name, one.visits, one.empty, *one.count, one.most),
            *_cells(one.fullness, "capacity", "mean"),
            study.limits_confidence,
        ]


def _cells(source: object, *names: str) -> list[Any]:
    return [None if source is None else getattr(source, name) for name in names]
