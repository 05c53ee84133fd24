"""observations.csv: the fixed columns, the kind of study, answers, delays and empty visits."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import starmap
from typing import Any

from sqlalchemy import Connection, null, select

from app.files.answers import spelling
from app.files.own_exports import CLASS_COLUMN, DELAY_COLUMN, KIND_COLUMN, RUN_COLUMN
from app.files.writing.blocks import Block, Blocks, blocks_of
from app.observations import counting
from app.observations.rounds import outcomes
from app.results.anonymity import listing, withheld_answers
from app.results.anonymity.moment_list import lists_moments
from app.store.observation_tables import SHOWN_VISITS, observations, visits
from app.store.tables import rounds
from app.studies.model import Status, Study
from app.studies.questions.model import WITHHELD, Answers

FIXED = listing.Listed._fields[: listing.Listed._fields.index("pooled") + 1]

_WITHHELD = "(withheld)"
_o, _v = observations.c, visits.c
_ANSWERED_BY = _o.answers, _o.subject_id, _o.activity_id
_KINDS_KEPT = 10_000


def further_columns(study: Study) -> list[str]:
    asked = (spelling.heading(one.name, one.any_of) for one in study.questions)
    return [
        *[KIND_COLUMN] * bool(study.has.badge),
        *asked,
        *[DELAY_COLUMN] * study.has.moments,
        *[CLASS_COLUMN] * study.is_classed,
        *[RUN_COLUMN] * study.has.runs,
    ]


def rows(connection: Connection, study: Study, *, everything: bool = False) -> Blocks:
    return Blocks(_blocks(connection, study, everything))


def _blocks(connection: Connection, study: Study, everything: bool) -> Iterator[Block]:
    mark, veil = [study.kind] * bool(study.has.badge), withheld_answers.veil(connection, study)

    @lru_cache(maxsize=_KINDS_KEPT)
    def answered(stored: str | None, subject: int | None, activity: int) -> list[str | None]:
        return list(_cells(study, veil.over(study.answers_of(stored, subject, activity), activity)))

    classes: dict[object, str | None] = {one.id: one.counts_as for one in study.activities}
    last = [_o.activity_id.label("classed")] * study.is_classed
    # In an anonymous study a delay would point at its moment.
    delay = [_o.delay if lists_moments(study) else null()] * study.has.moments
    further = [*delay, *(_ANSWERED_BY if study.questions else ()), *last]
    for block in listing.blocks_in_order(connection, study, *further, everything=everything):
        fixed, stored = block[: len(FIXED)], list(block[len(listing.Listed._fields) :])
        counts_as = [list(map(classes.get, stored.pop()))] if last else []
        marks = [[kind] * len(block[0]) for kind in mark]
        kinds = zip(*stored[len(delay) :], strict=True)
        answers = zip(*starmap(answered, kinds), strict=True)
        runs = [fixed[FIXED.index("round_id")]] * study.has.runs
        yield [*fixed, *marks, *answers, *stored[: len(delay)], *counts_as, *runs]
    if study.has.empty_visits:
        empty = _empty_visits(connection, study, everything)
        blank = [*_cells(study, {}), *[None] * len(last)]
        yield from blocks_of([*map(one.get, FIXED), *mark, *blank] for one in empty)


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
    in_time = {one.id for one in outcomes(connection, study) if one.state == "done"}
    with connection.execute(query.execution_options(yield_per=2000)) as found:
        for row in found:
            overdue = bool(row.due_at and row.observed_at > row.due_at + study.window)
            local, day = counting.when_visited(row, study.zone)
            yield row._asdict() | {
                "observed_at": local or day,
                "subject": study.subject_names.get(row.subject_id),
                "count": 0,
                "scheduled": row.due_at is not None,
                "late": overdue and row.round_id not in in_time,
                "pooled": False,
            }
