"""What a moment asks of an observation or skip that names it."""

from datetime import datetime

from app.language import _
from app.observations import pilot
from app.observations.self_report.moments import Moment
from app.studies.model import MomentOutcome, Study


def objection(
    study: Study, moment: Moment | None, subject_id: int | None, now: datetime
) -> str | None:
    if moment is None:
        return None
    if moment.due_at > now:
        return _("This moment has not come yet.")
    if study.subject_for(subject_id) not in (None, moment.subject_id):
        return _("This moment belongs to another person.")
    if moment.outcome == MomentOutcome.LEFT:
        return _("The person had left the study at this moment.")
    if moment.cancelled and not pilot.belongs(study, moment.due_at):
        return _("This moment was cancelled, because the study was not collecting.")
    return None


def delay(moment: Moment, answered_at: datetime) -> int:
    """In whole seconds. A sender's slow clock cannot put an answer before its moment."""
    return max(0, int((answered_at - moment.due_at).total_seconds()))
