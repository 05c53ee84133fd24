"""Which of a subject's own answers, such as a trade, an anonymous study stores with a row."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

import numpy as np

from app.observations.anonymity.rare_choices import Kind, Seen, Veil, veil_for
from app.studies.model import Study, Subject
from app.studies.questions.model import WITHHELD, Question, decode, encode
from app.studies.shifts import crews


def to_store(
    study: Study, own: str | None, subject_id: int | None, activity_id: int, at: datetime | None
) -> str | None:
    """The row will have no subject, so it takes those of the subject's answers that others share.

    They overrule its own, which could single the subject out again.
    """
    questions = _of_subjects(study)
    if subject_id is None or not questions:
        return own
    ids = study.subjects_at(at) if at else set()
    present = [one for one in study.subjects if one.id in ids]
    crew = present if subject_id in (one.id for one in present) else study.active_subjects
    given = veil_of_crew(study, crew).over(study.subject_answers.get(subject_id, {}))
    if subject_id not in (one.id for one in crew):
        given = dict.fromkeys(given, (WITHHELD,))
    applying = (one.id for one in questions if one.id in given and one.applies_to(activity_id))
    return encode({**decode(own), **{key: given[key] for key in applying}})


def withheld_of_subjects(study: Study) -> list[Question]:
    """The subjects' questions that an anonymous study could not keep in full."""
    if study.seals_answers:
        return [one for one in study.active_questions if one.asked == "of_subject"]
    each = [study.crew_of(start) for start in crews.labels_by_start(study) if study.has_crews]
    veils = [veil_of_crew(study, crew) for crew in (study.active_subjects, *each) if crew]
    hidden = {key for veil in veils for key in veil.hidden}
    return [one for one in study.active_questions if one.id in hidden]


def _of_subjects(study: Study) -> tuple[Question, ...]:
    return tuple(one for one in study.questions if one.asked == "of_subject")


def veil_of_crew(study: Study, crew: Sequence[Subject]) -> Veil:
    """The choices that too few of these subjects share."""
    return _veil_of_one_round(_of_subjects(study), tuple(one.answers for one in crew))


@lru_cache(maxsize=200)
def _veil_of_one_round(questions: tuple[Question, ...], answers: tuple[str | None, ...]) -> Veil:
    ones = np.ones(len(answers), dtype=np.int64)
    seen = Seen(np.arange(len(answers)), ones, ones, ones.astype(bool))
    return veil_for(questions, [Kind(decode(one)) for one in answers], seen)
