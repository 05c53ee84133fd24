"""The tables. A change here needs a new migration."""

from datetime import datetime
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Date,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    false,
    text,
    true,
)

from app.clock import from_micros, to_micros


class Instant(TypeDecorator[datetime]):
    """Integers sort and round-trip alike on every database, whatever its time zone."""

    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> int | None:
        return None if value is None else to_micros(value)

    def process_result_value(self, value: int | None, dialect: Dialect) -> datetime | None:
        return None if value is None else from_micros(value)


metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)
Document = JSON(none_as_null=True)


def _required(name: str, kind: Any, default: Any = None) -> Column[Any]:
    return Column(name, kind, nullable=False, default=default)


def _study_id(*, index: bool = True, primary_key: bool = False) -> Column[Any]:
    return Column(
        "study_id",
        ForeignKey("studies.id", ondelete="CASCADE"),
        nullable=False,
        index=index,
        primary_key=primary_key,
    )


def _numbered(name: str, *columns: Any) -> Table:
    # An id is never used twice: a tablet may still hold taps that name a deleted row.
    identity = Column("id", Integer, primary_key=True)
    return Table(name, metadata, identity, *columns, sqlite_autoincrement=True)


users = _numbered(
    "users",
    Column("username", Text, nullable=False, unique=True),
    _required("password_hash", Text),
    _required("is_admin", Boolean),
    _required("disabled", Boolean, False),
    _required("created_at", Instant),
)

studies = _numbered(
    "studies",
    Column("owner_id", ForeignKey("users.id")),
    _required("title", Text),
    _required("purpose", Text),
    _required("timezone", Text),
    _required("confidence", Double),
    _required("half_width", Double),
    Column("strict_confidence", Double),
    _required("minimum_n", Integer, 0),
    _required("status", Text, "collecting"),
    _required("simulated", Boolean, False),
    _required("pilot", Boolean, False),
    Column("pilot_ended_at", Instant),
    _required("anonymous", Boolean, False),
    Column("blinding_key", Text),
    _required("window_minutes", Integer, 5),
    _required("warning_seconds", Integer, 0),
    Column("hourly_rate", Double),
    Column("plan", Document),
    Column("staged_plan", Document),
    Column("standard_time", Document),
    _required("created_at", Instant),
    _required("revision", BigInteger, 0),
    _required("setup_revision", BigInteger, 0),
    _required("history_revision", BigInteger, 0),
    _required("totals", Document),
    Column("verdict_on", Text, nullable=False, server_default="adjusted"),
    Column("currency", Text),
    Column("follow_up", Document),
    Column("calendar_offered", Boolean, nullable=False, server_default=true()),
    # While an import is making it, and while it is being deleted.
    Column("hidden", Boolean, nullable=False, server_default=false()),
    # The rounds and lone observations changed during a long recount: see `studies/recounting.py`.
    Column("touched", Document),
    Column("kind", Text, nullable=False, server_default="observe"),
    Column("self_report", Document),
    # The shifts that have an answered moment, where the answers themselves keep no shift.
    Column("answered_shifts", Document),
    # How many unsealed answers said "I was not at work": see `anonymity/answer_batches.py`.
    Column("absences", Integer, nullable=False, server_default="0"),
    # Moments up to this one had closed when the time to answer was last changed.
    Column("closed_until", Instant),
    # Earlier working times and time zones: see `scheduling/history.py`.
    Column("earlier", Document),
    Column("subjects_are", Text, nullable=False, server_default="people"),
    Column("weekly_hours", Double),
    Column("weeks_a_year", Double, nullable=False, server_default="48"),
    Column("full_time_hours", Double, nullable=False, server_default="40"),
    Column("report", Document),
    Column("series", Text),
    Column("site", Text),
    Column("ends_on", Date),
    Column("period_ended", Boolean, nullable=False, server_default=false()),
)

# In base64, since a backup is JSON.
logos = Table(
    "logos",
    metadata,
    _study_id(index=False, primary_key=True),
    _required("png", Text),
    _required("width", Integer),
    _required("height", Integer),
)

# See `studies/steps.py`. `disturbed` is set when a round with imported observations changes.
jobs = Table(
    "jobs",
    metadata,
    _study_id(index=False, primary_key=True),
    _required("kind", Text),
    _required("state", Document),
    Column("import_id", Integer),
    _required("holder", Text),
    _required("held_until", Instant),
    _required("disturbed", Boolean, False),
)

# `day` is an ISO date, or the name that a file gave the day. `counts` are by shift.
day_counts = Table(
    "day_counts",
    metadata,
    _study_id(index=False, primary_key=True),
    Column("day", Text, primary_key=True),
    _required("counts", Document),
)

activities = _numbered(
    "activities",
    _study_id(),
    _required("name", Text),
    _required("group", Text, ""),
    _required("definition", Text, ""),
    _required("colour", Text),
    _required("retired", Boolean, False),
    _required("rated", Boolean, False),
    _required("target_kind", Text, "study"),
    Column("target", Double),
    _required("added_at_n", BigInteger, 0),
    Column("counts_as", Text),
    # In a copied study, the first activity in the line of copies. That one may have been deleted.
    Column("origin_id", Integer),
    # Rows without a position come last, in the order in which they were added.
    Column("position", Integer),
    Column("merged_into", Integer),
    Column("import_id", Integer),
)

subjects = _numbered(
    "subjects",
    _study_id(),
    _required("name", Text),
    _required("retired", Boolean, False),
    Column("import_id", Integer),
    # When it was in the study: see `model.Subject`.
    Column("spells", Document),
    # To the questions that belong to the subject, as `observations.answers`.
    Column("answers", Text),
    Column("capacity", Integer),
    Column("email", Text),
    # The shifts that it works: see `studies/shifts/own_shifts.py`.
    Column("shift_history", Document),
    Column("position", Integer),
    Column("merged_into", Integer),
    # Undoing the merge then brings it back.
    Column("retired_by_merge", Boolean),
    # The person chose "Stop asking me".
    Column("withdrew", Boolean),
)

questions = _numbered(
    "questions",
    _study_id(),
    _required("name", Text),
    _required("retired", Boolean, False),
    Column("import_id", Integer),
    _required("any_of", Boolean, False),
    _required("required", Boolean, False),
    _required("asked", Text, "each_time"),
    Column("only_if", Document),
)

choices = _numbered(
    "choices",
    _study_id(),
    _required("name", Text),
    _required("retired", Boolean, False),
    Column("import_id", Integer),
    _required("question_id", Integer),
    Column("hourly_rate", Double),
)

# Scheduled rounds only. Any other round is just an id that its observations share.
rounds = Table(
    "rounds",
    metadata,
    Column("id", Text, primary_key=True),
    _study_id(index=False, primary_key=True),
    _required("due_at", Instant),
    _required("shift", Text),
    Column("sample", Integer),
    _required("cancelled", Boolean, False),
    Column("missed_reason", Text),
    # In a self-report study a round is one person's moment: see `model.MomentOutcome`.
    Column("subject_id", Integer),
    Column("original_subject_id", Integer),
    Column("outcome", Text),
    # An anonymous study keeps an answer's delay here, in seconds rounded up to whole minutes.
    Column("delay", Integer),
    Index("ix_rounds_due", "study_id", "due_at"),
    Index(
        "ix_rounds_subject",
        "subject_id",
        "due_at",
        sqlite_where=text("subject_id IS NOT NULL"),
        postgresql_where=text("subject_id IS NOT NULL"),
    ),
)


# What became of a moment's mail and its reminders: see `mail/queue.py`.
mails = Table(
    "mails",
    metadata,
    _study_id(index=False, primary_key=True),
    Column("round_id", Text, primary_key=True),
    _required("address", Text),
    Column("step", Integer),
    _required("confirmed", Boolean, False),
    Column("holder", Text),
    Column("not_before", Instant),
    _required("failures", Integer, 0),
    _required("refused", Boolean, False),
    Column("cause", Text),
    Column("detail", Text),
)

# It has a row from a restore until an administrator lets the copy send mail.
mail_holds = Table(
    "mail_holds", metadata, Column("since", Instant, primary_key=True, autoincrement=False)
)


# How many of a scheduled round's looks are in a sheet of paper totals.
covered_rounds = Table(
    "covered_rounds",
    metadata,
    Column("round_id", Text, primary_key=True),
    _study_id(primary_key=True),
    Column("import_id", Integer, primary_key=True, autoincrement=False),
    _required("looks", Integer),
)

# Blank forms as they were printed: see `observations/paper_forms/printings.py`.
printings = _numbered(
    "printings",
    _study_id(),
    _required("first_day", Text),
    _required("made_at", Instant),
    _required("legend", Document),
    _required("lines", Document),
)

# See `observations/self_report/links.py`.
moment_links = Table(
    "moment_links",
    metadata,
    Column("digest", Text, primary_key=True),
    _study_id(),
    _required("round_id", Text),
)

private_links = Table(
    "private_links",
    metadata,
    Column(
        "subject_id",
        ForeignKey("subjects.id", ondelete="CASCADE"),
        primary_key=True,
        autoincrement=False,
    ),
    _study_id(),
    Column("digest", Text, nullable=False, unique=True),
    _required("made_at", Instant),
)


events = _numbered(
    "events",
    _study_id(),
    _required("made_at", Instant),
    _required("made_by", Text),
    _required("text", Text),
    Column("kind", Text),
    Column("facts", Document),
)

imports = _numbered(
    "imports",
    _study_id(),
    _required("name", Text),
    Column("digest", Text),
    _required("n", BigInteger),
    _required("made_at", Instant),
    _required("made_by", Text),
    Column("undone_at", Instant),
    # Which sheet of paper it is: see `observations/paper_forms/repeats.py`.
    Column("sheet_marks", Document),
    # The id that each of a file's names had, which outlasts a renaming.
    Column("names", Document),
    # The time zones in which its times were read, if the study's have changed since.
    Column("read_in", Document),
)

uploads = _numbered(
    "uploads",
    Column("user_id", ForeignKey("users.id"), nullable=False),
    _required("name", Text),
    _required("content", LargeBinary),
    _required("made_at", Instant),
    Column("parts", Integer, nullable=False, server_default="0"),
    Column("retry_query", Text),
)

# What follows an upload's `content`. With no foreign key, they can be deleted one by one.
upload_parts = Table(
    "upload_parts",
    metadata,
    Column("upload_id", Integer, primary_key=True, autoincrement=False),
    Column("number", Integer, primary_key=True, autoincrement=False),
    _required("content", LargeBinary),
)

credentials = _numbered(
    "credentials",
    _required("kind", Text),
    Column("digest", Text, nullable=False, unique=True),
    _required("label", Text),
    Column("user_id", ForeignKey("users.id")),
    Column("study_id", ForeignKey("studies.id", ondelete="CASCADE"), index=True),
    _required("created_at", Instant),
    Column("expires_at", Instant),
    Column("revoked_at", Instant),
    # The account that made a link, or whose link let a device in.
    Column("made_by", Integer),
    # See `access/credential_review.py`.
    Column("doubt", Text),
    Column("doubt_about", Integer),
    # From when, and until when, a device's observer was out of the study: see `access/removals.py`.
    Column("removed_at", Instant),
    Column("readmitted_at", Instant),
)

devices = Table(
    "devices",
    metadata,
    Column("id", ForeignKey("credentials.id", ondelete="CASCADE"), primary_key=True),
    Column("subject_ids", Document),
    Column("shifts", Document),
    Column("last_contact_at", Instant),
    _required("waiting", Integer, 0),
    _required("refused", Integer, 0),
    # What this device was before it was revoked and joined again.
    Column("earlier_ids", Document),
    # The rounds to come that its calendar files have held: each id's time, in microseconds.
    Column("calendar", Document),
)

# The accounts that may view a study, and not change it.
viewers = Table(
    "viewers",
    metadata,
    _study_id(index=False, primary_key=True),
    Column("user_id", ForeignKey("users.id"), primary_key=True, autoincrement=False),
)

sign_in_attempts = _numbered(
    "sign_in_attempts",
    _required("account", Text),
    _required("address", Text),
    Column("made_at", Instant, nullable=False, index=True),
)
