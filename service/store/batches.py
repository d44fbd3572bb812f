"""Reading batches, in the form that the API and webhooks show them."""

from collections import Counter, defaultdict
from typing import Any

from sqlalchemy import Connection, Select, func, select

from lowpeak.service.store.database import Database
from lowpeak.service.store.lookup import STATUSES, jobs_of_batch, shown_time, shown_webhook
from lowpeak.service.store.tables import OF_BATCHES, batch_webhooks, batches, jobs

BATCH_STATUSES = ("queued", "running", "finished")

Batch = dict[str, Any]

_BATCHES = select(
    batches,
    batch_webhooks.c.url,
    batch_webhooks.c.status.label("webhook_status"),
    batch_webhooks.c.next_attempt_at,
).select_from(batches.outerjoin(batch_webhooks))


def find_batch(database: Database, client_id: int, batch_id: str, base_url: str = "") -> Batch | None:
    """With its jobs. Its addresses begin with `base_url`, or else as they did when it was submitted."""
    with database.reading() as connection:
        return read_batch(connection, client_id, batch_id, base_url)


def read_batch(connection: Connection, client_id: int, batch_id: str, base_url: str) -> Batch | None:
    query = _BATCHES.where(batches.c.id == batch_id, batches.c.client_id == client_id)
    found = _find(connection, query, base_url)
    return found[0] | {"jobs": jobs_of_batch(connection, batch_id, base_url)} if found else None


def list_batches(
    database: Database, client_id: int, limit: int, base_url: str, cursor: str | None = None
) -> list[Batch]:
    """Newest first, and without their jobs."""
    query = _BATCHES.where(batches.c.client_id == client_id).order_by(batches.c.id.desc()).limit(limit)
    with database.reading() as connection:
        return _find(connection, query.where(batches.c.id < cursor) if cursor else query, base_url)


def has_finished(database: Database, batch_id: str) -> bool:
    """True of a deleted batch too."""
    unfinished = select(batches.c.id).where(batches.c.id == batch_id, batches.c.finished_at.is_(None))
    with database.reading() as connection:
        return connection.scalar(unfinished) is None


def _find(connection: Connection, query: Select[Any], base_url: str) -> list[Batch]:
    rows, tried = connection.execute(query).all(), OF_BATCHES.attempts
    ids = [row.id for row in rows]
    counting = select(jobs.c.batch_id, jobs.c.status, func.count()).where(jobs.c.batch_id.in_(ids))
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for batch_id, status, count in connection.execute(counting.group_by(jobs.c.batch_id, jobs.c.status)):
        counts[batch_id][status] = count
    attempts = connection.execute(select(tried).where(tried.c.batch_id.in_(ids)).order_by(tried.c.turn)).all()
    return [
        {
            "id": row.id,
            "name": row.name,
            "metadata": row.metadata,
            "adjustments": row.adjustments,
            "status": "finished" if row.finished_at else _unfinished(counts[row.id]),
            "counts": {status: counts[row.id][status] for status in STATUSES},
            "created_at": shown_time(row.created_at),
            "finished_at": shown_time(row.finished_at),
            "table_url": f"{base_url or row.base_url}/v1/batches/{row.id}/table",
            "webhook": shown_webhook(row, [each for each in attempts if each.batch_id == row.id]),
        }
        for row in rows
    ]


def _unfinished(counts: Counter[str]) -> str:
    return "queued" if counts["queued"] == counts.total() else "running"
