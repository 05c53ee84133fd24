"""Answers in an anonymous study: what is stored of a subject's, and what is shown of any."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

import numpy as np
from sqlalchemy import Connection, func, select

from app.errors import Invalid
from app.language import _
from app.store.tables import SHOWN, corrections, observations
from app.studies.model import Source, Status, Study, Subject
from app.studies.questions.model import WITHHELD, Answers, Question, decode, encode
from app.studies.questions.veil import NO_ROUND, Kind, Seen, Value, Veil, veil_for

_o = observations.c


def to_store(
    study: Study, own: str | None, subject_id: int | None, activity_id: int, at: datetime | None
) -> str | None:
    """The row will have no subject, so it takes those of the subject's answers that others share.

    They overrule its own, which could single the subject out again.
    """
    questions = _of_subjects(study)
    if subject_id is None or not questions:
        return own
    present = [one for one in study.subjects if at and one.present_at(at)]
    crew = present if subject_id in (one.id for one in present) else study.active_subjects
    given = _veil_of_crew(questions, crew).over(study.subject_answers.get(subject_id, {}))
    if subject_id not in (one.id for one in crew):
        given = dict.fromkeys(given, (WITHHELD,))
    applying = (one.id for one in questions if one.id in given and one.applies_to(activity_id))
    return encode({**decode(own), **{key: given[key] for key in applying}})


def refuse_change(study: Study, subject: Subject, answers: str | None) -> None:
    """Moving a subject from group to group would show its own shares, by what moves with it."""
    changed = decode(subject.answers).items() - decode(answers).items()
    if study.anonymous and study.totals.n and changed:
        problem = _(
            "%(name)s: in an anonymous study, a subject's answer cannot be changed once there are "
            "observations. Comparing before and after would show what this subject does.",
            name=subject.name,
        )
        raise Invalid(problem, "answers")


def withheld_of_subjects(study: Study) -> list[Question]:
    """The subjects' questions that an anonymous study could not keep in full."""
    if study.seals_answers:
        return [one for one in study.active_questions if one.asked == "of_subject"]
    hidden = _veil_of_crew(_of_subjects(study), study.active_subjects).hidden
    return [one for one in study.active_questions if one.id in hidden]


def veil(connection: Connection, study: Study) -> Veil:
    """For answers beside anything else: an activity, a time, or another answer."""
    if not (study.anonymous and study.questions):
        return Veil()
    counted = func.sum(_o["count"]).filter(_o.status == Status.COUNTED)
    alike = _o.answers, _o.activity_id, _o.round_id, _o.source
    query = select(*alike, counted).where(_o.study_id == study.id, SHOWN).group_by(*alike)
    kinds: dict[tuple[str | None, int | None], int] = {}
    rounds: dict[tuple[str, str], int] = {}
    conditional = any(one.only_if for one in study.questions)
    entries = [
        (
            kinds.setdefault((answers, activity_id if conditional else None), len(kinds)),
            rounds.setdefault((round_id, source), len(rounds)) if round_id else NO_ROUND,
            count,
            source == Source.TAP,
        )
        for answers, activity_id, round_id, source, count in connection.execute(query)
        if count
    ]
    table = np.array(entries, dtype=np.int64).reshape(-1, 4).T
    seen = Seen(table[0], table[1], table[2], table[3].astype(bool))
    crew = _veil_of_crew(_of_subjects(study), study.subjects)
    kept = [crew.over(answers) for answers in study.subject_answers.values()]

    def vouched(question: Question, value: Value) -> bool:
        return question.asked == "of_subject" and any(one.get(question.id) == value for one in kept)

    listed = [Kind(decode(answers), activity_id) for answers, activity_id in kinds]
    return veil_for(study.questions, listed, seen, vouched)


def shown_alone(connection: Connection, study: Study) -> set[int]:
    """The ids of the questions whose shares of the whole study need no veil.

    Those of a question for some activities only would tell the activity. And voiding an
    observation would tell its answers, by the count that falls.
    """
    if not (study.anonymous and study.questions):
        return set(study.questions_by_id)
    c = corrections.c
    moved = select(c.id).where(c.study_id == study.id, c.kind.in_(["void", "restore"]))
    if connection.scalar(moved.limit(1)) is not None:
        return set()
    return {one.id for one in study.questions if not one.only_if}


def is_withheld(answers: Answers) -> bool:
    return any(WITHHELD in chosen for chosen in answers.values())


def _of_subjects(study: Study) -> tuple[Question, ...]:
    return tuple(one for one in study.questions if one.asked == "of_subject")


def _veil_of_crew(questions: tuple[Question, ...], crew: Sequence[Subject]) -> Veil:
    return _veil_of_one_round(questions, tuple(one.answers for one in crew))


@lru_cache(maxsize=200)
def _veil_of_one_round(questions: tuple[Question, ...], answers: tuple[str | None, ...]) -> Veil:
    ones = np.ones(len(answers), dtype=np.int64)
    seen = Seen(np.arange(len(answers)), ones, ones, ones.astype(bool))
    return veil_for(questions, [Kind(decode(one)) for one in answers], seen)
