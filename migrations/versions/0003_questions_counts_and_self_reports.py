"""The kinds of study, questions with their answers, areas, and moments with their mail."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("studies", sa.Column("kind", sa.Text(), nullable=False, server_default="observe"))
    op.add_column("day_counts", sa.Column("sums", sa.JSON(none_as_null=True)))
    op.add_column("subjects", sa.Column("answers", sa.Text()))
    op.add_column("subjects", sa.Column("capacity", sa.Integer()))
    op.add_column("observations", sa.Column("answers", sa.Text()))
    op.add_column("visits", sa.Column("import_id", sa.Integer()))
    op.drop_index("ix_visits_status", "visits")
    op.create_index("ix_visits_status", "visits", ["study_id", "status", "observed_at"])
    op.add_column("studies", sa.Column("self_report", sa.JSON(none_as_null=True)))
    op.add_column("subjects", sa.Column("email", sa.Text()))
    op.add_column("rounds", sa.Column("subject_id", sa.Integer()))
    op.add_column("rounds", sa.Column("outcome", sa.Text()))
    op.add_column("observations", sa.Column("delay", sa.Integer()))
    op.create_index(
        "ix_rounds_subject",
        "rounds",
        ["subject_id", "due_at"],
        sqlite_where=sa.text("subject_id IS NOT NULL"),
        postgresql_where=sa.text("subject_id IS NOT NULL"),
    )
    _create_links()
    _create_mail_tables()
    _create_sealed_pool()
    _create_stretches()
    _create_named_list(
        "questions",
        sa.Column("any_of", sa.Boolean(), nullable=False),
        sa.Column("required", sa.Boolean(), nullable=False),
        sa.Column("asked", sa.Text(), nullable=False),
        sa.Column("only_if", sa.JSON(none_as_null=True)),
    )
    _create_named_list("choices", sa.Column("question_id", sa.Integer(), nullable=False))


def _create_links() -> None:
    op.create_table(
        "moment_links",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("round_id", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_moment_links_study_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_moment_links")),
    )
    op.create_index("ix_moment_links_study_id", "moment_links", ["study_id"])
    op.create_table(
        "private_links",
        sa.Column("subject_id", sa.Integer(), nullable=False, autoincrement=False),
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("made_at", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_private_links_study_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["subject_id"],
            ["subjects.id"],
            name=op.f("fk_private_links_subject_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("subject_id", name=op.f("pk_private_links")),
        sa.UniqueConstraint("digest", name=op.f("uq_private_links_digest")),
    )
    op.create_index("ix_private_links_study_id", "private_links", ["study_id"])


def _create_mail_tables() -> None:
    op.create_table(
        "mails",
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("round_id", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("step", sa.Integer()),
        sa.Column("confirmed", sa.Boolean(), nullable=False),
        sa.Column("holder", sa.Text()),
        sa.Column("not_before", sa.BigInteger()),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("refused", sa.Boolean(), nullable=False),
        sa.Column("cause", sa.Text()),
        sa.Column("detail", sa.Text()),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_mails_study_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("study_id", "round_id", name=op.f("pk_mails")),
    )
    op.create_table(
        "mail_holds",
        sa.Column("since", sa.BigInteger(), nullable=False, autoincrement=False),
        sa.PrimaryKeyConstraint("since", name=op.f("pk_mail_holds")),
    )


def _create_sealed_pool() -> None:
    op.add_column("rounds", sa.Column("delay", sa.Integer()))
    op.add_column("studies", sa.Column("answered_shifts", sa.JSON(none_as_null=True)))
    tables: dict[str, list[sa.Column[Any]]] = {
        "sealed_answers": [
            sa.Column("key", sa.Text(), nullable=False),
            sa.Column("batch", sa.Integer(), nullable=False),
            sa.Column("activity_id", sa.Integer(), nullable=False),
            sa.Column("answers", sa.Text()),
        ],
        "sealed_batches": [
            sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
            sa.Column("people", sa.JSON(none_as_null=True), nullable=False),
            sa.Column("latest", sa.BigInteger(), nullable=False),
        ],
    }
    for table, columns in tables.items():
        op.create_table(
            table,
            sa.Column("study_id", sa.Integer(), nullable=False),
            *columns,
            sa.ForeignKeyConstraint(
                ["study_id"], ["studies.id"], name=op.f(f"fk_{table}_study_id"), ondelete="CASCADE"
            ),
            sa.PrimaryKeyConstraint("study_id", columns[0].name, name=op.f(f"pk_{table}")),
        )


def _create_stretches() -> None:
    op.add_column("studies", sa.Column("stretched", sa.JSON(none_as_null=True)))
    bounds = "after_key", "after_seq", "until_key", "until_seq"
    op.create_table(
        "stretches",
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        *(sa.Column(name, sa.BigInteger(), nullable=False) for name in bounds),
        sa.Column("n", sa.Integer(), nullable=False),
        sa.Column("sums", sa.JSON(none_as_null=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_stretches_study_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("study_id", "id", name=op.f("pk_stretches")),
    )


def _create_named_list(table: str, *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        table,
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("import_id", sa.Integer()),
        *columns,
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f(f"fk_{table}_study_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f(f"pk_{table}")),
        sqlite_autoincrement=True,
    )
    op.create_index(f"ix_{table}_study_id", table, ["study_id"])
