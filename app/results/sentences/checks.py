"""Whether a study can be trusted, in brief."""

from collections.abc import Iterator

from app import words
from app.language import _, ngettext
from app.results.estimates import Figures
from app.results.sentences import rich
from app.results.trust import Stability, Trust
from app.studies.model import Study

_MOST_SKIPPED = 3


def speaks_for(study: Study, figures: Figures) -> str:
    if figures.basis == "typical":
        return rich.ngettext(
            "The result speaks for <b>a typical week</b>, from %(count)s day of observation. It "
            "cannot speak for another season or product mix.",
            "The result speaks for <b>a typical week</b>, from %(count)s days of observation. It "
            "cannot speak for another season or product mix.",
            figures.week.days,
        )
    if study.verdict_on != "typical":
        return rich._(
            "The result speaks for <b>the days observed</b>. Other days may differ by more than "
            "the limits."
        )
    if study.has.moments:
        return rich._(
            "So far the result speaks only for <b>the days observed</b>. A typical week needs 5 "
            "whole days, and an answer in every shift."
        )
    return rich._(
        "So far the result speaks only for <b>the days observed</b>. A typical week needs 5 "
        "whole days, and a round in every shift."
    )


def confidence(study: Study) -> Iterator[str]:
    yield _(
        "The limits in brackets hold the true share with %(confidence)s confidence.",
        confidence=words.exact_percent(study.confidence),
    )
    if study.strict_confidence:
        yield _(
            "Strict stopping is on, so limits are computed at %(confidence)s.",
            confidence=words.exact_percent(study.strict_confidence),
        )


def in_brief(study: Study, trust: Trust) -> Iterator[str]:
    for shift in trust.figures.unseen_shifts:
        yield _("The shift %(shift)s has not been observed.", shift=shift)
    if not trust.self_report:
        yield " ".join(_rounds(study, trust))
    elif trust.self_report.response.drawn:
        yield _("The response rate is %(rate)s.", rate=trust.self_report.response.rate_in_words)
    for gap in [one.gap for one in trust.skipped if one.gap.often][:_MOST_SKIPPED]:
        yield ngettext(
            "“%(subject)s” was not seen in %(times)s of %(count)s walked round, so the shares say "
            "too little about them.",
            "“%(subject)s” was not seen in %(times)s of %(count)s walked rounds, so the shares say "
            "too little about them.",
            gap.rounds,
            subject=gap.subject.name,
            times=words.number(gap.times),
        )
    yield _days(trust.stability)
    yield _agreement(trust)
    if trust.figures.week.outside_rounds:
        yield left_out(study, trust.figures)


def left_out(study: Study, figures: Figures) -> str:
    if study.has.moments:
        return ngettext(
            "A typical week leaves out %(count)s answer outside working time.",
            "A typical week leaves out %(count)s answers outside working time.",
            figures.week.outside,
        )
    return ngettext(
        "A typical week leaves out %(count)s round outside working time.",
        "A typical week leaves out %(count)s rounds outside working time.",
        figures.week.outside_rounds,
    )


def _rounds(study: Study, trust: Trust) -> Iterator[str]:
    response = trust.response
    if not response.total:
        yield _(
            "No round was due under a random schedule, so the moments are not known to be random."
        )
        return
    yield ngettext(
        "Observers missed %(missed)s of the %(count)s scheduled round.",
        "Observers missed %(missed)s of the %(count)s scheduled rounds.",
        response.total,
        missed=words.number(response.missed),
    )
    said = {name: words.number(getattr(response, name)) for name in ("partly", "seen", "expected")}
    if response.partly and study.has.areas:
        yield _(
            "They did %(partly)s only in part, and made %(seen)s of the %(expected)s visits "
            "in all.",
            **said,
        )
    elif response.partly:
        yield _(
            "They did %(partly)s only in part, and made %(seen)s of the %(expected)s looks in all.",
            **said,
        )


def _days(stability: Stability) -> str:
    if stability.days < 2:
        return _("There are too few known days to tell whether the work differs from day to day.")
    if stability.unusual:
        return ngettext(
            "The work differed from day to day, with %(count)s unusual daily share.",
            "The work differed from day to day, with %(count)s unusual daily shares.",
            len(stability.unusual),
        )
    if stability.too_little:
        return _(
            "The days hold too few observations to tell whether the work differs from day to day."
        )
    return _(
        "None of the %(days)s days stood out, though a small change could have gone unseen.",
        days=words.number(stability.days),
    )


def _agreement(trust: Trust) -> str:
    if trust.self_report:
        return _("Self-reports rest on what people say, and no observer checked them.")
    if not trust.agreement:
        return _("Whether observers agree was not checked.")
    return ngettext(
        "Two observers agreed in %(share)s of %(count)s double look.",
        "Two observers agreed in %(share)s of %(count)s double looks.",
        trust.agreement.n,
        share=words.percent(trust.agreement.percent, 0),
    )
