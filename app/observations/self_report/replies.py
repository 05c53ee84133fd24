"""How a reply grows, tap by tap: first the activity, then one question at a time."""

from collections.abc import Sequence

from app.errors import Invalid
from app.language import _
from app.observations.self_report.answering import Reply
from app.studies.model import Study
from app.studies.questions.model import Answers, Question


def questions(study: Study, reply: Reply) -> list[Question]:
    """Those that the person is asked. A subject's own are the manager's to answer."""
    return [
        one
        for one in study.active_questions
        if reply.activity_id is not None
        and one.applies_to(reply.activity_id)
        and one.asked != "of_subject"
        and one.active_choices
    ]


def with_activity(study: Study, before: Reply | None, activity_id: int, kept: Answers) -> Reply:
    """Answers that still apply stay, and `kept` ones fill their blanks."""
    activity_id = study.activity_for(activity_id)
    if before and before.activity_id == activity_id:
        return before
    known = {**kept, **(before.answers if before else {})}
    applying = {one.id for one in study.questions if one.applies_to(activity_id)}
    return Reply(activity_id, {key: ids for key, ids in known.items() if key in applying})


def with_choices(
    study: Study, before: Reply | None, question_id: int, choice_ids: Sequence[int]
) -> Reply:
    if before is None or question_id not in {one.id for one in questions(study, before)}:
        raise Invalid(_("That question does not go with your answer as it stands."))
    chosen = tuple(sorted(set(choice_ids)))
    return Reply(before.activity_id, {**before.answers, question_id: chosen})


def next_question(study: Study, reply: Reply, after: int = 0) -> Question | None:
    unanswered = (one for one in questions(study, reply) if one.id not in reply.answers)
    return next((one for one in unanswered if one.id > after), None)
