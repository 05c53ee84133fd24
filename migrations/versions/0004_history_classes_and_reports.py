"""A study's history, its classes and its report."""

import random

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    _drop_cached_sums()
    _add_printed_sheets()
    _add_merges_and_order()
    _add_shifts_of_subjects()
    _tie_follow_ups_to_ids()
    _add_closed_moments()
    _unname_absences()
    _add_earlier_working_times()
    _add_viewers()
    _add_removals()
    _add_history_of_devices()
    _add_details_of_imports()
    _add_classes_and_hours()
    _add_reports()
    _mark_begun_imports()
    _add_series()
    _add_withdrawals()
    _add_fixed_period()


def _add_fixed_period() -> None:
    op.add_column("studies", sa.Column("ends_on", sa.Date()))
    op.add_column(
        "studies",
        sa.Column("period_ended", sa.Boolean(), nullable=False, server_default=sa.false()),
    )


def _add_withdrawals() -> None:
    op.add_column("subjects", sa.Column("withdrew", sa.Boolean()))


def _add_series() -> None:
    for column in ("series", "site"):
        op.add_column("studies", sa.Column(column, sa.Text()))
    op.add_column("activities", sa.Column("origin_id", sa.Integer()))


def _mark_begun_imports() -> None:
    op.add_column("uploads", sa.Column("retry_query", sa.Text()))


def _drop_cached_sums() -> None:
    """Pages and breakdowns are read from columns in memory."""
    op.drop_table("stretches")
    op.drop_column("studies", "stretched")
    op.drop_column("day_counts", "sums")
    op.execute("DELETE FROM day_counts WHERE CAST(counts AS TEXT) = '{}'")


def _add_earlier_working_times() -> None:
    """Left empty, so a released study's one working time goes on placing all of its rounds."""
    op.add_column("studies", sa.Column("earlier", sa.JSON()))


def _add_merges_and_order() -> None:
    for table in ("activities", "subjects"):
        op.add_column(table, sa.Column("position", sa.Integer()))
        op.add_column(table, sa.Column("merged_into", sa.Integer()))
    op.add_column("subjects", sa.Column("retired_by_merge", sa.Boolean()))
    op.add_column("observations", sa.Column("original_activity_id", sa.Integer()))
    for table in ("observations", "visits", "rounds"):
        op.add_column(table, sa.Column("original_subject_id", sa.Integer()))


def _add_shifts_of_subjects() -> None:
    op.add_column("subjects", sa.Column("shift_history", sa.JSON(none_as_null=True)))


def _tie_follow_ups_to_ids() -> None:
    """A plan named its activity or group, and the two studies were matched by name."""
    connection = op.get_bind()
    studies = sa.table(
        "studies", sa.column("id"), sa.column("created_at"), sa.column("follow_up", sa.JSON())
    )
    for key, created_at, plan in connection.execute(sa.select(studies)).all():
        if not plan:
            continue
        before, after = (_activities_at(one, created_at) for one in (plan["before_id"], key))
        kind, _, wanted = plan["what"].partition(":")
        ids = [
            str(one)
            for name, (one, group) in before.items()
            if wanted == (group if kind == "group" else name)
        ]
        prefix = "group-of" if kind == "group" else "activities"
        plan["what_id"] = f"{prefix}:{','.join(ids)}" if ids else None
        plan["twins"] = [[before[name][0], after[name][0]] for name in before if name in after]
        connection.execute(sa.update(studies).where(studies.c.id == key).values(follow_up=plan))


def _activities_at(study_id: int, instant: int) -> dict[str, tuple[int, str]]:
    """Id and group by the name that each had then, as far as the log of renamings tells."""
    connection = op.get_bind()
    activities = sa.table("activities", *map(sa.column, ("id", "name", "group", "study_id")))
    events = sa.table(
        "events",
        *map(sa.column, ("id", "study_id", "kind", "made_at")),
        sa.column("facts", sa.JSON()),
    )
    own = sa.select(activities).where(activities.c.study_id == study_id).order_by(activities.c.id)
    found = {
        row.name.casefold(): (row.id, row.group.casefold()) for row in connection.execute(own).all()
    }
    since = events.c.study_id == study_id, events.c.made_at >= sa.literal(instant, sa.BigInteger())
    renamings = sa.select(events.c.facts).where(*since, events.c.kind == "renamed_activity")
    for facts in connection.scalars(renamings.order_by(events.c.id.desc())).all():
        if facts and facts["name"].casefold() in found:
            found[facts["old_name"].casefold()] = found.pop(facts["name"].casefold())
    return found


def _add_viewers() -> None:
    op.create_table(
        "viewers",
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("study_id", "user_id", name="pk_viewers"),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name="fk_viewers_study_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name="fk_viewers_user_id"),
    )


def _add_removals() -> None:
    """A revoked device with a doubt is only stopped, until an administrator decides."""
    for column in ("removed_at", "readmitted_at"):
        op.add_column("credentials", sa.Column(column, sa.BigInteger()))
    op.execute(
        "UPDATE credentials SET removed_at = revoked_at WHERE kind = 'device' AND doubt IS NULL"
    )


def _add_history_of_devices() -> None:
    for column in ("earlier_ids", "calendar"):
        op.add_column("devices", sa.Column(column, sa.JSON(none_as_null=True)))


def _add_classes_and_hours() -> None:
    op.add_column("activities", sa.Column("counts_as", sa.Text()))
    op.add_column("choices", sa.Column("hourly_rate", sa.Double()))
    op.add_column("studies", sa.Column("weekly_hours", sa.Double()))
    for name, kind, usual in (
        ("subjects_are", sa.Text, "people"),
        ("weeks_a_year", sa.Double, "48"),
        ("full_time_hours", sa.Double, "40"),
    ):
        op.add_column("studies", sa.Column(name, kind(), nullable=False, server_default=usual))


def _add_closed_moments() -> None:
    op.add_column("studies", sa.Column("closed_until", sa.BigInteger()))


def _unname_absences() -> None:
    """An anonymous study kept "I was not at work" with its moment, and so with its person."""
    op.add_column("studies", sa.Column("absences", sa.Integer, nullable=False, server_default="0"))
    connection = op.get_bind()
    studies = sa.table("studies", *map(sa.column, ("id", "kind", "anonymous", "absences")))
    rounds = sa.table("rounds", *map(sa.column, ("id", "study_id", "outcome", "delay")))
    visits = sa.table("visits", sa.column("study_id"))
    sealing = sa.select(studies.c.id).where(studies.c.anonymous, studies.c.kind == "self_report")
    for key in connection.scalars(sealing).all():
        connection.execute(sa.delete(visits).where(visits.c.study_id == key))
        own = rounds.c.study_id == key, rounds.c.outcome.in_(["answered", "absent"])
        rows = connection.execute(sa.select(rounds).where(*own)).all()
        if not (absences := sum(row.outcome == "absent" for row in rows)):
            continue
        connection.execute(sa.update(studies).where(studies.c.id == key).values(absences=absences))
        # An absence had no delay, which would still mark its moment.
        delays = random.SystemRandom().sample([row.delay for row in rows], len(rows))
        one = sa.update(rounds).where(own[0], rounds.c.id == sa.bindparam("moment"))
        connection.execute(
            one.values(outcome="answered", delay=sa.bindparam("seconds")),
            [{"moment": row.id, "seconds": delay} for row, delay in zip(rows, delays, strict=True)],
        )


def _add_details_of_imports() -> None:
    for column in ("names", "read_in"):
        op.add_column("imports", sa.Column(column, sa.JSON(none_as_null=True)))
    op.add_column("observations", sa.Column("minute_of_day", sa.Integer()))


def _add_printed_sheets() -> None:
    op.add_column("imports", sa.Column("sheet_marks", sa.JSON(none_as_null=True)))
    op.create_table(
        "printings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Text(), nullable=False),
        sa.Column("made_at", sa.BigInteger(), nullable=False),
        sa.Column("legend", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("lines", sa.JSON(none_as_null=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_printings_study_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_printings")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_printings_study_id", "printings", ["study_id"])


def _add_reports() -> None:
    op.add_column("studies", sa.Column("report", sa.JSON(none_as_null=True)))
    op.create_table(
        "logos",
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("png", sa.Text(), nullable=False),
        sa.Column("width", sa.Integer(), nullable=False),
        sa.Column("height", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_logos_study_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("study_id", name=op.f("pk_logos")),
    )
