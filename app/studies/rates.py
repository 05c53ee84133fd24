"""What turns shares into hours and money: a study's hours, and its hourly rates."""

from collections.abc import Mapping

from sqlalchemy import Connection, update

from app.store.tables import choices
from app.studies.model import Study
from app.studies.questions.editing import reload
from app.studies.questions.model import Question
from app.studies.storage import save


def candidates(study: Study) -> list[Question]:
    """The questions by which a rate can differ. An observation has at most one of their choices."""
    return [one for one in study.questions if not one.any_of and (one.has_rates or not one.retired)]


def question_of(study: Study) -> Question | None:
    """The one whose choices have rates of their own."""
    return next((one for one in candidates(study) if one.has_rates), None)


def set_by_choice(connection: Connection, study: Study, rates: Mapping[int, float]) -> None:
    """`rates` go by the ids of one question's choices. All other choices lose theirs."""
    own = update(choices).where(choices.c.study_id == study.id)
    connection.execute(own.values(hourly_rate=None))
    for key, rate in rates.items():
        connection.execute(own.where(choices.c.id == key).values(hourly_rate=rate))
    reload(connection, study)
    save(connection, study)
