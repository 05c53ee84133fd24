"""What a copy of a study takes of its questions: all that is not retired."""

from app.studies.model import Study, Subject
from app.studies.questions.editing import NewChoice, NewQuestion
from app.studies.questions.model import Question, decode


def questions(study: Study) -> list[NewQuestion]:
    return [
        NewQuestion(
            name=one.name,
            choices=[
                NewChoice(name=choice.name, hourly_rate=None if one.any_of else choice.hourly_rate)
                for choice in one.active_choices
            ],
            any_of=one.any_of,
            required=one.required,
            asked=one.asked,
            only_if=[each.name for each in study.active_activities if each.id in one.only_if],
        )
        for one in _in_use(study)
    ]


def answers(study: Study, subject: Subject) -> dict[str, list[str]]:
    """An answer whose choices are all retired becomes unanswered, and not "none of these"."""
    given, found = decode(subject.answers), {}
    for one in _in_use(study):
        if one.asked == "of_subject" and one.id in given:
            names = [choice.name for choice in one.active_choices if choice.id in given[one.id]]
            if names or not given[one.id]:
                found[one.name] = names
    return found


def _in_use(study: Study) -> list[Question]:
    """One that is only for retired activities would otherwise come to apply to all."""
    return [
        one
        for one in study.active_questions
        if one.active_choices and any(one.applies_to(each.id) for each in study.active_activities)
    ]
