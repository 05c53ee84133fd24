"""Where a study stands, in a few sentences."""

from datetime import date

from app import words
from app.language import _, ngettext
from app.results.estimates import Figures
from app.results.forecast import Forecast
from app.results.progress import Summary
from app.results.sentences import self_report
from app.stats.typical_week import MIN_DAYS
from app.studies.period.days import Days

# A bar that looks full would say that the target is met.
_ALMOST = 0.97


def sentences(summary: Summary, done_by: str = "", finish: str = "") -> list[str]:
    """The first entry says how far along the study is, and when it will be done.

    `finish` comes from `finish_date`. A program may give English words instead: `done_by="today"`.
    """
    figures = summary.figures
    if done_by:
        finish = f"The study should be done {done_by}."
    if summary.period and not summary.completed:
        return _in_period(summary, summary.period)
    if not figures.n:
        none = self_report.none(summary.response) if summary.response else _("No observations yet.")
        return [none] if summary.completed else [none, f"{_planned(figures)} {finish}".rstrip()]
    if summary.target_met and summary.response:
        return [self_report.met(figures.n, summary.response), *_least_certain(figures)]
    if summary.target_met:
        met = ngettext(
            "Target met, with %(count)s observation.",
            "Target met, with %(count)s observations.",
            figures.n,
        )
        return [met, *_least_certain(figures)]
    if summary.period and summary.period.ended:
        first, *rest = _ended_as_planned(figures)
    elif summary.completed:
        first, *rest = _ended_early(figures)
    elif summary.days_to_go > _days_lacking(figures):
        first, *rest = _short_of_planned_days(summary)
    elif _days_lacking(figures):
        first, *rest = _short_of_days(figures)
    else:
        first, *rest = _under_way(summary)
    return [f"{first} {finish}".rstrip(), *rest, *_least_certain(figures)]


def finish_date(ahead: Forecast, today: date) -> str:
    if not ahead.finish:
        return ""
    day = words.long_day(ahead.finish)
    if ahead.at_the_earliest:
        return _("The study will be done no sooner than %(day)s.", day=day)
    if ahead.extend_to:
        return _("The study should be done by %(day)s if the schedule is extended.", day=day)
    if ahead.finish == today:
        return _("The study should be done today.")
    return _("The study should be done by %(day)s.", day=day)


def progress(summary: Summary) -> float:
    """From 0 to 1, by whichever is further off: the observations or the days."""
    figures = summary.figures
    if summary.period and not summary.completed:
        # The latest day is under way, though it is not whole yet.
        return max(0, summary.period.begun - 0.5) / max(1, summary.period.total)
    if summary.target_met:
        return 1
    by_days = 1 - _days_lacking(figures) / MIN_DAYS
    # The first day is under way, though it is not whole yet.
    by_days = max(by_days, 0.5 / MIN_DAYS)
    if summary.days_to_go:
        by_days = min(by_days, 1 - (summary.days_to_go - 0.5) / summary.planned_days)
    return min(_ALMOST, by_days, figures.n / max(1, figures.expected_n))


def _in_period(summary: Summary, period: Days) -> list[str]:
    figures, last = summary.figures, words.long_day(period.last_day)
    if period.over:
        days = _("The last working day is over. The study completes after %(last)s.", last=last)
    elif period.begun:
        days = _(
            "Day %(day)s of %(days)s, until %(last)s.",
            day=words.number(period.begun),
            days=words.number(period.total),
            last=last,
        )
    else:
        days = ngettext(
            "%(count)s working day to come, until %(last)s.",
            "%(count)s working days to come, until %(last)s.",
            period.total,
            last=last,
        )
    if not figures.n:
        none = self_report.none(summary.response) if summary.response else _("No observations yet.")
        return [days, none]
    seen = ngettext("%(count)s observation.", "%(count)s observations.", figures.n)
    met = [_("The target is already met.")] if summary.target_met else []
    return [f"{days} {seen}", *met, *_least_certain(figures)]


def _days_lacking(figures: Figures) -> int:
    return figures.week.days_lacking if figures.goal.verdict_on == "typical" else 0


def _planned(figures: Figures) -> str:
    size = words.number(figures.expected_n)
    if figures.goal.verdict_on == "typical":
        return _(
            "The plan is for about %(size)s or more, over at least %(days)s days.",
            size=size,
            days=MIN_DAYS,
        )
    if figures.goal.crew > 1 or figures.goal.counts_heads:
        return _("The plan is for about %(size)s.", size=size)
    return _("At most %(size)s are needed.", size=size)


def _ended_early(figures: Figures) -> list[str]:
    return [
        ngettext(
            "Completed with %(count)s observation, before the target was met.",
            "Completed with %(count)s observations, before the target was met.",
            figures.n,
        ),
        *_days_observed(figures),
    ]


def _ended_as_planned(figures: Figures) -> list[str]:
    done = ngettext(
        "Completed as planned, with %(count)s observation.",
        "Completed as planned, with %(count)s observations.",
        figures.n,
    )
    return [done, _("The target was not reached."), *_days_observed(figures)]


def _days_observed(figures: Figures) -> list[str]:
    days = figures.week.days
    said = ngettext("Observed on %(count)s day.", "Observed on %(count)s days.", days)
    return [said] if days else []


def _short_of_planned_days(summary: Summary) -> list[str]:
    return [
        _with_days(summary.figures, summary.planned_days, summary.days_to_go),
        ngettext(
            "Go on observing: the comparison with the first study needs %(count)s whole "
            "working day before it gives its verdict.",
            "Go on observing: the comparison with the first study needs %(count)s whole "
            "working days before it gives its verdict.",
            summary.planned_days,
        ),
    ]


def _with_days(figures: Figures, least: int, lacking: int) -> str:
    days = {"days": least - lacking, "least": least}
    if figures.still_needed:
        so_far = ngettext(
            "%(seen)s of about %(count)s observation and %(days)s of at least %(least)s "
            "whole days.",
            "%(seen)s of about %(count)s observations and %(days)s of at least %(least)s "
            "whole days.",
            figures.expected_n,
            seen=words.number(figures.n),
            **days,
        )
    else:
        so_far = ngettext(
            "%(count)s observation and %(days)s of at least %(least)s whole days.",
            "%(count)s observations and %(days)s of at least %(least)s whole days.",
            figures.n,
            **days,
        )
    return so_far


def _short_of_days(figures: Figures) -> list[str]:
    return [
        _with_days(figures, MIN_DAYS, _days_lacking(figures)),
        _(
            "Until there are %(least)s days, the figures speak for the days observed, not "
            "for a typical week.",
            least=MIN_DAYS,
        ),
    ]


def _under_way(summary: Summary) -> list[str]:
    figures = summary.figures
    if figures.still_needed and summary.response:
        found = [self_report.so_far(figures.n, figures.expected_n), *_in_days(figures)]
    elif figures.still_needed:
        found = [
            ngettext(
                "%(seen)s of about %(count)s observation.",
                "%(seen)s of about %(count)s observations.",
                figures.expected_n,
                seen=words.number(figures.n),
            ),
            *_in_days(figures),
        ]
    elif figures.unseen_shifts:
        found = [
            ngettext("%(count)s observation.", "%(count)s observations.", figures.n),
            _("The verdict waits until every shift has been seen."),
        ]
    elif figures.single_round:
        found = [
            ngettext(
                "%(count)s observation in one round.",
                "%(count)s observations in one round.",
                figures.n,
            ),
            _("The verdict needs more rounds."),
        ]
    else:
        found = [
            ngettext(
                "%(count)s observation, which looks enough.",
                "%(count)s observations, which looks enough.",
                figures.n,
            ),
            ngettext(
                "The verdict comes after %(count)s more observation.",
                "The verdict comes after %(count)s more observations.",
                summary.observations_to_go,
            ),
        ]
    if figures.goal.verdict_on == "typical" and not figures.week.ready:
        found.append(_("So far the figures speak for the days observed, not for a typical week."))
    return found


def _in_days(figures: Figures) -> list[str]:
    if figures.basis != "typical":
        return _days_observed(figures)
    to_go = ngettext(
        "A typical week needs about %(count)s more working day.",
        "A typical week needs about %(count)s more working days.",
        max(1, figures.typical_days_to_go),
    )
    return [*_days_observed(figures), to_go]


def worth(figures: Figures) -> str:
    """What clustering costs the activity that governs the study."""
    row = figures.governing
    if row is None or row.adjusted is None or row.adjusted.effective_n > 0.95 * figures.n:
        return ""
    size = max(1, round(row.adjusted.effective_n))
    about = round(size, min(0, 2 - len(str(size))))
    return ngettext(
        "For “%(activity)s”, your %(seen)s observations are worth about %(count)s independent one.",
        "For “%(activity)s”, your %(seen)s observations are worth about %(count)s "
        "independent ones.",
        about,
        activity=row.activity.name,
        seen=words.number(figures.n),
    )


def _least_certain(figures: Figures) -> list[str]:
    """Judged against each activity's own target."""
    judged = [(row.best, row) for row in figures.rows if row.in_verdict and row.best]
    if not judged:
        return []
    best, row = max(judged, key=lambda pair: pair[0].half_width / pair[1].target)
    return [
        _(
            "%(activity)s is the least certain, at %(width)s points.",
            activity=row.activity.name,
            width=words.points(best.half_width),
        )
    ]
