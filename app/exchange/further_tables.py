"""The tables that only a study with questions, or a count study, has rows in."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection

from app.results.columns import Sample
from app.results.heads import areas
from app.results.heads.visits import Visits
from app.results.questions.shares import Asked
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
    sample = Sample(connection, study)
    for question in study.questions:
        found = Asked(sample, question).within(sample.everything)
        for row in found.figures.rows:
            yield [
                *(question.name, question.any_of, row.activity.name),
                *(row.count, found.figures.n, row.share),
                *_cells(row.plain, "lower", "upper"),
                *_cells(row.cautious, "lower", "upper"),
                *_cells(row.typical, "share", "lower", "upper"),
                *(found.none_of_these, found.unanswered, found.not_asked, study.limits_confidence),
            ]


def head_counts(connection: Connection, study: Study) -> Iterator[Sequence[Any]]:
    if not study.counts_heads:
        return
    visits = Visits(Sample(connection, study)).all
    for one in areas.each(study, visits):
        yield [
            *(one.subject and one.subject.name, one.visits, one.empty, *one.count, one.most),
            *_cells(one.fullness, "capacity", "mean"),
            study.limits_confidence,
        ]


def _cells(source: object, *names: str) -> list[Any]:
    return [None if source is None else getattr(source, name) for name in names]
