"""Modes: each activity's in a result, and what they cost.

Both columns may be null, so an earlier release goes on writing its rows.
"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("schedules", sa.Column("mode", sa.Text()))
    op.add_column("costs", sa.Column("modes", sa.Numeric()))
