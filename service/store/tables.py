"""The tables. A change here needs a migration, and each needs a primary key to be replicated."""

from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    UniqueConstraint,
)

from lowpeak.service.store.columns import Document, Moment, Money

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "pk": "pk_%(table_name)s",
    }
)


def _job_id() -> Column[str]:
    return Column("job_id", String(36), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


def _batch_id() -> Column[str]:
    return Column("batch_id", String(36), ForeignKey("batches.id", ondelete="CASCADE"), primary_key=True)


def _number(name: str) -> Column[int]:
    return Column(name, Integer, primary_key=True, autoincrement=False)


#: One row for each API key, and one with no name for callers of a service that has no key.
clients = Table(
    "clients",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, unique=True),
    Column("key_digest", String(64), unique=True),
    Column("webhook_secret", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("revoked_at", Moment),
    # The secret that was replaced signs too for a while, so that receivers can change over.
    Column("old_webhook_secret", Text),
    Column("old_secret_signs_until", Moment),
)

#: Holds nothing large, as it is read at every poll and written at every heartbeat.
jobs = Table(
    "jobs",
    metadata,
    # Ids rise with time, so they also order the queue and the list.
    Column("id", String(36), primary_key=True),
    Column("client_id", Integer, ForeignKey("clients.id"), nullable=False),
    Column("kind", Text, nullable=False),
    Column("name", Text),
    Column("status", Text, nullable=False),
    Column("options", Document, nullable=False),
    Column("formats", Document, nullable=False),
    Column("base_url", Text, nullable=False),
    Column("idempotency_key", Text),
    Column("request_digest", String(64)),
    Column("created_at", Moment, nullable=False),
    Column("started_at", Moment),
    Column("finished_at", Moment),
    Column("heartbeat_at", Moment),
    Column("cancel_requested_at", Moment),
    Column("attempt", Integer, nullable=False, default=0),
    Column("stalls", Integer, nullable=False, default=0),
    Column("seconds", Double, nullable=False, default=0),
    Column("evaluations", BigInteger, nullable=False, default=0),
    Column("summary", Document),
    Column("error", Document),
    # The job that a what-if started from. That one may be deleted.
    Column("parent_id", String(36)),
    # Names the last ending that began, which alone may go on.
    Column("ending", Integer),
    # The attempt that is waiting for the compiler. Not a flag, which an older worker would leave standing.
    Column("compiling_attempt", Integer),
    # A batch deletes its jobs one by one, as each may be large.
    Column("batch_id", String(36)),
    Column("priority", Integer, nullable=False, server_default="0"),
    UniqueConstraint("client_id", "idempotency_key"),
    Index(None, "client_id", "id"),
    Index(None, "status", "client_id", "id"),
    Index(None, "client_id", "started_at"),
    Index(None, "finished_at"),
    Index(None, "batch_id", "status"),
    Index(None, "parent_id"),
)
Index("ix_jobs_queue", jobs.c.status, jobs.c.client_id, jobs.c.priority.desc(), jobs.c.id)

#: Its jobs' ids rise in the order of its scenarios.
batches = Table(
    "batches",
    metadata,
    Column("id", String(36), primary_key=True),
    Column("client_id", Integer, ForeignKey("clients.id"), nullable=False),
    Column("name", Text),
    Column("metadata", Document),
    Column("adjustments", Document, nullable=False),
    Column("base_url", Text, nullable=False),
    Column("idempotency_key", Text),
    Column("request_digest", String(64)),
    Column("created_at", Moment, nullable=False),
    Column("finished_at", Moment),
    UniqueConstraint("client_id", "idempotency_key"),
    Index(None, "client_id", "id"),
    Index(None, "finished_at"),
)

batch_projects = Table(
    "batch_projects",
    metadata,
    _batch_id(),
    Column("document", Document, nullable=False),
    Column("warnings", Document, nullable=False),
    Column("former", Document),
)

tags = Table(
    "tags",
    metadata,
    _job_id(),
    _number("position"),
    Column("tag", Text, nullable=False),
    Index(None, "tag", "job_id"),
)

#: For a job of a batch, the first two hold only how they differ from the batch's (see `sharing`).
projects = Table(
    "projects",
    metadata,
    _job_id(),
    Column("document", Document, nullable=False),
    Column("warnings", Document, nullable=False),
    # What its search begins from: in ticks if it was stored before revision 0007, and else as it was given.
    Column("starts", Document),
    Column("former", Document),
    # Whether the file of its batch can take its result.
    Column("shares_upload", Boolean),
)

#: What tells a job from others of its project. One that was stored before revision 0005 has no row.
questions = Table(
    "questions",
    metadata,
    _job_id(),
    Column("file_name", Text),
    Column("period_minutes", Integer),
    Column("parent_point", Integer),
    # As they were sent.
    Column("adjustments", Document, nullable=False),
    # The first few, and how many there are in all.
    Column("changes", Document, nullable=False),
    Column("change_count", Integer, nullable=False),
    Column("metadata", Document),
)


def _uploads(name: str, owner: Column[str]) -> Table:
    return Table(
        name,
        metadata,
        owner,
        Column("format", Text, nullable=False),
        Column("read_options", Document, nullable=False),
        Column("deflated", LargeBinary, nullable=False),
    )


uploads, batch_uploads = _uploads("uploads", _job_id()), _uploads("batch_uploads", _batch_id())

#: The result, or the best so far. A long one is in `deflated`, and its document is then null.
results = Table(
    "results",
    metadata,
    _job_id(),
    Column("document", Document, nullable=False),
    Column("deflated", LargeBinary),
)

# The next four repeat an ended job's result for analysts. `point` is 0 except along a curve.
costs = Table(
    "costs",
    metadata,
    _job_id(),
    _number("point"),
    Column("status", Text, nullable=False),
    Column("makespan", BigInteger, nullable=False),
    Column("total", Money, nullable=False),
    Column("resources", Money, nullable=False),
    Column("tardiness", Money, nullable=False),
    # Null without hire.
    Column("work", Money),
    Column("idle", Money),
    Column("mobilisation", Money),
    # Null without modes.
    Column("modes", Money),
)

hires = Table(
    "hires",
    metadata,
    _job_id(),
    _number("point"),
    _number("position"),
    Column("resource", Text, nullable=False),
    Column("units", BigInteger, nullable=False),
    Column("start", BigInteger, nullable=False),
    Column("finish", BigInteger, nullable=False),
    Column("start_date", Text),
    Column("finish_date", Text),
)

capacities = Table(
    "capacities",
    metadata,
    _job_id(),
    _number("point"),
    _number("position"),
    Column("resource", Text, nullable=False),
    Column("capacity", BigInteger, nullable=False),
)

schedules = Table(
    "schedules",
    metadata,
    _job_id(),
    _number("point"),
    _number("position"),
    Column("activity", Text, nullable=False),
    Column("start", BigInteger, nullable=False),
    Column("finish", BigInteger, nullable=False),
    Column("start_date", Text),
    Column("finish_date", Text),
    Column("mode", Text),
)


class Channel(NamedTuple):
    """The tables of the webhooks of jobs, or of batches."""

    subjects: Table
    #: The column that names a subject in the other two.
    key: str
    webhooks: Table
    attempts: Table


def _channel(subjects: Table, prefix: str, owner: Callable[[], Column[str]]) -> Channel:
    webhooks = Table(
        f"{prefix}webhooks",
        metadata,
        owner(),
        Column("url", Text, nullable=False),
        Column("secret", Text),
        Column("status", Text, nullable=False),
        # Set exactly while the status is `pending`.
        Column("next_attempt_at", Moment),
        # Rises whenever a delivery is claimed or asked for again, which outdates any that is under way.
        Column("turn", Integer, nullable=False, default=0),
        Column("failures", Integer, nullable=False, default=0),
        Index(None, "next_attempt_at"),
    )
    attempts = Table(
        f"{prefix}webhook_attempts",
        metadata,
        owner(),
        _number("turn"),
        Column("at", Moment, nullable=False),
        Column("status_code", Integer),
        Column("error", Text),
    )
    return Channel(subjects, owner().name, webhooks, attempts)


OF_JOBS, OF_BATCHES = _channel(jobs, "", _job_id), _channel(batches, "batch_", _batch_id)
webhooks, webhook_attempts, batch_webhooks = OF_JOBS.webhooks, OF_JOBS.attempts, OF_BATCHES.webhooks

#: Empty, but for a moment whenever /readyz is asked.
probes = Table(
    "probes",
    metadata,
    Column("filler", LargeBinary, nullable=False),
    # SQLite numbers only an INTEGER by itself.
    Column("id", BigInteger().with_variant(Integer, "sqlite"), Identity(), primary_key=True),
)

#: Counters for /metrics, which must not fall when jobs are deleted.
tallies = Table(
    "tallies",
    metadata,
    Column("name", Text, primary_key=True),
    Column("label", Text, primary_key=True),
    Column("count", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
)
