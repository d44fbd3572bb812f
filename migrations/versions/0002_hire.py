"""Hire plans, and what hire is made of. Results stored before this have no hire, so nothing is filled in."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name in ("work", "idle", "mobilisation"):
        op.add_column("costs", sa.Column(name, sa.Numeric()))
    op.create_table(
        "hires",
        sa.Column("job_id", sa.String(length=36), nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("resource", sa.Text(), nullable=False),
        sa.Column("units", sa.BigInteger(), nullable=False),
        sa.Column("start", sa.BigInteger(), nullable=False),
        sa.Column("finish", sa.BigInteger(), nullable=False),
        sa.Column("start_date", sa.Text()),
        sa.Column("finish_date", sa.Text()),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_hires_job_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("job_id", "point", "position", name="pk_hires"),
    )
