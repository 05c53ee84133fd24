"""What a breakdown's hours rest on, or why it has none."""

from datetime import date, timedelta

from app import words
from app.language import _, ngettext
from app.results.breakdown import Breakdown
from app.results.hours.person_hours import PersonHours
from app.results.hours.shift_hours import days_of
from app.studies.model import Study


def note(study: Study, found: Breakdown) -> str:
    if found.open_ended:
        return too_many_unanswered()
    if not (worked := found.worked):
        return ""
    said = [_basis(study, worked, words.number(found.hours))]
    if found.hours and worked.basis != "typed" and _spans_working_times(study):
        said.append(_("The working time changed, so that is a mean over the days observed."))
    if found.hours and worked.uneven and found.figures.basis != "typical":
        said.append(
            _(
                "Some shifts were observed more densely than others. The hours correct for that, "
                "so they can differ from the observed shares."
            )
        )
    if found.hours and found.unanswered:
        said.append(unanswered(found.unanswered))
    return " ".join(said)


def too_many_unanswered() -> str:
    return _("Hours are not given, because more than a fifth of the observations are unanswered.")


def unanswered(count: int) -> str:
    return ngettext(
        "The hours take %(count)s unanswered observation to be like the answered.",
        "The hours take %(count)s unanswered observations to be like the answered.",
        count,
    )


def _spans_working_times(study: Study) -> bool:
    days = days_of(study)
    changes = (one.until for one in study.past.working_times if one.shifts)
    return any(
        days.between(date.min, day - timedelta(1)) and days.between(day, date.max)
        for day in changes
    )


def _basis(study: Study, worked: PersonHours, hours: str) -> str:
    machines = study.subjects_are == "machines"
    match worked.basis:
        case "typed" if worked.part_of:
            return _(
                "Hours rest on %(hours)s of the %(typed)s hours a week that you typed: the "
                "portion that these filters leave.",
                hours=hours,
                typed=words.plain(worked.part_of),
            )
        case "typed":
            return _("Hours rest on the %(hours)s hours a week that you typed.", hours=hours)
        case "rounds" if machines:
            return _(
                "Hours rest on %(hours)s machine-hours a week: each shift's hours times the "
                "machines seen in one of its rounds.",
                hours=hours,
            )
        case "subjects_seen" if machines:
            return _(
                "These observations name no rounds. The %(hours)s machine-hours a week assume "
                "that every machine that was seen in a shift is there for all of its hours.",
                hours=hours,
            )
        case "all_subjects" if machines:
            return _(
                "These observations name no rounds. The %(hours)s machine-hours a week assume "
                "that every machine is there for all of the working time.",
                hours=hours,
            )
        case "rounds":
            return _(
                "Hours rest on %(hours)s person-hours a week: each shift's hours times the "
                "subjects seen in one of its rounds.",
                hours=hours,
            )
        case "head_count":
            rests = _(
                "Hours rest on %(hours)s person-hours a week: each shift's hours times its head "
                "count in all areas at once.",
                hours=hours,
            )
            return f"{rests} {_of_head_count(worked)}"
        case "roster":
            return _(
                "Hours rest on %(hours)s person-hours a week: the working time of the people on "
                "the roster, less the part of their moments at which they were not at work.",
                hours=hours,
            )
        case "subjects_seen":
            return _(
                "These observations name no rounds. The %(hours)s person-hours a week assume that "
                "everyone who was seen in a shift works all of its hours.",
                hours=hours,
            )
        case "all_subjects":
            return _(
                "These observations name no rounds. The %(hours)s person-hours a week assume that "
                "all %(subjects)s subjects work all of the working time.",
                hours=hours,
                subjects=words.number(study.looks_per_round),
            )
        case "one_subject":
            return _(
                "These observations name no rounds or subjects. The %(hours)s hours a week assume "
                "one person or machine.",
                hours=hours,
            )
    return _why_unknown(study, worked)


def _of_head_count(worked: PersonHours) -> str:
    if worked.error is not None:
        return _("The hours' limits allow for chance in the head count too.")
    return _(
        "The hours' limits take the head count as exact, so they are too narrow while it is "
        "uncertain."
    )


def _why_unknown(study: Study, worked: PersonHours) -> str:
    if worked.basis == "unseen_shift":
        return _(
            "Hours are not known, because these shifts have no observation here: %(shifts)s.",
            shifts=", ".join(worked.unseen_shifts),
        )
    if worked.basis == "no_rounds":
        return _(
            "Hours are not known, because the observations do not say how many people work in "
            "each shift."
        )
    if study.schedule:
        return _("Hours are not known, because these observations lie outside the working time.")
    return _("Hours are not known, because the study has no working time.")
