"""Putting right what a dead worker or a lost message left behind. Any number of sweepers may run."""

import random
from datetime import timedelta

from sqlalchemy import ColumnElement, Table, and_, exists, func, select

from lowpeak.service.settings.logs import job_log
from lowpeak.service.store.columns import now
from lowpeak.service.store.database import Database
from lowpeak.service.store.endings import (
    cancel_jobs_of_revoked_keys,
    delete_batch,
    delete_job,
    end_job,
    finish_if_done,
    hand_back,
)
from lowpeak.service.store.tables import OF_BATCHES, OF_JOBS, Channel, batches, jobs

#: A worker with a heartbeat is left to act on a cancellation itself, as it has the very latest schedule.
_CANCEL_GRACE = timedelta(seconds=1)
#: A stalled job waits longer by up to this share. After a fixed wait, jobs that died together would start
#: together, and a fault that repeats at that interval would meet the same job each time, until it failed.
_JITTER = 0.5


def recover_stalled(database: Database, silent_seconds: float) -> None:
    """Queues again each running job with no heartbeat, or fails it if that keeps happening."""
    moment, silence = now(), timedelta(seconds=silent_seconds)
    stalled = and_(jobs.c.status == "running", jobs.c.heartbeat_at <= moment - silence)
    with database.reading() as connection:
        found = connection.execute(
            select(jobs.c.id, jobs.c.attempt, jobs.c.heartbeat_at).where(stalled)
        ).all()
    for job in found:
        # Seeded, so that every sweep of every sweeper draws the same wait for an attempt.
        jitter = random.Random(f"{job.id}/{job.attempt}").uniform(0, _JITTER)
        if moment - job.heartbeat_at >= silence * (1 + jitter):
            hand_back(database, job.id, stalled, is_loss=True)


def enforce_cancellations(database: Database) -> None:
    """Ends cancelled jobs that nobody is seeing to, and those that a key sent as it was being revoked."""
    cancel_jobs_of_revoked_keys(database)
    since = now() - _CANCEL_GRACE
    is_silent = func.coalesce(jobs.c.heartbeat_at, jobs.c.created_at) <= since
    overdue = and_(jobs.c.status.in_(("queued", "running")), jobs.c.cancel_requested_at <= since, is_silent)
    for job_id in _ids(database, overdue):
        if end_job(database, job_id, overdue, "cancelled"):
            job_log(job_id).info("job cancelled")


def count_queued(database: Database, at_most: int, most_running: int | None = None) -> int:
    """Only those that could start, where a client may have no more than `most_running`."""
    with database.reading() as connection:
        if most_running is None:
            queued = select(jobs.c.id).where(jobs.c.status == "queued").limit(at_most).subquery()
            return connection.execute(select(func.count()).select_from(queued)).scalar_one()
        counts = [
            func.count().filter(jobs.c.status == status).label(status) for status in ("queued", "running")
        ]
        by_client = select(*counts).where(jobs.c.status.in_(("queued", "running"))).group_by(jobs.c.client_id)
        rooms = (max(0, min(row.queued, most_running - row.running)) for row in connection.execute(by_client))
        return min(at_most, sum(rooms))


def finish_batches(database: Database) -> None:
    """Those whose last job was ended by an earlier release, which knows no batches."""
    is_busy = exists().where(jobs.c.batch_id == batches.c.id, jobs.c.status.in_(("queued", "running")))
    for batch_id in _ids(database, and_(batches.c.finished_at.is_(None), ~is_busy), batches):
        with database.writing() as connection:
            finish_if_done(connection, batch_id)


def expire(database: Database, keep_days: float) -> None:
    """Deletes some of what ended long enough ago and has no webhook left to send. A batch goes as a whole."""

    def old(channel: Channel) -> ColumnElement[bool]:
        subjects, key, webhooks, _ = channel
        unannounced = exists().where(webhooks.c[key] == subjects.c.id, webhooks.c.status == "pending")
        return and_(subjects.c.finished_at < now() - timedelta(days=keep_days), ~unannounced)

    for count, job_id in enumerate(_ids(database, and_(old(OF_JOBS), jobs.c.batch_id.is_(None))), 1):
        delete_job(database, job_id)
        if count % 10 == 0:
            database.make_way()
    # One at a time, as it may have a thousand jobs.
    for batch_id in _ids(database, old(OF_BATCHES), batches)[:1]:
        delete_batch(database, batch_id)


def _ids(database: Database, condition: ColumnElement[bool], table: Table = jobs) -> list[str]:
    with database.reading() as connection:
        return list(connection.scalars(select(table.c.id).where(condition).limit(200)))
