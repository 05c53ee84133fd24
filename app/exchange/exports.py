"""A study as tables. Columns are a promise to other programs: add at the end, never rename."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from typing import Any, Literal, cast

from sqlalchemy import Connection

from app import clock, language
from app.exchange import figure_tables, optional_tables, self_report_tables
from app.files.writing.csv_writer import Style, write_csv
from app.observations import rounds
from app.results.anonymity import correction_list, export_rows, moment_list, visit_list
from app.store.database import Database
from app.studies.model import Study
from app.studies.storage import load

Name = Literal[
    "observations",
    "summary",
    "pages",
    "schedule",
    "corrections",
    "all-observations",
    "visits",
    "questions",
    "head-counts",
    "moments",
    "response",
]
Rows = Iterable[Sequence[Any]]

_SCHEDULE_COLUMNS = (
    *("round_id", "due_at", "shift", "sample", "outcome", "n", "missed_reason", "progress"),
    *("subjects_expected", "subjects_seen", "subjects_skipped", "in_totals"),
)


def _schedule(connection: Connection, study: Study) -> Rows:
    if study.has.moments and not moment_list.lists_moments(study):
        return
    now = clock.now()
    for one in rounds.outcomes(connection, study):
        if study.has.moments and one.due_at > now:
            return
        yield [
            *(one.id, one.due_at.astimezone(study.zone), one.shift, one.sample, one.state, one.n),
            *(one.missed_reason, one.progress, one.expected, one.seen, one.skipped, one.in_totals),
        ]


def _corrections(connection: Connection, study: Study) -> Rows:
    for one in correction_list.history(connection, study):
        yield one._replace(made_at=one.made_at.astimezone(study.zone))


def _everything(connection: Connection, study: Study) -> Rows:
    return export_rows.rows(connection, study, everything=True)


Layout = tuple[Sequence[str], Callable[[Connection, Study], Rows]]

TABLES: dict[Name, Layout] = {
    "summary": (figure_tables.SUMMARY_COLUMNS, figure_tables.summary_rows),
    "pages": (figure_tables.PAGE_COLUMNS, figure_tables.page_rows),
    "observations": (export_rows.FIXED, export_rows.rows),
    "all-observations": (export_rows.FIXED, _everything),
    "schedule": (_SCHEDULE_COLUMNS, _schedule),
    "corrections": (
        ("observation_id", "kind", "made_at", "made_by", "reason", "change"),
        _corrections,
    ),
    "visits": (visit_list.Listed._fields, visit_list.in_order),
}
ALL_TABLES: dict[Name, Layout] = TABLES | {
    "questions": (optional_tables.QUESTION_COLUMNS, optional_tables.questions),
    "head-counts": (optional_tables.HEAD_COLUMNS, optional_tables.head_counts),
    "moments": (moment_list.MOMENT_COLUMNS, moment_list.moments),
    "response": (self_report_tables.RESPONSE_COLUMNS, self_report_tables.response_figures),
}


# All that a viewer may download: no single observations, and no rounds that are yet to come.
FIGURES: tuple[Name, ...] = ("summary", "pages", "questions", "head-counts", "response")


def further_names(study: Study) -> list[Name]:
    """The tables beyond `TABLES` that this study has a use for."""
    used: dict[Name, object] = {
        "questions": study.questions,
        "head-counts": study.has.head_count,
        "moments": moment_list.lists_moments(study),
        "response": study.has.moments,
    }
    return [name for name, wanted in used.items() if wanted]


def offered(study: Study, names: Sequence[Name], figures_only: bool = False) -> list[Name]:
    """These and the further ones. A self-report study's moments take the place of its rounds."""
    unused = [] if study.has.rounds else ["schedule", "visits"]
    unused += [] if study.has.pages else ["pages"]
    used = [name for name in (*names, *further_names(study)) if name not in unused]
    return [name for name in used if name in FIGURES or not figures_only]


def header_of(study: Study, name: Name) -> list[str]:
    if name == "summary" and study.has.runs:
        return [*figure_tables.SUMMARY_COLUMNS, *figure_tables.RUN_COLUMNS]
    lists_them = name in ("observations", "all-observations")
    return [*ALL_TABLES[name][0], *(export_rows.further_columns(study) if lists_them else ())]


def csv_of(database: Database, study_id: int, name: Name, style: Style) -> Generator[bytes]:
    """Streamed from one snapshot, and in English whoever asks."""
    with database.read() as connection:
        with language.speaking(language.ENGLISH):
            study = load(connection, study_id)
            chunks = write_csv(
                header_of(study, name), ALL_TABLES[name][1](connection, study), style
            )
        # Each chunk may be made in another thread, so a language cannot be held across a yield.
        with closing(cast(Generator[bytes], chunks)):
            while chunk := language.call_in(language.ENGLISH, lambda: next(chunks, b"")):
                yield chunk
