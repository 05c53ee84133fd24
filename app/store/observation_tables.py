"""The tables of what was observed. pyproject.toml names who may import them."""

from sqlalchemy import BigInteger, Boolean, Column, Date, Index, Integer, Table, Text, select, text

from app.store.tables import Document, Instant, _numbered, _required, _study_id, jobs, metadata

# Activities and subjects have no foreign key here: each would cost an index on the largest
# table. They are checked, and deleted only when unused, under the study's lock.
observations = Table(
    "observations",
    metadata,
    Column("seq", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    _study_id(index=False),
    _required("id", Text),
    _required("activity_id", Integer),
    Column("subject_id", Integer),
    Column("round_id", Text),
    Column("look", Text),
    Column("observed_at", Instant),
    Column("observed_on", Date),
    _required("sort_key", BigInteger),
    _required("received_at", Instant),
    _required("status", Text),
    _required("source", Text),
    _required("count", Integer, 1),
    _required("late", Boolean, False),
    Column("observer", Text),
    Column("device_id", Integer),
    Column("note", Text),
    Column("rating", Integer),
    Column("fingerprint", Text),
    Column("import_id", Integer),
    Column("day_name", Text),
    # For totals whose rounds all lie in one shift: when the first of them was due.
    Column("shift_at", Instant),
    # See `studies/questions/model.py`.
    Column("answers", Text),
    # For a self-report: the seconds from its moment to its first answer.
    Column("delay", Integer),
    # What was recorded, where that has been merged into another: see `observations/merging.py`.
    Column("original_activity_id", Integer),
    Column("original_subject_id", Integer),
    # For an imported look that has a time of day but no date.
    Column("minute_of_day", Integer),
    # Only the second index starts with the study, so no planner scans a study through another.
    Index("ix_observations_id", "id", "study_id", unique=True),
    Index("ix_observations_order", "study_id", "status", "sort_key", "seq"),
    Index(
        "ix_observations_round",
        "round_id",
        "study_id",
        sqlite_where=text("round_id IS NOT NULL"),
        postgresql_where=text("round_id IS NOT NULL"),
    ),
    Index(
        "ix_observations_import",
        "import_id",
        "seq",
        sqlite_where=text("import_id IS NOT NULL"),
        postgresql_where=text("import_id IS NOT NULL"),
    ),
)
# Every reader of observations asks for this: an import is hidden until it is whole, and from
# the moment that it is undone.
_HIDDEN = select(jobs.c.import_id).where(jobs.c.import_id.is_not(None))
SHOWN = observations.c.import_id.is_(None) | observations.c.import_id.not_in(_HIDDEN)
# `skipped` is a skip's reason, which may be empty. It is null for an area that was found empty.
visits = Table(
    "visits",
    metadata,
    Column("id", Text, primary_key=True),
    _study_id(index=False, primary_key=True),
    _required("round_id", Text),
    Column("subject_id", Integer),
    _required("look", Text),
    _required("observed_at", Instant),
    Column("skipped", Text),
    _required("status", Text),
    _required("source", Text),
    Column("observer", Text),
    Column("device_id", Integer),
    _required("fingerprint", Text),
    Column("import_id", Integer),
    Column("original_subject_id", Integer),
    Index("ix_visits_round", "round_id", "study_id"),
    Index("ix_visits_status", "study_id", "status", "observed_at"),
)
SHOWN_VISITS = visits.c.import_id.is_(None) | visits.c.import_id.not_in(_HIDDEN)
# The subjects that tablets have passed in an anonymous study's unfinished round.
walked = Table(
    "walked",
    metadata,
    _study_id(index=False, primary_key=True),
    Column("round_id", Text, primary_key=True),
    _required("subject_ids", Document),
    _required("forget_on", Date),
)
# Anonymous self-reports that are not counted yet: see `self_report/sealed.py`.
sealed_answers = Table(
    "sealed_answers",
    metadata,
    _study_id(index=False, primary_key=True),
    Column("key", Text, primary_key=True),
    _required("batch", Integer),
    _required("activity_id", Integer),
    Column("answers", Text),
)
# `people` counts who answered while the batch was open, and `latest` is the last of its moments.
sealed_batches = Table(
    "sealed_batches",
    metadata,
    _study_id(index=False, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    _required("people", Document),
    _required("latest", Instant),
)
corrections = _numbered(
    "corrections",
    _study_id(index=False),
    _required("observation_id", Text),
    _required("kind", Text),
    _required("made_at", Instant),
    _required("made_by", Text),
    _required("reason", Text),
    _required("before", Document),
    _required("after", Document),
    Index("ix_corrections_observation", "study_id", "observation_id"),
)
