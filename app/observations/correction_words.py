"""A correction in the reader's words. The reasons that Snapread gives are stored in English."""

from datetime import date, datetime
from typing import Any

from app import words
from app.language import N_, _, pgettext
from app.observations.amending import answers
from app.store.database import AnyRow
from app.studies import privacy
from app.studies.merged import names_of
from app.studies.model import Study
from app.studies.questions.model import Question, decode

UNDONE = N_("Undone on the tablet")
HELD = N_("Arrived while the study was not collecting")
HELD_OR_REMOVED = N_("Its observer had been removed, or the study was not collecting")
REMOVED = N_("Removed when the study was made anonymous")
OWN_CHANGE = N_("Changed by the person who answered")
WHOLE_RUN = N_("With the whole run")
# The field that holds the status, where a correction is of an empty visit.
EMPTY_VISIT = "empty_visit"


def reason(stored: str) -> str:
    """A reason that someone typed stays as typed."""
    own = UNDONE, HELD, HELD_OR_REMOVED, REMOVED, OWN_CHANGE, WHOLE_RUN
    return _(stored) if stored in own else stored


def change(study: Study, correction: AnyRow) -> str:
    names = {
        "activity_id": study.activity_names | names_of(study.merged_activities),
        "subject_id": study.subject_names | names_of(study.merged_subjects),
    }

    def shown(field: str, value: Any) -> str:
        if field in ("status", EMPTY_VISIT):
            return _statuses().get(value, value)
        if value is None:
            return pgettext("corrected value", "none")
        if field == "observed_at":
            return words.moment(datetime.fromisoformat(value), study.zone)
        if field == "observed_on":
            return words.day(date.fromisoformat(value))
        return _("“%(text)s”", text=names.get(field, {}).get(value, value))

    labels = _labels(study)
    parts = [
        f"{labels.get(field, field)}: "
        f"{shown(field, correction.before[field])} → {shown(field, value)}"
        for field, value in correction.after.items()
        if field not in ("answers", "round_id", "day_name")
    ]
    if "round_id" in correction.after:
        parts.append(_("moved to another round"))
    before, after = correction.before.get("answers"), correction.after.get("answers")
    changed = answers.differing(before, after)
    parts += [
        f"{one.name}: {_answer(one, before)} → {_answer(one, after)}"
        for one in privacy.correctable(study)
        if one.id in changed
    ]
    return "; ".join(parts)


def _answer(question: Question, stored: str | None) -> str:
    chosen = decode(stored).get(question.id)
    if chosen is None and question.asked == "of_subject":
        return pgettext("corrected answer", "as in Settings")
    if chosen is None:
        return pgettext("corrected answer", "unanswered")
    names = (_("“%(text)s”", text=question.choice_names[key]) for key in chosen)
    return ", ".join(names) or pgettext("corrected answer", "none of these")


def _labels(study: Study) -> dict[str, str]:
    return {
        "activity_id": _("Activity"),
        "subject_id": study.has.nouns.subject(),
        "observed_at": pgettext("observation", "Observed"),
        "observed_on": _("Date"),
        "note": _("Note"),
        "rating": pgettext("corrected field", "Rating"),
        "status": _("Status"),
        EMPTY_VISIT: _("Empty visit"),
    }


def _statuses() -> dict[str, str]:
    return {
        "counted": pgettext("corrected status", "counted"),
        "second_look": pgettext("corrected status", "second look"),
        "held": pgettext("corrected status", "held"),
        "pilot": pgettext("corrected status", "pilot"),
        "voided": pgettext("corrected status", "voided"),
    }
