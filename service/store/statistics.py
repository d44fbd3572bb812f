"""The figures behind /metrics. They live in the database, so every API process gives the same."""

import math
from dataclasses import dataclass

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects import postgresql, sqlite

from lowpeak.service.store.columns import now
from lowpeak.service.store.database import Database
from lowpeak.service.store.tables import batch_webhooks, jobs, tallies, webhooks

SOLVE_BUCKETS = (0.1, 0.5, 1.0, 2.5, 5.0, 15.0, 30.0, 75.0, 300.0, 900.0, math.inf)


@dataclass(frozen=True, slots=True)
class Statistics:
    queued: int
    running: int
    oldest_queued_seconds: float
    pending_webhooks: int
    ended: dict[str, int]
    deliveries: dict[str, int]
    #: How many solves fell in each bucket alone, by its upper bound.
    solves: dict[float, int]
    solve_seconds: float


def count_ended_job(connection: Connection, status: str, seconds: float | None) -> None:
    _count(connection, "ended", status)
    if seconds is not None:
        _count(connection, "solves", str(next(bound for bound in SOLVE_BUCKETS if seconds <= bound)), seconds)


def count_delivery(connection: Connection, outcome: str) -> None:
    _count(connection, "deliveries", outcome)


def read_statistics(database: Database) -> Statistics:
    with database.reading() as connection:
        backlog = select(func.count(), func.min(jobs.c.created_at)).where(jobs.c.status == "queued")
        queued, oldest = connection.execute(backlog).one()
        running = connection.execute(select(func.count()).where(jobs.c.status == "running")).scalar_one()
        pending = (
            select(func.count()).where(t.c.next_attempt_at.is_not(None)) for t in (webhooks, batch_webhooks)
        )
        pending_webhooks = sum(connection.execute(each).scalar_one() for each in pending)
        rows = connection.execute(select(tallies)).all()
    return Statistics(
        queued=queued,
        running=running,
        oldest_queued_seconds=(now() - oldest).total_seconds() if oldest else 0,
        pending_webhooks=pending_webhooks,
        ended={label: count for name, label, count, _ in rows if name == "ended"},
        deliveries={label: count for name, label, count, _ in rows if name == "deliveries"},
        solves={float(label): count for name, label, count, _ in rows if name == "solves"},
        solve_seconds=sum(row.seconds for row in rows),
    )


def _count(connection: Connection, name: str, label: str, seconds: float = 0) -> None:
    """Call it last in a transaction: every worker wants the same row."""
    insert = sqlite.insert(tallies) if connection.dialect.name == "sqlite" else postgresql.insert(tallies)
    increase = {"count": tallies.c["count"] + 1, "seconds": tallies.c.seconds + seconds}
    first = insert.values(name=name, label=label, count=1, seconds=seconds)
    connection.execute(first.on_conflict_do_update(index_elements=["name", "label"], set_=increase))
