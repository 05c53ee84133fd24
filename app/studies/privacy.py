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


def allows_part(study: Study, part: Collection[object]) -> bool:
    """Whether one tablet may be given just these of the active subjects, or of their ids."""
    if not study.anonymous:
        return True
    shares = (
        ([one for one in crew if one in part or one.id in part], crew)
        for crew in _crews(study).values()
    )
    return is_safe_part(part, study.active_subjects) and all(
        is_safe_part(own, crew) for own, crew in shares if own
    )


def refuse_small_crews(study: Study, before: Study | None = None) -> None:
    """A shift's figures are its crew's. A sealed answer has no shift."""
    if not study.anonymous or study.seals_answers:
        return
    fewest = min(FEWEST_SUBJECTS, len(study.active_subjects))
    for start, crew in _crews(study).items():
        # A crew that was too small already need not stop other changes.
        earlier = len(before.crew_of(start)) if before else 0
        if 0 < len(crew) < min(fewest, earlier or fewest):
            problem = _(
                "In an anonymous study, a shift needs at least %(fewest)s subjects, or its "
                "figures would show what they did. The shift from %(start)s would have fewer.",
                fewest=FEWEST_SUBJECTS,
                start=start,
            )
            raise Invalid(problem, "subjects")


def _crews(study: Study) -> dict[str, list[Subject]]:
    """By the start of the shift. Empty where everybody works every shift."""
    starts = {start for one in study.active_subjects for start in one.shifts or ()}
    if starts and study.schedule:
        starts = {f"{one.start:%H:%M}" for one in study.schedule.shifts}
    return {start: study.crew_of(start) for start in sorted(starts)}


def refuse_part(study: Study, part: Collection[object]) -> None:
    if not allows_part(study, part):
        problem = _(
            "In an anonymous study, give an observer all the subjects, or else at least "
            "%(fewest)s while leaving at least %(fewest)s to others. A smaller group would "
            "show what its members did.",
            fewest=FEWEST_SUBJECTS,
        )
        raise Invalid(problem)


def refuse_too_few(study: Study, left: int) -> None:
    """`left` subjects would be active after a change."""
    if not study.anonymous or left >= min(FEWEST_SUBJECTS, len(study.active_subjects)):
        return
    if study.has.moments:
        problem = _(
            "An anonymous study cannot go down to fewer than %(fewest)s people, or its "
            "figures would show what they did. Add others first, or complete the study.",
            fewest=FEWEST_SUBJECTS,
        )
    else:
        problem = _(
            "An anonymous study cannot go down to fewer than %(fewest)s subjects, or its "
            "figures would show what they did. Add others first, or complete the study.",
            fewest=FEWEST_SUBJECTS,
        )
    raise Invalid(problem, "subjects")


def refuse_switch_of_asking(study: Study, question: Question) -> None:
    """Once it has begun: subjects' answers are withheld by another rule than asked ones."""
    if study.anonymous:
        problem = _(
            "In an anonymous study that has begun, “%(name)s” cannot switch between being asked "
            "and belonging to the subject. Retire it and add another question.",
            name=question.name,
        )
        raise Invalid(problem, "asked")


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
