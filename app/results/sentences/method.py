"""How a study was run and worked out, in words that a report can quote."""

from app import words
from app.language import N_, _, ngettext
from app.results.estimates import Figures, figures_of
from app.results.runs import wording
from app.results.self_report.response import Response
from app.results.sentences import self_report, study_facts
from app.scheduling.working_time import describe_shift
from app.stats.typical_week import MIN_DAYS
from app.studies.model import Study

__all__ = ["describe_shift", "facts", "paragraph"]

_DRAWN_BY = {
    "random": N_(
        "Rounds were scheduled by random sampling of working time (seed %(seed)s); "
        "missed rounds were not counted."
    ),
    "stratified": N_(
        "Rounds were scheduled by stratified random sampling of working time (seed "
        "%(seed)s); missed rounds were not counted."
    ),
    "systematic": N_(
        "Rounds were scheduled by systematic sampling of working time (seed %(seed)s); "
        "missed rounds were not counted."
    ),
    "repeated_systematic": N_(
        "Rounds were scheduled by repeated systematic sampling of working time (seed "
        "%(seed)s); missed rounds were not counted."
    ),
}
_OWN_METHOD = N_(
    "These cautious limits are Snapread's own approximation, checked by simulation, "
    "not a published method."
)


def facts(study: Study) -> list[tuple[str, str]]:
    purpose = [(_("Purpose"), study.purpose)] if study.purpose else []
    return [(_("Study"), study.title), *purpose, *study_facts.settings(study)]


def paragraph(study: Study, response: Response | None = None, unscheduled: int = 0) -> str:
    """`unscheduled` counts the observations that belong to no scheduled round."""
    if study.has.runs:
        return " ".join(wording.method(study))
    if study.has.moments:
        return " ".join([*self_report.method(study, response), *_limits(study), *_stopping(study)])
    sentences = [
        _observations(study),
        *_moments(study, unscheduled),
        *_limits(study),
        *_stopping(study),
    ]
    if study.totals.heads.visits:
        sentences.append(
            _(
                "Everyone present in an area was observed. The head count is people per visit, "
                "empty visits included, with Student's limits that take each round as a cluster."
            )
        )
    return " ".join(sentences)


def _observations(study: Study) -> str:
    n, activities = study.totals.n, words.number(len(study.reported_activities))
    if study.simulated:
        return ngettext(
            "Shares of time were estimated by activity sampling from %(count)s simulated "
            "observation of %(activities)s mutually exclusive activities.",
            "Shares of time were estimated by activity sampling from %(count)s simulated "
            "observations of %(activities)s mutually exclusive activities.",
            n,
            activities=activities,
        )
    return ngettext(
        "Shares of time were estimated by activity sampling from %(count)s observation "
        "of %(activities)s mutually exclusive activities.",
        "Shares of time were estimated by activity sampling from %(count)s observations "
        "of %(activities)s mutually exclusive activities.",
        n,
        activities=activities,
    )


def _moments(study: Study, unscheduled: int) -> list[str]:
    if not (plan := study.schedule):
        return [_("The moments of observation were not drawn by Snapread.")]
    sentences = [_(_DRAWN_BY[plan.method], seed=plan.seed)]
    if plan.by_length and len(study.working_days.hours) > 1:
        sentences.append(_("Each shift had rounds in proportion to its length."))
    if unscheduled:
        sentences.append(
            ngettext(
                "%(count)s observation was made outside the scheduled rounds.",
                "%(count)s observations were made outside the scheduled rounds.",
                unscheduled,
            )
        )
    return sentences


def _stopping(study: Study) -> list[str]:
    if study.ends_on:
        rule = _(
            "The study was set to end on %(day)s, whatever its precision.",
            day=words.long_day(study.ends_on),
        )
        caveat = _("Moving the end because of the data can lower true coverage slightly.")
    else:
        rule = _(
            "Precision was checked after every 50 observations against a target half-width "
            "of %(width)s percentage points, following Disney (2016).",
            width=words.plain(study.half_width * 100),
        )
        caveat = _("Stopping on the data can lower true coverage slightly.")
    sentences = [rule]
    if any(one.target_kind != "study" for one in study.reported_activities):
        sentences.append(_("Some activities had a target of their own, or none."))
    if study.strict_confidence:
        caveat = _(
            "To allow for stopping on the data, limits were computed at %(confidence)s.",
            confidence=words.exact_percent(study.strict_confidence),
        )
    return [*sentences, caveat]


def _limits(study: Study) -> list[str]:
    """Those that are shown, which early on are not always those that the verdict waits for."""
    figures, confidence = figures_of(study, lean=True), words.exact_percent(study.confidence)
    if figures.basis == "typical":
        sentences = _for_a_typical_week(study, figures, confidence)
    else:
        sentences = [
            _("Results speak for the days observed."),
            *_for_the_days_observed(study, figures, confidence),
        ]
        if study.verdict_on == "typical":
            sentences.append(
                _(
                    "The verdict waits for a typical week, which needs %(days)s whole days and a "
                    "round in every shift.",
                    days=MIN_DAYS,
                )
            )
    return [*sentences, _("Limits hold for each activity by itself.")]


def _for_a_typical_week(study: Study, figures: Figures, confidence: str) -> list[str]:
    if study.schedule:
        weights = _(
            "Each shift was weighted by its hours, and rounds outside working time were left out."
        )
    else:
        weights = _("No working time was given, so all rounds had the same weight.")
    return [
        ngettext(
            "Results speak for a typical week, from %(count)s day.",
            "Results speak for a typical week, from %(count)s days.",
            figures.week.days,
        ),
        weights,
        _(
            "Limits are two-sided, and the outer of two kinds: %(confidence)s "
            "Clopper-Pearson intervals (Clopper and Pearson 1934) adjusted for clustering "
            "by day (Korn and Graubard 1998), and cautious limits by round. The latter "
            "allow for clustering, and for rare events that affect everyone at once.",
            confidence=confidence,
        ),
        _(_OWN_METHOD),
    ]


def _for_the_days_observed(study: Study, figures: Figures, confidence: str) -> list[str]:
    if not study.totals.clustered:
        return [
            _(
                "Limits are two-sided %(confidence)s Clopper-Pearson intervals (Clopper and "
                "Pearson 1934).",
                confidence=confidence,
            )
        ]
    if figures.basis == "cautious":
        widened = ngettext(
            "Because the observations fell in %(count)s round, two-sided %(confidence)s "
            "Clopper-Pearson intervals (Clopper and Pearson 1934) were widened to allow for "
            "clustering, and for rare events that affect everyone at once.",
            "Because the observations fell in %(count)s rounds, two-sided %(confidence)s "
            "Clopper-Pearson intervals (Clopper and Pearson 1934) were widened to allow for "
            "clustering, and for rare events that affect everyone at once.",
            figures.rounds,
            confidence=confidence,
        )
        return [widened, _(_OWN_METHOD)]
    return [
        ngettext(
            "Because the observations fell in %(count)s round, two-sided %(confidence)s "
            "Clopper-Pearson intervals (Clopper and Pearson 1934) were adjusted for "
            "clustering by an effective sample size (Korn and Graubard 1998).",
            "Because the observations fell in %(count)s rounds, two-sided %(confidence)s "
            "Clopper-Pearson intervals (Clopper and Pearson 1934) were adjusted for "
            "clustering by an effective sample size (Korn and Graubard 1998).",
            figures.rounds,
            confidence=confidence,
        ),
        _("They can be too narrow where subjects rarely do something but then do it together."),
    ]
