"""What a file would bring, or the question that must be answered first."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

from pydantic import BaseModel, Field
from sqlalchemy import Connection

from app.errors import SnapreadError
from app.exchange import count_sentence, earlier_imports, known_rows, preview_rows
from app.exchange.earlier_imports import Comparison
from app.exchange.question_columns import Proposal, proposals
from app.files import own_exports
from app.files.answers.columns import Asked, Given, Known, narrowed
from app.files.candidates.head_counts import looks_like_a_count
from app.files.candidates.mapping_draft import Unclear
from app.files.candidates.self_reports import looks_like_self_reports
from app.files.column_profiles import profile
from app.files.mapping import Mapping, Question
from app.files.observations import Reading, read_observations
from app.files.own_workbook import Settings, settings_of
from app.files.resolver import suggest
from app.files.row_roles import RowQuestion
from app.files.tables.combined_sheets import TOGETHER, WITH_THE_REST
from app.files.tables.fill_down import BlankDates
from app.files.tables.table import Table, open_source, read_table
from app.files.totals import roles_of
from app.language import _
from app.results import shared_times
from app.results.anonymity.export_rows import FIXED
from app.studies.model import Study


class Opening(BaseModel):
    """How to find the table in a file. None is "work it out"."""

    sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = Field(None, ge=0, le=1000)
    blank_dates: BlankDates | None = None

    def table(self, content: bytes) -> Table:
        return read_table(content, **self.model_dump())


class Obstacle(NamedTuple):
    """With `choices`, it is a question about `field`. `rows` could be totals or data."""

    message: str
    field: str | None
    choices: list[tuple[str, str]]
    rows: Sequence[int] = ()


class Found(NamedTuple):
    n: int
    activities: list[tuple[str, str | None, int]]
    subjects: list[str]
    rounds: int
    tallied: int
    days: tuple[date, date] | None
    notices: list[str]
    warning: str = ""
    named_days: int = 0
    questions: Sequence[Asked] = ()
    visits: int = 0
    empty_visits: int = 0
    sentence: str = ""
    total_columns: Sequence[str] = ()


@dataclass
class Preview:
    """`first_id` is given for one of Snapread's own exports.

    `keyed` has each row's id, activity and count, if some have an id, and `answers`
    has their answers in the same order. An empty visit has a count of 0. Like `reading`, they
    stay in the worker. `settings` are those of the study whose workbook this is.
    """

    mapping: Mapping
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    row_count: int = 0
    first_id: str | None = None
    found: Found | None = None
    obstacle: Obstacle | None = None
    keyed: list[tuple[str | None, str, int]] = field(default_factory=list)
    is_summary: bool = False
    answers: list[Given] = field(default_factory=list)
    like_a_count: bool = False
    english: list[str] = field(default_factory=list)
    shown_rows: list[preview_rows.ShownRow] = field(default_factory=list)
    header_row: int = 0
    together: list[str] = field(default_factory=list)
    like_self_reports: bool = False
    reading: Reading | None = None
    proposals: list[Proposal] = field(default_factory=list)
    settings: Settings | None = None

    @property
    def sheet_choices(self) -> dict[str, str]:
        choices = {TOGETHER: _("All like sheets together (*)")} if self.together else {}
        if self.sheet == WITH_THE_REST:
            choices = {TOGETHER: _("Only the days' sheets"), self.sheet: _("All of these sheets")}
        return choices | {name: name for name in self.sheets}

    @property
    def further_columns(self) -> list[str]:
        """Those that are questions, or could be."""
        used = {value for name, value in self.mapping if name.endswith("_column")}
        used.update(self.mapping.tally_columns or ())
        if self.first_id is not None:
            fixed = {
                *FIXED,
                own_exports.KIND_COLUMN,
                own_exports.DELAY_COLUMN,
                own_exports.CLASS_COLUMN,
            }
            used.update(
                one for one, name in zip(self.columns, self.english, strict=True) if name in fixed
            )
        asked = self.mapping.answer_columns
        return [one for one in self.columns if one in asked or one not in used]


class Overlap(NamedTuple):
    """With the study that the file is to go into. The names are those of the new rows."""

    known: int
    new: int
    activities: list[str]
    repeat: str = ""
    questions: Sequence[Asked] = ()
    empty_visits: int = 0
    earlier: Comparison | None = None

    @property
    def nothing_new(self) -> bool:
        return bool(self.known) and not (self.new or self.empty_visits)


def preview(
    content: bytes,
    opening: Opening,
    mapping: Mapping,
    zone: ZoneInfo,
    known: Sequence[Known] = (),
    names: Sequence[str] = (),
) -> Preview:
    shown, table = Preview(mapping), None
    try:
        table = opening.table(content)
        shown.sheets, shown.sheet = list(table.sheets), table.sheet
        shown.together = table.together
        shown.columns, shown.rows = list(table.columns), table.preview(5)
        shown.row_count, shown.header_row = table.row_count, table.header_row
        shown.english, columns = table.english, profile(table)
        shown.like_a_count = looks_like_a_count(columns)
        shown.like_self_reports = looks_like_self_reports(columns)
        if own_exports.is_observations(table) and shown.rows:
            shown.first_id = shown.rows[0][table.find("id") or 0]
        try:
            reading = read_observations(table, mapping, zone, known, names)
        except SnapreadError:
            shown.mapping = suggest(table, mapping, known)
            raise
    except SnapreadError as error:
        choices = error.choices if isinstance(error, Question) else []
        unclear = error.rows if isinstance(error, RowQuestion) else ()
        # The page offers the layouts as buttons. Their names in the message are for a command.
        message = error.reason if isinstance(error, Unclear) else error.message
        shown.obstacle = Obstacle(message, error.field, choices, unclear)
        asked = set(preview_rows.rows_in_question(error, table))
        if table:
            shown.shown_rows = preview_rows.of_table(table, roles_of(table, shown.mapping), asked)
        else:
            _show_without_a_table(shown, content, opening, asked)
    else:
        shown.shown_rows = preview_rows.of_table(table, reading.row_roles, ())
        shown.mapping, shown.found = reading.mapping, _found(reading, zone)
        shown.is_summary, shown.reading = reading.is_summary, reading
        shown.proposals = proposals(columns, reading, known)
        shown.settings = settings_of(content) if reading.is_export else None
        if any(row.key for row in reading.rows):
            names = [name for name, _other in reading.activities]
            shown.keyed = [(row.key, names[row.activity], row.count) for row in reading.rows]
            shown.keyed += [(row.key, "", 0) for row in reading.empty_visits]
            shown.answers = [row.answers for row in reading.rows]
    return shown


def _show_without_a_table(
    shown: Preview, content: bytes, opening: Opening, asked: set[int]
) -> None:
    with suppress(SnapreadError):
        source = open_source(content, opening.sheet, opening.encoding)
        shown.sheets = list(getattr(source, "names", ()))
        shown.shown_rows = preview_rows.of_source(source, asked)


def overlap(connection: Connection, study: Study, shown: Preview) -> Overlap:
    counts = (
        [(name, count) for name, _group, count in shown.found.activities] if shown.found else []
    )
    n, names = sum(count for _name, count in counts), [name for name, _other in counts]
    asked, empty = (shown.found.questions, shown.found.empty_visits) if shown.found else ((), 0)
    if shown.is_summary and known_rows.is_own_summary(study, counts):
        return Overlap(0, n, names, _(known_rows.OWN_SUMMARY))
    here = known_rows.among(connection, study, (key for key, *_rest in shown.keyed if key))
    if not here:
        if not shown.reading:
            return Overlap(0, n, names, "", asked, empty)
        reading = earlier_imports.with_present_names(connection, study, shown.reading)
        earlier = earlier_imports.compare(connection, study, reading).summary
        names = [name for name, _group in reading.activities]
        return Overlap(0, n, names, "", asked, empty, earlier if earlier.imports else None)
    known = sum(count for key, _name, count in shown.keyed if key in here)
    used = {name for key, name, _other in shown.keyed if key not in here}
    empty = sum(not count for key, _name, count in shown.keyed if key not in here)
    rows = zip(shown.keyed, shown.answers, strict=False)
    asked = narrowed(asked, (given for (key, *_rest), given in rows if key not in here))
    return Overlap(known, n - known, [name for name in names if name in used], "", asked, empty)


def _found(reading: Reading, zone: ZoneInfo) -> Found:
    counts: Counter[int] = Counter()
    for row in reading.rows:
        counts[row.activity] += row.count
    rows = reading.rows + reading.empty_visits
    counted = rows if reading.mapping.has.empty_visits else ()
    visits = {(row.round_key, row.subject) for row in counted if row.round_key}
    instants = [row.observed_at for row in rows if row.observed_at]
    days = {row.day for row in rows if row.day}
    days |= {end(instants).astimezone(zone).date() for end in (min, max) if instants}
    return Found(
        counts.total(),
        [(name, group, counts[at]) for at, (name, group) in enumerate(reading.activities)],
        reading.subjects,
        len({row.round_key for row in rows} - {None}),
        sum(row.count for row in reading.rows if row.tally),
        (min(days), max(days)) if days else None,
        [*count_sentence.lateness(reading), *reading.notices],
        shared_times.warning_for(reading.at_each_time, shared_times.IN_PREVIEW),
        len({row.day_name for row in reading.rows} - {None}),
        reading.questions,
        len(visits),
        len(reading.empty_visits),
        count_sentence.sentence(reading),
        reading.total_columns,
    )
