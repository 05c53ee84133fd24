"""All that a dashboard shows. Its cost does not grow with the study."""

from dataclasses import dataclass
from zlib import crc32

from sqlalchemy import Connection

from app import clock
from app.access import removals
from app.observations import corrections, rounds
from app.results import categories, field, staged_plan
from app.results.class_split import Split, split_of
from app.results.estimates import Figures, goal_of, group_figures_of
from app.results.forecast import RECENT_ROUNDS, Forecast, forecast
from app.results.period.course import Course, course_of
from app.results.progress import Summary, summarise
from app.results.runs import wording
from app.results.sentences import advice, headline
from app.studies import colours
from app.studies.model import Study


@dataclass(frozen=True)
class Overview:
    """`cautious_verdict` is set where the cautious limits would overturn the adjusted verdict."""

    summary: Summary
    sentences: list[str]
    worth: str
    forecast: Forecast
    advice: list[advice.Advice]
    held: int
    staged: staged_plan.Standing | None
    groups: Figures | None = None
    cautious_verdict: bool | None = None
    held_after_removal: bool = False
    split: Split | None = None
    groups_are_classes: bool = False
    course: Course | None = None


def overview(
    connection: Connection, study: Study, latest: list[rounds.Round] | None = None
) -> Overview:
    """`latest` is from `latest_rounds`, for a caller that has read them."""
    study = colours.shaded(study)
    summary = summarise(connection, study, every_rule=study.verdict_on == "adjusted")
    recent = rounds.over(latest_rounds(connection, study) if latest is None else latest)
    ahead = _forecast(connection, study, summary, recent)
    held = corrections.held_count(connection, study)
    return Overview(
        summary,
        _sentences(study, summary, ahead),
        headline.worth(summary.figures),
        ahead,
        advice.about_results(connection, study, summary, rounds.response(recent), recent),
        held,
        staged_plan.standing(connection, study),
        group_figures_of(study, with_needs=False),
        _cautious_verdict(study, summary),
        held_after_removal=bool(held and removals.absences_by_name(connection, study.id)),
        split=split_of(summary),
        groups_are_classes=_groups_are_classes(study),
        course=course_of(connection, study, summary, recent),
    )


def first_sentence(connection: Connection, study: Study, summary: Summary) -> str:
    """Progress and the finish date, as the dashboard gives them."""
    running = study.status == "collecting" and not summary.target_met
    recent = rounds.over(latest_rounds(connection, study)) if running else []
    ahead = _forecast(connection, study, summary, recent)
    return _sentences(study, summary, ahead)[0]


def _sentences(study: Study, summary: Summary, ahead: Forecast) -> list[str]:
    if study.has.runs:
        return [wording.standing(study), wording.sureness(study)]
    return headline.sentences(summary, finish=headline.finish_date(ahead, study.today))


def version(connection: Connection, study: Study, signs: field.Signs | None = None) -> str:
    """Changes whenever the overview or the field may have.

    That is with a write, a round that opens or closes, the date, a working day that ends, and a
    tablet that joins, goes quiet or comes back. It does not give away the next round's time.
    """
    signs = signs or field.signs_of(connection, study)
    edges = signs.last_closed, signs.last_opened
    closed, opened = (clock.to_micros(edge) if edge else 0 for edge in edges)
    # A round that is walked late is over once its taps stop.
    tap = signs.last_tap if study.plan else None
    walking = int(bool(tap and clock.now() <= tap + study.window))
    unfinished = goal_of(study).working_week.unfinished
    tablets = crc32(repr((signs.tablets, signs.quiet)).encode())
    return f"{study.revision:012}-{closed}-{opened}-{walking}-{study.today}-{unfinished}-{tablets}"


def latest_rounds(connection: Connection, study: Study) -> list[rounds.Round]:
    walked = study.plan and study.has.rounds
    return rounds.latest(connection, study, RECENT_ROUNDS) if walked else []


def _forecast(
    connection: Connection, study: Study, summary: Summary, recent: list[rounds.Round]
) -> Forecast:
    to_go = summary.observations_to_go
    return forecast(
        connection, study, to_go, recent, summary.figures, summary.response, summary.days_to_go
    )


def _groups_are_classes(study: Study) -> bool:
    by_class = {one.members for one in categories.of_classes(study)}
    return bool(by_class) and by_class == {one.members for one in categories.of_groups(study)}


def _cautious_verdict(study: Study, summary: Summary) -> bool | None:
    if study.verdict_on != "adjusted" or summary.judged is None or summary.days_to_go:
        return None
    met = summary.judged.under("cautious").precise
    return None if met == summary.target_met else met
