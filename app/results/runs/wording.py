"""What is said about runs: why there are no limits, and how the study was worked out."""

from app import words
from app.errors import Conflict
from app.language import _, ngettext
from app.results.limits import LEAST_RUNS
from app.results.runs.listing import Run, overlapping
from app.studies.model import Study


def why_no_limits(runs: int) -> str:
    """Empty once there are enough runs."""
    if runs >= LEAST_RUNS:
        return ""
    return _(
        "There are no limits, because the looks of a run follow each other too closely to be "
        "independent. The shares describe only what was watched. Limits are given for %(least)s "
        "runs or more together.",
        least=LEAST_RUNS,
    )


def require_limits(study: Study) -> None:
    """For results that mean nothing without their limits."""
    if study.has.runs and (why := why_no_limits(study.totals.rounds)):
        raise Conflict(why)


def standing(study: Study) -> str:
    runs, n = study.totals.rounds, study.totals.n
    if not n:
        return _("No run yet.")
    seen = ngettext("%(count)s observation", "%(count)s observations", n)
    return ngettext(
        "%(count)s run, with %(seen)s.", "%(count)s runs, with %(seen)s.", runs, seen=seen
    )


def sureness(study: Study) -> str:
    return why_no_limits(study.totals.rounds) or _(
        "The %(confidence)s limits take each run as one cluster (Korn and Graubard 1998). They "
        "speak for runs like these, whose times were chosen by the observer and not at random.",
        confidence=words.exact_percent(study.confidence),
    )


def overlaps(runs: list[Run]) -> list[str]:
    """A warning, if there is cause for one."""
    if not (found := overlapping(runs)):
        return []
    said = _(
        "Runs %(numbers)s overlap in time, as when two tablets watch one crew. Those minutes count "
        "twice, so any limits are too narrow. Keep one run for each time, and void the others.",
        numbers=words.listed([str(one.number) for one in found]),
    )
    return [said]


def method(study: Study) -> list[str]:
    looks = _(
        "In each run, the members of one crew were looked at again and again at a fixed interval."
    )
    return [looks, standing(study), sureness(study)]
