"""Which answers to questions an anonymous study shows, judged afresh from its observations."""

import numpy as np
from sqlalchemy import Connection, func, select

from app.observations.anonymity.rare_choices import NO_ROUND, Kind, Seen, Value, Veil, veil_for
from app.observations.anonymity.subject_answers import veil_of_crew
from app.store.observation_tables import SHOWN, corrections, observations
from app.studies.model import Source, Status, Study
from app.studies.questions.model import Question, decode

_o = observations.c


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
    crew = veil_of_crew(study, study.subjects)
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
