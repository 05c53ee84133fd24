"""Warnings about a study. Each appears only when it applies, and says what to do."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Literal, NamedTuple

from sqlalchemy import Connection, bindparam, func, select

from app import clock, words
from app.language import _, ngettext
from app.observations.rounds import Response, Round
from app.observations.rows import UNDATED_KEY
from app.results import shared_times, skips
from app.results.estimates import Figures
from app.results.progress import Summary
from app.results.sentences import crews
from app.scheduling.working_time import working_hours_of_day
from app.store.observation_tables import SHOWN, observations
from app.studies import devices
from app.studies.model import Status, Study
from app.studies.totals import PAGE_SIZE

LOW_RESPONSE = 0.8
_MIN_ROUNDS = 5
_MOST_NAMES = 3
_LONGEST_SHIFT = timedelta(hours=12)

_o = observations.c
_FIRST_AND_LAST = select(
    *(
        select(end(_o.sort_key))
        .where(_o.study_id == bindparam("study"), _o.status == Status.COUNTED, SHOWN)
        .scalar_subquery()
        for end in (func.min, func.max)
    )
)


class Advice(NamedTuple):
    """`see` is the screen on which to look further. What `names_subject` is kept off the wall."""

    text: str
    see: Literal["", "trust", "schedule"] = ""
    names_subject: bool = False


def about_results(
    connection: Connection,
    study: Study,
    summary: Summary,
    response: Response,
    recent: Sequence[Round] = (),
) -> list[Advice]:
    found = [*_unseen_shifts(summary.figures, recent), *_left_out(summary.figures)]
    found += [
        *_left_without_looks(connection, study),
        *_added_late(study),
        *_missed(response, study.has.areas),
        *_often_skipped(study, recent),
        *_unknown_rounds(study),
    ]
    if study.has.one_look_each and (shared := shared_times.warning(connection, study)):
        found.append(Advice(shared))
    if summary.target_met:
        found += [*_one_day(connection, study), *_unseen_hours(study)]
    return found


def _left_without_looks(connection: Connection, study: Study) -> list[Advice]:
    if study.status == "completed" or not study.subjects:
        return []
    texts = crews.about_shifts(study)
    if study.has.observers:
        texts += crews.about_observers(study, devices.joined(connection, study))
    return [Advice(text, names_subject=True) for text in texts]


def _unseen_shifts(figures: Figures, recent: Sequence[Round]) -> Iterator[Advice]:
    if not figures.n or not (unseen := figures.unseen_shifts):
        return
    # On the first page, a shift whose turn has not come is no cause for a warning.
    if figures.n < PAGE_SIZE and not any(one.shift in unseen for one in recent):
        return
    text = ngettext(
        "The shift %(shifts)s has not been observed yet, so the target cannot be met. "
        "Observe its rounds, or take it out of the schedule if the study is not about "
        "it.",
        "The shifts %(shifts)s have not been observed yet, so the target cannot be met. "
        "Observe their rounds, or take them out of the schedule if the study is not "
        "about them.",
        len(unseen),
        shifts=", ".join(unseen),
    )
    yield Advice(text, "schedule")


def _left_out(figures: Figures) -> Iterator[Advice]:
    if figures.goal.verdict_on != "typical":
        return
    week = figures.week
    if week.outside:
        sentences = (
            ngettext(
                "A typical week leaves out %(count)s round outside working time.",
                "A typical week leaves out %(count)s rounds outside working time.",
                week.outside_rounds,
            ),
            ngettext(
                "That is %(count)s observation.", "That is %(count)s observations.", week.outside
            ),
            _("If work was done then, add that time to the shifts."),
        )
        yield Advice(" ".join(sentences), "schedule")
    if week.unplaced:
        yield Advice(
            ngettext(
                "A typical week leaves out %(count)s observation with no known day or shift. "
                "Enter observations with their dates and times if you can.",
                "A typical week leaves out %(count)s observations with no known day or shift. "
                "Enter observations with their dates and times if you can.",
                week.unplaced,
            )
        )


def _added_late(study: Study) -> Iterator[Advice]:
    """Up to a twentieth of the study is too little to matter."""
    late = [one for one in study.reported_activities if one.added_at_n > study.totals.n / 20]
    if not late or not study.totals.n:
        return
    names = ", ".join(_("“%(name)s”", name=one.name) for one in late[:_MOST_NAMES])
    first = min(one.added_at_n for one in late)
    if len(late) > _MOST_NAMES:
        problem = ngettext(
            "%(names)s and others could not be chosen in the first %(count)s observation, "
            "so the share shown is too low.",
            "%(names)s and others could not be chosen in the first %(count)s observations, "
            "so the share shown is too low.",
            first,
            names=names,
        )
    else:
        problem = ngettext(
            "%(names)s could not be chosen in the first %(count)s observation, so the share "
            "shown is too low.",
            "%(names)s could not be chosen in the first %(count)s observations, so the "
            "share shown is too low.",
            first,
            names=names,
        )
    remedy = _("Correct the earlier observations, or filter by day.")
    yield Advice(f"{problem} {remedy}")


def _missed(response: Response, of_areas: bool) -> Iterator[Advice]:
    if response.total < _MIN_ROUNDS or (response.rate or 0) >= LOW_RESPONSE:
        return
    total = words.number(response.total)
    if response.partly and of_areas:
        text = _(
            "Visits made in the last %(rounds)s rounds: only %(seen)s of %(expected)s. If busy "
            "times or areas are the ones missed, the results are biased. Find out why, or plan "
            "fewer rounds.",
            seen=words.number(response.seen),
            expected=words.number(response.expected),
            rounds=total,
        )
    elif response.partly:
        text = ngettext(
            "Only %(count)s of the %(expected)s looks in the last %(rounds)s rounds was "
            "made. If busy times or subjects are the ones missed, the shares are biased. "
            "Find out why, or plan fewer rounds.",
            "Only %(count)s of the %(expected)s looks in the last %(rounds)s rounds were "
            "made. If busy times or subjects are the ones missed, the shares are biased. "
            "Find out why, or plan fewer rounds.",
            response.seen,
            expected=words.number(response.expected),
            rounds=total,
        )
    else:
        text = ngettext(
            "%(count)s of the last %(rounds)s rounds was missed. If busy times are the ones "
            "missed, the shares are biased. Find out why, or plan fewer rounds.",
            "%(count)s of the last %(rounds)s rounds were missed. If busy times are the "
            "ones missed, the shares are biased. Find out why, or plan fewer rounds.",
            response.missed,
            rounds=total,
        )
    yield Advice(text, "trust")


def _often_skipped(study: Study, recent: Sequence[Round]) -> Iterator[Advice]:
    often = [gap for gap in skips.gaps(study, recent) if gap.often and not gap.subject.retired]
    if not often:
        return
    worst = often[0]
    if len(often) == 1:
        text = ngettext(
            "“%(subject)s” was not seen in %(times)s of the last %(count)s walked round, so "
            "the shares say too little about them. Find out why.",
            "“%(subject)s” was not seen in %(times)s of the last %(count)s walked rounds, "
            "so the shares say too little about them. Find out why.",
            worst.rounds,
            subject=worst.subject.name,
            times=words.number(worst.times),
        )
    elif study.has.areas:
        text = _(
            "Several areas are often not visited, “%(area)s” most of all, so the shares say too "
            "little about them. Find out why.",
            area=worst.subject.name,
        )
    else:
        text = ngettext(
            "%(count)s subject is often not seen, “%(subject)s” most of all, so the shares "
            "say too little about them. Find out why.",
            "%(count)s subjects are often not seen, “%(subject)s” most of all, so the "
            "shares say too little about them. Find out why.",
            len(often),
            subject=worst.subject.name,
        )
    yield Advice(text, "trust", names_subject=True)


def _unknown_rounds(study: Study) -> Iterator[Advice]:
    totals = study.totals
    if study.has.areas and totals.without_visit:
        yield Advice(
            _(
                "Observations with no round are taken as independent. If people act together, "
                "the limits are too narrow. Enter them round by round if you can."
            )
        )
    elif study.has.moments:
        return
    elif totals.tallied and len(study.subjects) > 1 and totals.rounds >= totals.tallied:
        yield Advice(
            ngettext(
                "%(count)s observation came as a total, and is taken as independent. If "
                "subjects act together, the limits are too narrow. Enter them round by round if "
                "you can.",
                "%(count)s observations came as totals, and are taken as independent. If "
                "subjects act together, the limits are too narrow. Enter them round by round if "
                "you can.",
                totals.tallied,
            )
        )


def _one_day(connection: Connection, study: Study) -> Iterator[Advice]:
    first, last = connection.execute(_FIRST_AND_LAST, {"study": study.id}).one()
    if first is None or first < UNDATED_KEY // 2:
        return
    days = {clock.from_micros(end).astimezone(study.zone).date() for end in (first, last)}
    # A night shift touches two dates.
    if len(days) == 1 or clock.from_micros(last) - clock.from_micros(first) < _LONGEST_SHIFT:
        yield Advice(
            _(
                "All observations are from one day, so the limits hold for that day only. "
                "Observe on other days before you decide anything."
            ),
            "schedule",
        )


def _unseen_hours(study: Study) -> Iterator[Advice]:
    if study.schedule is None or not +study.totals.hours:
        return
    worked = sorted(working_hours_of_day(study.working_days.in_force(study.today).shifts))
    seen = study.totals.hours + study.totals.heads.empty_by_hour
    if unseen := [f"{hour:02}:00" for hour in worked if not seen[hour]]:
        yield Advice(
            ngettext(
                "Nothing was observed in the hour from %(hours)s. Go on until every working "
                "hour has been seen.",
                "Nothing was observed in the hours from %(hours)s. Go on until every working "
                "hour has been seen.",
                len(unseen),
                hours=", ".join(unseen),
            ),
            "schedule",
        )
