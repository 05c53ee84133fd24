"""A count study's sheet typed back in: one observation a person, and the empty visits."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple
from uuid import UUID, uuid4

from sqlalchemy import Connection

from app import words
from app.errors import Invalid, TooLarge
from app.language import _
from app.observations import paper, visits
from app.observations.paper_forms import codes
from app.observations.recording import NewObservation, record
from app.observations.visits import NewVisit
from app.studies.model import Study
from app.studies.questions.answers import Answer

MOST_IN_A_CELL = 1000
# They are stored in one transaction, for which the tablets wait.
MOST_ON_A_SHEET = 10_000


class Counted(NamedTuple):
    """`people` is by activity, and empty for "nobody here". `answers` are by activity too."""

    line: int
    local: datetime
    printed: datetime | None
    subject_id: int | None
    people: Mapping[int, int]
    answers: Mapping[int, list[Answer]]


def take(
    connection: Connection,
    study: Study,
    typed: Sequence[Counted],
    observer: str,
    who: str,
    *,
    again: bool,
) -> tuple[int, int]:
    """All or nothing. Returns the number of people, and of empty visits."""
    if not typed:
        raise Invalid(_("Type a count, or tick “Nobody here”, in at least one line."))
    n = sum(sum(one.people.values()) for one in typed)
    if n > MOST_ON_A_SHEET:
        raise TooLarge(
            _(
                "At most %(most)s people can be typed at once. Save some of the lines first.",
                most=words.number(MOST_ON_A_SHEET),
            )
        )
    content = sorted(
        (one.local.isoformat(), one.subject_id or 0, sorted(one.people.items())) for one in typed
    )
    first = min(one.local for one in typed)
    origin = paper.begin_sheet(connection, study, first, content, n, observer, who, again=again)
    people: list[tuple[int, NewObservation]] = []
    empty: list[tuple[int, NewVisit]] = []
    lines: dict[tuple[str, int | None], Counted] = {}
    for one in typed:
        its_round = paper.round_at(connection, study, one.line, one.local, one.printed)
        if (earlier := lines.setdefault((its_round.id, one.subject_id), one)) is not one:
            _check_further_line(study, one, earlier)
        visit = NewVisit(
            id=uuid4(),
            round_id=UUID(its_round.id),
            observed_at=its_round.due_at,
            subject_id=one.subject_id,
        )
        if not one.people:
            empty.append((one.line, visit))
        where = visit.model_dump(include={"round_id", "observed_at", "subject_id"})
        people += [
            (
                one.line,
                NewObservation(id=uuid4(), activity_id=key, answers=one.answers[key], **where),
            )
            for key, count in one.people.items()
            for _person in range(count)
        ]
    beside = [(study, one.round_id, one.observed_at) for _line, one in empty]
    outcomes = record(connection, [(study, one, origin) for _line, one in people], beside)
    outcomes += visits.record(connection, [(study, one, origin) for _line, one in empty])
    paper.refuse_unless_recorded([line for line, _one in (*people, *empty)], outcomes)
    return n, len(empty)


def _check_further_line(study: Study, one: Counted, earlier: Counted) -> None:
    """A visit has several lines only to keep people with different answers apart."""
    blanks = {"line": one.line, "other": earlier.line}
    if not codes.asked(study):
        problem = _(
            "Line %(line)s has the same time and area as line %(other)s. Add them up in one line.",
            **blanks,
        )
        raise Invalid(problem, f"line.{one.line}.time")
    if not (one.people and earlier.people):
        problem = _(
            "Lines %(other)s and %(line)s are one visit. With “Nobody here”, fill in only one.",
            **blanks,
        )
        raise Invalid(problem, f"line.{one.line}.nobody")
