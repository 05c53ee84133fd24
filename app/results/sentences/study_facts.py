"""How a study was set up, as a list of names and values."""

from app import words
from app.language import N_, _, ngettext, pgettext
from app.results.anonymity.visible import visible
from app.results.sentences import self_report
from app.scheduling.plan import SchedulePlan, rounds_per_day
from app.scheduling.working_time import describe_shift
from app.studies.model import Study
from app.studies.setup import describe_target
from app.studies.shifts.time_changes import first_day

_VERDICT_FOR = {
    "adjusted": N_("The days observed (adjusted limits)"),
    "cautious": N_("The days observed"),
    "typical": N_("A typical week"),
}
_METHODS = {
    "random": N_("Random"),
    "stratified": N_("Stratified random"),
    "systematic": N_("Systematic"),
    "repeated_systematic": N_("Repeated systematic"),
}


def settings(study: Study) -> list[tuple[str, str]]:
    """Only those that the study uses."""
    anonymous = _("Anonymous: no activity is tied to a subject")
    # With rounds of one there is nothing to adjust.
    rule = "cautious" if study.has.moments and study.verdict_on != "typical" else study.verdict_on
    if study.has.moments:
        anonymous = _("Anonymous: no answer is tied to a person")
    found = [
        (_("Data"), pgettext("kind of data", "Simulated") if study.simulated else ""),
        (_("Status"), _status(study)),
        (_("Answers") if study.has.moments else _("Observations"), words.number(study.totals.n)),
        (_("Target"), describe_target(study) if study.has.pages else ""),
        (_("Results hold for"), _(_VERDICT_FOR[rule]) if study.has.pages else ""),
        (study.has.nouns.subjects(), words.number(len(study.subjects)) if study.subjects else ""),
        (_("Privacy"), "" if visible(study).subjects else anonymous),
        (_("Time zone"), " → ".join([*(one.name for one in study.past.zones), study.timezone])),
    ]
    if plan := study.schedule:
        minutes = study.terms.window_minutes if study.has.moments else study.window_minutes
        window = ngettext("%(count)s minute", "%(count)s minutes", minutes)
        drawn = _moments_drawn(plan) if study.has.moments else ", ".join(_how_drawn(plan))
        found += [
            (_("Schedule"), drawn),
            (
                _("Days"),
                words.from_to(
                    words.day(first_day(study) or plan.first_day), words.day(plan.last_day)
                ),
            ),
            (_("Days off"), "; ".join(map(words.day, plan.days_off))),
            (_("Working time"), _working_times(study, plan)),
            (_("Seed"), self_report.seed(study, plan)),
            (_("Time to answer") if study.has.moments else _("Answer window"), window),
        ]
    if study.has.moments:
        found.append((_("Required response rate"), words.exact_percent(study.terms.required_rate)))
    return [(name, value) for name, value in found if value]


def _moments_drawn(plan: SchedulePlan) -> str:
    return _(
        "Random moments, about %(moments)s a working day for the whole roster",
        moments=words.number(rounds_per_day(plan)),
    )


def _working_times(study: Study, plan: SchedulePlan) -> str:
    present = "; ".join(map(describe_shift, plan.shifts))
    if not (earlier := study.past.working_times):
        return present
    times = [
        _(
            "Before %(day)s: %(shifts)s.",
            day=words.day(one.until),
            shifts="; ".join(map(describe_shift, one.shifts)),
        )
        for one in earlier
        if one.shifts
    ]
    latest = _("From %(day)s: %(shifts)s.", day=words.day(earlier[-1].until), shifts=present)
    return " ".join([*times, latest])


def _status(study: Study) -> str:
    return {
        "collecting": pgettext("study status", "Collecting"),
        "paused": pgettext("study status", "Paused"),
        "completed": pgettext("study status", "Completed"),
    }[study.status]


def _how_drawn(plan: SchedulePlan) -> list[str]:
    if plan.by_length:
        rounds = ngettext(
            "%(count)s round in the longest shift and others by length",
            "%(count)s rounds in the longest shift and others by length",
            plan.rounds_per_shift,
        )
    else:
        rounds = ngettext(
            "%(count)s round a shift", "%(count)s rounds a shift", plan.rounds_per_shift
        )
    found = [_(_METHODS[plan.method]), rounds]
    if gap := plan.min_gap_minutes:
        found.append(_("at least %(minutes)s minutes apart", minutes=words.plain(gap)))
    if gap := plan.person_gap_minutes:
        found.append(_("one person's at least %(minutes)s minutes apart", minutes=words.plain(gap)))
    return found
