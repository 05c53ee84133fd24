"""The thresholds of an anonymous study, and the changes to its set-up that it refuses."""

from collections.abc import Collection

from app.errors import Invalid, Unavailable
from app.language import _
from app.studies.model import Study, Subject
from app.studies.questions.model import Question, decode

# Nothing is shown of a smaller group of subjects, and no tablet is given one.
FEWEST_SUBJECTS = 3
FEWEST_OBSERVATIONS = 10
FEWEST_ROUNDS = 2


def refuse_while_blinding(study: Study) -> None:
    """Until the last step, some rows still name their subjects."""
    if study.being_blinded:
        raise Unavailable(
            _("This study is being made anonymous. Taps are still taken. Try again in a minute.")
        )


def is_safe_part(part: Collection[object], everyone: Collection[object]) -> bool:
    """Leaving out one or two would tell as much as picking them."""
    left_out = len(everyone) - len(part)
    return not left_out or min(len(part), left_out) >= FEWEST_SUBJECTS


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


def correctable(study: Study) -> list[Question]:
    """None in an anonymous study, where trying one choice after another would find a withheld one.

    Nor does its history tell the answers that were corrected before it was anonymous.
    """
    return [] if study.anonymous else study.questions
