"""Pages are read from columns in memory, so their stored sums go."""

from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.drop_table("stretches")
    op.drop_column("studies", "stretched")
