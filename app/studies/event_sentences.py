"""The sentence for each kind of event. Kinds and the names of facts are stored: rename none."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from app import words
from app.language import N_, N_plural, _, ngettext, offered
from app.scheduling.working_time import Shift, describe_shift
from app.scheduling.written_days import in_figures, in_ranges
from app.studies import descriptions

SENTENCES: dict[str, str | tuple[str, str]] = {
    "paused": N_plural(
        "Paused the study at %(count)s observation.", "Paused the study at %(count)s observations."
    ),
    "resumed": N_plural(
        "Resumed the study at %(count)s observation.",
        "Resumed the study at %(count)s observations.",
    ),
    "completed": N_plural(
        "Completed the study at %(count)s observation.",
        "Completed the study at %(count)s observations.",
    ),
    "reopened": N_plural(
        "Reopened the study at %(count)s observation.",
        "Reopened the study at %(count)s observations.",
    ),
    "set_last_day": N_plural(
        "Set the last day to %(day)s, after %(count)s observation.",
        "Set the last day to %(day)s, after %(count)s observations.",
    ),
    "moved_last_day": N_plural(
        "Moved the last day from %(old_day)s to %(day)s, after %(count)s observation.",
        "Moved the last day from %(old_day)s to %(day)s, after %(count)s observations.",
    ),
    "dropped_last_day": N_plural(
        "Dropped the last day, %(old_day)s, after %(count)s observation.",
        "Dropped the last day, %(old_day)s, after %(count)s observations.",
    ),
    "moved_figures": N_("Confirmed that the change moves past figures. %(moves)s"),
    "changed_working_time": N_("Changed the working time from %(day)s on: %(shifts)s."),
    "corrected_working_time": N_("Set the working time of the whole study: %(shifts)s."),
    "added_days_off": N_("Added days off: %(days)s."),
    "removed_days_off": N_("Took back days off: %(days)s."),
    "changed_zone": N_("Changed the time zone from %(old_zone)s to %(zone)s, from then on."),
    "corrected_zone": N_("Set the time zone of the whole study: %(zone)s."),
    "made_anonymous": N_("Made the study anonymous."),
    "changed_target": N_plural(
        "Changed the target from %(old_target)s to %(new_target)s, after %(count)s observation.",
        "Changed the target from %(old_target)s to %(new_target)s, after %(count)s observations.",
    ),
    "changed_verdict": N_plural(
        "Changed the verdict from %(old_verdict)s to %(new_verdict)s, after %(count)s observation.",
        "Changed the verdict from %(old_verdict)s to %(new_verdict)s, after "
        "%(count)s observations.",
    ),
    "added_activity": N_plural(
        "Added the activity “%(name)s”, after %(count)s observation.",
        "Added the activity “%(name)s”, after %(count)s observations.",
    ),
    "renamed_activity": N_plural(
        "Renamed the activity “%(old_name)s” to “%(name)s”, after %(count)s observation.",
        "Renamed the activity “%(old_name)s” to “%(name)s”, after %(count)s observations.",
    ),
    "redefined_activity": N_plural(
        "Changed the definition of “%(name)s”, after %(count)s observation.",
        "Changed the definition of “%(name)s”, after %(count)s observations.",
    ),
    "reclassed_activity": N_plural(
        "Changed the class of “%(name)s”, after %(count)s observation.",
        "Changed the class of “%(name)s”, after %(count)s observations.",
    ),
    "retargeted_activity": N_plural(
        "Changed the target of “%(name)s”, after %(count)s observation.",
        "Changed the target of “%(name)s”, after %(count)s observations.",
    ),
    "retired_activity": N_plural(
        "Retired the activity “%(name)s”, after %(count)s observation.",
        "Retired the activity “%(name)s”, after %(count)s observations.",
    ),
    "restored_activity": N_plural(
        "Brought back the activity “%(name)s”, after %(count)s observation.",
        "Brought back the activity “%(name)s”, after %(count)s observations.",
    ),
    "merged_activities": N_plural(
        "Merged the activity “%(name)s” into “%(into)s”, after %(count)s observation.",
        "Merged the activity “%(name)s” into “%(into)s”, after %(count)s observations.",
    ),
    "unmerged_activities": N_plural(
        "Separated the activity “%(name)s” from “%(into)s” again, after %(count)s observation.",
        "Separated the activity “%(name)s” from “%(into)s” again, after %(count)s observations.",
    ),
    "merged_subjects": N_plural(
        "Merged “%(name)s” into “%(into)s”, after %(count)s observation.",
        "Merged “%(name)s” into “%(into)s”, after %(count)s observations.",
    ),
    "unmerged_subjects": N_plural(
        "Separated “%(name)s” from “%(into)s” again, after %(count)s observation.",
        "Separated “%(name)s” from “%(into)s” again, after %(count)s observations.",
    ),
    "added_subjects": N_plural(
        "Added %(subjects)s to the study, after %(count)s observation.",
        "Added %(subjects)s to the study, after %(count)s observations.",
    ),
    "retired_subjects": N_plural(
        "Retired %(subjects)s from the study, after %(count)s observation.",
        "Retired %(subjects)s from the study, after %(count)s observations.",
    ),
    "restored_subjects": N_plural(
        "Brought back %(subjects)s, after %(count)s observation.",
        "Brought back %(subjects)s, after %(count)s observations.",
    ),
    "renamed_subjects": N_plural(
        "Renamed %(old_subjects)s to %(subjects)s, after %(count)s observation.",
        "Renamed %(old_subjects)s to %(subjects)s, after %(count)s observations.",
    ),
    "changed_subject_shifts": N_plural(
        "Put %(subjects)s in %(starts)s, after %(count)s observation.",
        "Put %(subjects)s in %(starts)s, after %(count)s observations.",
    ),
    "added_question": N_plural(
        "Added the question “%(name)s”, after %(count)s observation.",
        "Added the question “%(name)s”, after %(count)s observations.",
    ),
    "renamed_question": N_plural(
        "Renamed the question “%(old_name)s” to “%(name)s”, after %(count)s observation.",
        "Renamed the question “%(old_name)s” to “%(name)s”, after %(count)s observations.",
    ),
    "changed_question": N_plural(
        "Changed how “%(name)s” is asked, after %(count)s observation.",
        "Changed how “%(name)s” is asked, after %(count)s observations.",
    ),
    "retired_question": N_plural(
        "Retired the question “%(name)s”, after %(count)s observation.",
        "Retired the question “%(name)s”, after %(count)s observations.",
    ),
    "restored_question": N_plural(
        "Brought back the question “%(name)s”, after %(count)s observation.",
        "Brought back the question “%(name)s”, after %(count)s observations.",
    ),
    "added_choice": N_plural(
        "Added the choice “%(choice)s” to “%(name)s”, after %(count)s observation.",
        "Added the choice “%(choice)s” to “%(name)s”, after %(count)s observations.",
    ),
    "renamed_choice": N_plural(
        "Renamed “%(old_name)s” to “%(choice)s” in “%(name)s”, after %(count)s observation.",
        "Renamed “%(old_name)s” to “%(choice)s” in “%(name)s”, after %(count)s observations.",
    ),
    "retired_choice": N_plural(
        "Retired the choice “%(choice)s” of “%(name)s”, after %(count)s observation.",
        "Retired the choice “%(choice)s” of “%(name)s”, after %(count)s observations.",
    ),
    "restored_choice": N_plural(
        "Brought back the choice “%(choice)s” of “%(name)s”, after %(count)s observation.",
        "Brought back the choice “%(choice)s” of “%(name)s”, after %(count)s observations.",
    ),
    "changed_subject_answers": N_plural(
        "Changed the answers to “%(name)s” in Settings, after %(count)s observation.",
        "Changed the answers to “%(name)s” in Settings, after %(count)s observations.",
    ),
    "drew_random": N_(
        "Drew a random schedule from %(first_day)s to %(last_day)s: %(rounds)s, seed %(seed)s."
    ),
    "drew_stratified": N_(
        "Drew a stratified schedule from %(first_day)s to %(last_day)s: %(rounds)s, seed %(seed)s."
    ),
    "drew_systematic": N_(
        "Drew a systematic schedule from %(first_day)s to %(last_day)s: %(rounds)s, seed %(seed)s."
    ),
    "drew_repeated_systematic": N_(
        "Drew a repeated systematic schedule from %(first_day)s to "
        "%(last_day)s: %(rounds)s, seed %(seed)s."
    ),
    "changed_answer_time": N_(
        "Changed the time to answer. Before: %(old_window_minutes)s. After: %(new_window_minutes)s."
    ),
    "changed_reminders": N_(
        "Changed the reminders. Before: %(old_reminder_minutes)s. After: %(new_reminder_minutes)s."
    ),
    "changed_required_rate": N_(
        "Changed the required response rate from %(old_required_rate)s to %(new_required_rate)s."
    ),
    "changed_mail_language": N_(
        "Changed the language of the mails from %(old_language)s to %(new_language)s."
    ),
    "people_joined": N_plural(
        "%(count)s person joined the roster.", "%(count)s people joined the roster."
    ),
    "people_left": N_plural(
        "%(count)s person left the roster.", "%(count)s people left the roster."
    ),
    "offered_calendars": N_("Offered calendar files again."),
    "withheld_calendars": N_("Stopped offering calendar files."),
    "adopted_staged_plan": N_plural(
        "Adopted a staged plan (%(sizes)s) for “%(name)s”, at %(count)s observation.",
        "Adopted a staged plan (%(sizes)s) for “%(name)s”, at %(count)s observations.",
    ),
    "dropped_staged_plan": N_plural(
        "Dropped the staged plan, at %(count)s observation.",
        "Dropped the staged plan, at %(count)s observations.",
    ),
    "kept_pilot": N_plural(
        "Kept the pilot's %(count)s observation.", "Kept the pilot's %(count)s observations."
    ),
    "set_pilot_aside": N_plural(
        "Set aside the pilot's %(count)s observation.",
        "Set aside the pilot's %(count)s observations.",
    ),
    "accepted_observations": N_plural(
        "Accepted %(count)s held observation.", "Accepted %(count)s held observations."
    ),
    "discarded_observations": N_plural(
        "Discarded %(count)s held observation.", "Discarded %(count)s held observations."
    ),
    "accepted_visits": N_plural(
        "Accepted %(count)s held visit.", "Accepted %(count)s held visits."
    ),
    "discarded_visits": N_plural(
        "Discarded %(count)s held visit.", "Discarded %(count)s held visits."
    ),
    "took_in_tablet": N_plural(
        "Imported %(count)s entry from a tablet.", "Imported %(count)s entries from a tablet."
    ),
    "took_in_file": N_plural(
        "Imported %(count)s observation from %(name)s.",
        "Imported %(count)s observations from %(name)s.",
    ),
    "took_in_unnamed": N_plural(
        "Imported %(count)s observation from a file.",
        "Imported %(count)s observations from a file.",
    ),
    "took_in_paper_form": N_plural(
        "Typed in %(count)s observation from a paper form of %(day)s %(time)s.",
        "Typed in %(count)s observations from a paper form of %(day)s %(time)s.",
    ),
    "took_in_dated_totals": N_plural(
        "Typed in %(count)s observation from paper totals of %(day)s.",
        "Typed in %(count)s observations from paper totals of %(day)s.",
    ),
    "took_in_totals": N_plural(
        "Typed in %(count)s observation from paper totals.",
        "Typed in %(count)s observations from paper totals.",
    ),
    "undid_file": N_("Undid the import of %(name)s."),
    "undid_unnamed": N_("Undid the import of a file."),
    "undid_paper_form": N_("Undid the import of a paper form of %(day)s %(time)s."),
    "undid_dated_totals": N_("Undid the import of paper totals of %(day)s."),
    "undid_totals": N_("Undid the import of paper totals."),
}


def sentence(kind: str, facts: Mapping[str, Any]) -> str:
    blanks = {name: _WRITERS.get(name, str)(value) for name, value in facts.items()}
    english = SENTENCES[kind]
    if isinstance(english, str):
        return _(english, **blanks)
    one, many = english
    return ngettext(one, many, facts["n"], **blanks)


def _names(stored: list[str] | str) -> str:
    """A report that may name nobody gives a text in place of the names."""
    return stored if isinstance(stored, str) else descriptions.names(stored, most=20)


def _shifts(starts: list[str] | None) -> str:
    if not starts:
        return _("every shift")
    return ngettext(
        "the shift from %(starts)s",
        "the shifts from %(starts)s",
        len(starts),
        starts=", ".join(starts),
    )


def _day(stored: str) -> str:
    try:
        return in_figures(date.fromisoformat(stored))
    except ValueError:
        # A file can be named like a paper form of a day that does not exist.
        return stored


_WRITERS: dict[str, Callable[[Any], str]] = {
    "moves": lambda moves: " ".join(map(descriptions.moved_figure, moves)),
    "subjects": _names,
    "old_subjects": _names,
    "starts": _shifts,
    "day": _day,
    "old_day": _day,
    "days": lambda days: in_ranges(map(date.fromisoformat, days)),
    "shifts": lambda shifts: "; ".join(describe_shift(Shift(**one)) for one in shifts),
    "first_day": _day,
    "last_day": _day,
    "old_target": lambda target: descriptions.target(**target),
    "new_target": lambda target: descriptions.target(**target),
    "old_verdict": lambda verdict_on: _(descriptions.SPEAKS_FOR[verdict_on]),
    "new_verdict": lambda verdict_on: _(descriptions.SPEAKS_FOR[verdict_on]),
    "rounds": lambda rounds: descriptions.rounds(**rounds),
    "old_window_minutes": descriptions.length,
    "new_window_minutes": descriptions.length,
    "old_reminder_minutes": descriptions.reminders,
    "new_reminder_minutes": descriptions.reminders,
    "old_required_rate": words.exact_percent,
    "new_required_rate": words.exact_percent,
    "old_language": lambda code: offered().get(code, code),
    "new_language": lambda code: offered().get(code, code),
    "sizes": lambda sizes: ", ".join(map(str, sizes)),
}
