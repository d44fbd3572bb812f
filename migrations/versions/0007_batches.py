"""Batches; a job's priority and metadata; and the whole schedule that a job starts from.

Every new column of an old table may be null or has a default, so an earlier release goes on writing its rows.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

_MOMENT = sa.DateTime(timezone=True)


def _of_a_batch(name: str, *columns: sa.Column[Any], key: tuple[str, ...] = ()) -> None:
    op.create_table(
        name,
        sa.Column("batch_id", sa.String(36), nullable=False),
        *columns,
        sa.ForeignKeyConstraint(["batch_id"], ["batches.id"], name=f"fk_{name}_batch_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("batch_id", *key, name=f"pk_{name}"),
    )


def upgrade() -> None:
    op.create_table(
        "batches",
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("client_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text()),
        sa.Column("metadata", sa.Text()),
        sa.Column("adjustments", sa.Text(), nullable=False),
        sa.Column("base_url", sa.Text(), nullable=False),
        sa.Column("idempotency_key", sa.Text()),
        sa.Column("request_digest", sa.String(64)),
        sa.Column("created_at", _MOMENT, nullable=False),
        sa.Column("finished_at", _MOMENT),
        sa.ForeignKeyConstraint(["client_id"], ["clients.id"], name="fk_batches_client_id"),
        sa.PrimaryKeyConstraint("id", name="pk_batches"),
        sa.UniqueConstraint("client_id", "idempotency_key", name="uq_batches_client_id_idempotency_key"),
    )
    op.create_index("ix_batches_client_id_id", "batches", ["client_id", "id"])
    op.create_index("ix_batches_finished_at", "batches", ["finished_at"])
    _of_a_batch(
        "batch_projects",
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("warnings", sa.Text(), nullable=False),
        sa.Column("former", sa.Text()),
    )
    _of_a_batch(
        "batch_uploads",
        sa.Column("format", sa.Text(), nullable=False),
        sa.Column("read_options", sa.Text(), nullable=False),
        sa.Column("deflated", sa.LargeBinary(), nullable=False),
    )
    _of_a_batch(
        "batch_webhooks",
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("secret", sa.Text()),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("next_attempt_at", _MOMENT),
        sa.Column("turn", sa.Integer(), nullable=False),
        sa.Column("failures", sa.Integer(), nullable=False),
    )
    op.create_index("ix_batch_webhooks_next_attempt_at", "batch_webhooks", ["next_attempt_at"])
    _of_a_batch(
        "batch_webhook_attempts",
        sa.Column("turn", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", _MOMENT, nullable=False),
        sa.Column("status_code", sa.Integer()),
        sa.Column("error", sa.Text()),
        key=("turn",),
    )
    op.add_column("jobs", sa.Column("batch_id", sa.String(36)))
    op.add_column("jobs", sa.Column("priority", sa.Integer(), nullable=False, server_default="0"))
    op.create_index("ix_jobs_batch_id_status", "jobs", ["batch_id", "status"])
    op.create_index("ix_jobs_parent_id", "jobs", ["parent_id"])
    op.create_index("ix_jobs_queue", "jobs", ["status", "client_id", sa.text("priority DESC"), "id"])
    op.add_column("questions", sa.Column("metadata", sa.Text()))
    op.add_column("projects", sa.Column("former", sa.Text()))
    op.add_column("projects", sa.Column("shares_upload", sa.Boolean()))
