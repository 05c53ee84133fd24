"""What a tablet is told about questions and counting, in a study that uses them."""

from typing import Any

from app.language import _
from app.studies.model import Study

# Each person is an entry to send, and a slip of the finger should not make thousands.
LARGEST_CROWD = 200
# Counting a full room by eye, or walking to the next, can take longer than a round's window.
COUNT_PATIENCE_MINUTES = 15


def briefing(study: Study) -> dict[str, Any]:
    """A subject's own answers never reach a tablet."""
    told: dict[str, Any] = {}
    if study.has.areas:
        patience = max(study.window_minutes, COUNT_PATIENCE_MINUTES) * 60_000
        told |= {"counts": True, "patienceMs": patience, "largestCrowd": LARGEST_CROWD}
    questions = [
        {
            "id": one.id,
            "name": one.name,
            "anyOf": one.any_of,
            "required": one.required,
            "kept": one.asked == "until_changed",
            "onlyIf": one.only_if,
            "choices": [{"id": choice.id, "name": choice.name} for choice in one.active_choices],
        }
        for one in study.active_questions
        if one.asked != "of_subject" and one.active_choices
    ]
    return told | {"questions": questions} if questions else told


def for_old_script() -> dict[str, Any]:
    """It would record one person for each area. So it is told of a pause, and to reload."""
    return {
        "version": "reload",
        "status": "paused",
        "rounds": [],
        "title": _("Reload this page to count."),
    }
