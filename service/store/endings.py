"""How a job ends, is cancelled or is deleted."""

from sqlalchemy import ColumnElement, Connection, delete, func, literal, update

from service.results.records import Answer
from service.settings.logs import job_log
from service.store.columns import Moment, now
from service.store.database import Database
from service.store.results import save_result, stored_result, tabulate
from service.store.statistics import count_ended_job
from service.store.tables import jobs, webhooks

MAX_STALLS = 3
_WORKER_LOST = {
    "code": "worker_lost",
    "message": f"The worker died or froze on this job {MAX_STALLS} times. It may need more memory.",
}


def end_job(
    connection: Connection,
    job_id: str,
    condition: ColumnElement[bool],
    status: str,
    result: Answer | None = None,
    **values: object,
) -> bool:
    """Writes the final state, the result and the pending webhook together, if the condition still holds.

    With no `result`, the job keeps the best that it has stored.
    """
    moment = now()
    ending = (
        update(jobs).where(jobs.c.id == job_id, condition).values(status=status, finished_at=moment, **values)
    )
    job = connection.execute(ending.returning(jobs.c.seconds, jobs.c.started_at)).first()
    if job is None:
        return False
    if result is not None:
        save_result(connection, job_id, result)
    tabulate(connection, job_id, result or stored_result(connection, job_id))
    announcement = update(webhooks).where(webhooks.c.job_id == job_id)
    connection.execute(announcement.values(status="pending", next_attempt_at=moment))
    count_ended_job(connection, status, job.seconds if job.started_at else None)
    return True


def count_loss(connection: Connection, job_id: str, condition: ColumnElement[bool], stalls: int) -> str:
    """Queues again a locked job whose worker was lost, or fails it if that keeps happening. Says which."""
    if stalls + 1 >= MAX_STALLS:
        end_job(connection, job_id, condition, "failed", error=_WORKER_LOST, stalls=MAX_STALLS)
        job_log(job_id).error("job failed: its worker was lost %d times", MAX_STALLS)
        return "failed"
    connection.execute(update(jobs).where(jobs.c.id == job_id).values(status="queued", stalls=stalls + 1))
    job_log(job_id).warning("job queued again: its worker was lost")
    return "queued"


def cancel_job(database: Database, job_id: str) -> None:
    """Ends a queued job. A running one gets a flag, which its worker looks at."""
    first_request = func.coalesce(jobs.c.cancel_requested_at, literal(now(), Moment))
    flag = update(jobs).where(jobs.c.id == job_id, jobs.c.status.in_(("queued", "running")))
    with database.writing() as connection:
        connection.execute(flag.values(cancel_requested_at=first_request))
        end_job(connection, job_id, jobs.c.status == "queued", "cancelled")


def delete_job(database: Database, job_id: str) -> None:
    """A worker that is solving it stops at its next heartbeat."""
    with database.writing() as connection:
        connection.execute(delete(jobs).where(jobs.c.id == job_id))
