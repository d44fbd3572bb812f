"""What tells one job from another: its file's name, its adjustments, and what they changed.

A job that an earlier release stored has no row here. Such a release can still delete any job, as the row
goes with it.
"""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "questions",
        sa.Column("job_id", sa.String(36), nullable=False),
        sa.Column("file_name", sa.Text()),
        sa.Column("period_minutes", sa.Integer()),
        sa.Column("parent_point", sa.Integer()),
        sa.Column("adjustments", sa.Text(), nullable=False),
        sa.Column("changes", sa.Text(), nullable=False),
        sa.Column("change_count", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_questions_job_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("job_id", name="pk_questions"),
    )
