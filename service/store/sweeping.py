"""Putting right what a dead worker or a lost message left behind. Any number of sweepers may run."""

from datetime import timedelta

from sqlalchemy import ColumnElement, and_, delete, exists, func, select

from service.settings.logs import job_log
from service.store.columns import now
from service.store.database import Database
from service.store.endings import count_loss, end_job
from service.store.tables import jobs, webhooks

#: A worker with a heartbeat is left to act on a cancellation itself, as it has the very latest schedule.
_CANCEL_GRACE = timedelta(seconds=1)


def recover_stalled(database: Database, silent_seconds: float) -> None:
    """Queues again each running job with no heartbeat, or fails it if that keeps happening."""
    silent_since = now() - timedelta(seconds=silent_seconds)
    stalled = and_(jobs.c.status == "running", jobs.c.heartbeat_at <= silent_since)
    for job_id in _ids(database, stalled):
        with database.writing() as connection:
            query = select(jobs).where(jobs.c.id == job_id, stalled).with_for_update(skip_locked=True)
            if not (job := connection.execute(query).first()):
                continue
            if job.cancel_requested_at:
                end_job(connection, job_id, stalled, "cancelled")
            else:
                count_loss(connection, job_id, stalled, job.stalls)


def enforce_cancellations(database: Database) -> None:
    """Ends cancelled jobs whose worker does not answer."""
    since = now() - _CANCEL_GRACE
    overdue = and_(
        jobs.c.status == "running", jobs.c.cancel_requested_at <= since, jobs.c.heartbeat_at <= since
    )
    for job_id in _ids(database, overdue):
        with database.writing() as connection:
            if end_job(connection, job_id, overdue, "cancelled"):
                job_log(job_id).info("job cancelled")


def count_queued(database: Database, at_most: int) -> int:
    queued = select(jobs.c.id).where(jobs.c.status == "queued").limit(at_most).subquery()
    with database.reading() as connection:
        return connection.execute(select(func.count()).select_from(queued)).scalar_one()


def expire(database: Database, keep_days: float) -> None:
    """Deletes a batch of the jobs that ended long enough ago and have no webhook left to send."""
    unannounced = exists().where(webhooks.c.job_id == jobs.c.id, webhooks.c.status == "pending")
    if old := _ids(database, and_(jobs.c.finished_at < now() - timedelta(days=keep_days), ~unannounced)):
        with database.writing() as connection:
            connection.execute(delete(jobs).where(jobs.c.id.in_(old)))


def _ids(database: Database, condition: ColumnElement[bool]) -> list[str]:
    with database.reading() as connection:
        return list(connection.scalars(select(jobs.c.id).where(condition).limit(200)))
