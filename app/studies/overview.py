"""All that a dashboard shows. Its cost does not grow with the study."""

from dataclasses import dataclass

from sqlalchemy import Connection

from app import clock, words
from app.studies import advice, corrections, headline, rounds, staging
from app.studies.forecast import RECENT_ROUNDS, Forecast, forecast
from app.studies.model import Study
from app.studies.summary import Summary, summarise


@dataclass(frozen=True)
class Overview:
    summary: Summary
    sentences: list[str]
    worth: str
    forecast: Forecast
    advice: list[advice.Advice]
    held: int
    staged: staging.Standing | None


def overview(connection: Connection, study: Study) -> Overview:
    summary = summarise(connection, study)
    recent = rounds.past(connection, study, RECENT_ROUNDS) if study.plan else []
    ahead = forecast(connection, study, summary.observations_to_go, recent)
    done_by = ""
    if ahead.finish and not ahead.extend_to:
        day = words.near_day(ahead.finish, study.today)
        done_by = day if day == "today" else f"by {day}"
    return Overview(
        summary,
        headline.sentences(summary, done_by),
        headline.worth(summary.figures),
        ahead,
        advice.about_results(connection, study, summary, rounds.response(recent)),
        corrections.held_count(connection, study),
        staging.standing(connection, study),
    )


def version(connection: Connection, study: Study) -> str:
    """Changes whenever the overview may have: with a write, a closing round, or the date."""
    closed = rounds.last_closed_at(connection, study.id, study.window) if study.plan else None
    return f"{study.revision:012}-{clock.to_micros(closed) if closed else 0}-{study.today}"
