"""What-ifs' parents, replaced webhook secrets, large results, and the probe of readiness.

Every new column may be null, so the release before this can run beside it.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("clients", sa.Column("old_webhook_secret", sa.Text()))
    op.add_column("clients", sa.Column("old_secret_signs_until", sa.DateTime(timezone=True)))
    op.add_column("jobs", sa.Column("parent_id", sa.String(length=36)))
    op.add_column("jobs", sa.Column("ending", sa.Integer()))
    op.add_column("results", sa.Column("deflated", sa.LargeBinary()))
    op.create_table("probes", sa.Column("filler", sa.LargeBinary(), nullable=False))
