"""Sheets as they were printed, so that no later change of the study shifts their lines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, insert, select, update

from app import clock
from app.files.names import fold
from app.observations import paper
from app.observations.paper import Line
from app.store.database import AnyRow
from app.store.tables import printings
from app.studies.model import Activity, Study, Subject
from app.studies.questions.model import Choice, Question

_p = printings.c


@dataclass(frozen=True)
class Sheet:
    """One sheet. `study` has the choices of its questions in their printed places.

    `printing` counts the different lists that were printed from the same first day.
    """

    study: Study
    lines: list[Line]
    columns: list[tuple[int, Activity]]
    printing: int = 1

    @cached_property
    def activity_ids(self) -> dict[int, int]:
        """By number. A retired or merged activity can still be written in."""
        printed = {number: one.id for number, one in self.columns}
        others = self.study.activity_numbers.items()
        return {number: key for key, number in others if key not in printed.values()} | printed

    @cached_property
    def activity_names(self) -> dict[int, str]:
        merged = {key: one.name for key, one in self.study.merged_activities.items()}
        return self.study.activity_names | merged | {one.id: one.name for _, one in self.columns}

    @cached_property
    def subject_ids(self) -> dict[str, int]:
        """By folded name: the printed one, or else the present one."""
        printed = (line.subject for line in self.lines if line.subject)
        merged = {fold(one.name): key for key, one in self.study.merged_subjects.items()}
        return merged | {fold(one.name): one.id for one in (*self.study.subjects, *printed)}


def remember(
    connection: Connection, study: Study, first_day: date, sheets: Sequence[Sequence[Line]]
) -> int:
    """Returns the printing's number. More sheets of the same list are the same printing."""
    key, lines = _key(study), [_stored(line) for sheet in sheets for line in sheet]
    earlier = _from(connection, study, first_day)
    for row in earlier:
        if row.legend == key and row.lines[: len(lines)] == lines[: len(row.lines)]:
            if len(lines) > len(row.lines):
                connection.execute(update(printings).where(_p.id == row.id).values(lines=lines))
            return earlier.index(row) + 1
    values = {"first_day": str(first_day), "made_at": clock.now(), "legend": key, "lines": lines}
    connection.execute(insert(printings).values(study_id=study.id, **values))
    return len(earlier) + 1


def made(connection: Connection, study: Study, first_day: date) -> list[datetime]:
    """When each printing from that day was made."""
    own = _p.study_id == study.id, _p.first_day == str(first_day)
    return list(connection.scalars(select(_p.made_at).where(*own).order_by(_p.id)))


def sheet(
    connection: Connection, study: Study, first_day: date, number: int, printing: int | None
) -> Sheet:
    """As it was printed, or else as it would be printed now.

    With no `printing`, it is the last that was made before the sheet's first round.
    """
    size = paper.lines_per_sheet(study)
    start = (number - 1) * size
    found = {
        place: row
        for place, row in enumerate(_from(connection, study, first_day), 1)
        if len(row.lines) > start
    }
    if not found:
        lines = paper.sheets(connection, study, first_day, number)[-1]
        return Sheet(study, lines, paper.columns(study))
    if printing is None or printing not in found:
        in_time = (
            place
            for place, row in found.items()
            if clock.to_micros(row.made_at) <= (row.lines[start] or [0])[0]
        )
        printing = max(in_time, default=min(found))
    row = found[printing]
    questions = [_question(one, row.legend["choices"].get(str(one.id))) for one in study.questions]
    return Sheet(
        replace(study, questions=questions),
        [_line(one) for one in row.lines[start : start + size]],
        _columns(study, row.legend["activities"]),
        printing,
    )


def _from(connection: Connection, study: Study, first_day: date) -> Sequence[AnyRow]:
    own = _p.study_id == study.id, _p.first_day == str(first_day)
    return connection.execute(select(printings).where(*own).order_by(_p.id)).all()


def _key(study: Study) -> dict[str, Any]:
    return {
        "activities": [[number, one.id, one.name] for number, one in paper.columns(study)],
        "choices": {
            str(question.id): [[one.id, one.name, one.retired] for one in question.choices]
            for question in study.questions
        },
    }


def _stored(line: Line) -> list[Any]:
    if line.due_at is None:
        return []
    subject = [line.subject.id, line.subject.name] if line.subject else []
    return [clock.to_micros(line.due_at), line.round_id, *subject]


def _line(stored: list[Any]) -> Line:
    if not stored:
        return Line()
    micros, round_id, *subject = stored
    who = Subject(subject[0], subject[1], retired=False) if subject else None
    return Line(clock.from_micros(micros), who, round_id)


def _columns(study: Study, stored: list[list[Any]]) -> list[tuple[int, Activity]]:
    """Activities that were added since come last, under numbers that the sheet does not use."""
    columns = {number: Activity(key, name) for number, key, name in stored}
    printed = {one.id for one in columns.values()}
    for number, one in paper.columns(study):
        if one.id not in printed:
            columns[max(columns) + 1 if number in columns else number] = one
    return list(columns.items())


def _question(question: Question, stored: list[list[Any]] | None) -> Question:
    printed = {one[0]: Choice(*one) for one in stored or ()}
    added = (one for one in question.choices if one.id not in printed)
    return replace(question, choices=(*printed.values(), *added))
