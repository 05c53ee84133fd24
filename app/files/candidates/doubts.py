"""Findings that put a reading in doubt, and that the person who knows the file may overrule."""

from collections.abc import Collection

from app.files.mapping import ReadAs
from app.files.messages import Question
from app.language import N_, _

_ANSWERS: dict[ReadAs, str] = {
    "chosen": N_("The layout and the columns are right: read the file this way"),
    "typed": N_("The counts are right as they are typed"),
    "sample": N_("It is a sample: each row is one look"),
    "any_of": N_("One look each: keep all that was seen as a question with several choices"),
    "first": N_("One look each: count only the first activity"),
    "each": N_("They are separate observations: count each"),
    "names": N_("Each is the name of one activity"),
    "areas": N_("Each column is an area, and a blank is no visit"),
    "activities": N_("Each column is an activity, and a blank is nobody"),
}


def question(message: str, *answers: ReadAs) -> Question:
    return Question(message, "read_as", [(one, _(_ANSWERS[one])) for one in answers])


def unless_overruled(
    read_as: Collection[str] | None, answer: ReadAs, finding: str, advice: str
) -> list[str]:
    """Asks, until `answer` is given. From then on the finding is a notice."""
    if answer not in (read_as or ()):
        raise question(f"{finding} {advice}", answer)
    return [finding]
