"""A worker's hold on a job. Every write names its attempt, so one that was replaced changes nothing."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, and_, exists, func, literal, select, update

from service.project.warnings import ProjectWarning
from service.results.records import Answer
from service.store.columns import Moment, now
from service.store.database import Database
from service.store.endings import count_loss, end_job
from service.store.results import save_result, stored_result
from service.store.tables import clients, jobs, projects


class Effort(NamedTuple):
    """What all of a job's attempts have spent."""

    seconds: float
    evaluations: int


@dataclass(frozen=True, slots=True)
class Attempt:
    job_id: str
    number: int
    kind: str
    options: dict[str, Any]
    project: dict[str, Any]
    warnings: list[ProjectWarning]
    starts: dict[str, int] | None
    #: What earlier attempts left.
    best: Answer | None
    spent: Effort


def claim(database: Database) -> Attempt | None:
    """Takes the oldest job of the client whose turn it is."""
    with database.writing() as connection:
        for client_id in connection.scalars(_WAITING_CLIENTS).all():
            if job := _claim_oldest(connection, client_id):
                project = connection.execute(select(projects).where(projects.c.job_id == job.id)).one()
                return Attempt(
                    job_id=job.id,
                    number=job.attempt,
                    kind=job.kind,
                    options=job.options,
                    project=project.document,
                    warnings=project.warnings,
                    starts=project.starts,
                    best=stored_result(connection, job.id) if job.summary else None,
                    spent=Effort(job.seconds, job.evaluations),
                )
    return None


def heartbeat(database: Database, attempt: Attempt, effort: Effort, best: Answer | None = None) -> bool:
    """Says whether to go on: not if the job was cancelled, deleted or given to another worker."""
    beat = update(jobs).where(_held(attempt)).values(heartbeat_at=now(), **effort._asdict())
    with database.writing() as connection:
        job = connection.execute(beat.returning(jobs.c.cancel_requested_at)).first()
        if job and best:
            save_result(connection, attempt.job_id, best)
    return job is not None and job.cancel_requested_at is None


def conclude(
    database: Database,
    attempt: Attempt,
    effort: Effort,
    status: str,
    result: Answer | None,
    error: dict[str, str] | None = None,
) -> str | None:
    """Ends the job, or hands it back: with the status `queued`, or with `lost`, which counts against it.

    Returns the status that it got, which is `cancelled` if that was asked for, or None if the job is no
    longer this attempt's.
    """
    record = update(jobs).where(_held(attempt)).values(**effort._asdict())
    with database.writing() as connection:
        job = connection.execute(record.returning(jobs.c.cancel_requested_at, jobs.c.stalls)).first()
        if job is None:
            return None
        if job.cancel_requested_at:
            status, error = "cancelled", None
        if status not in ("queued", "lost"):
            end_job(connection, attempt.job_id, _held(attempt), status, result, error=error)
            return status
        if result:
            save_result(connection, attempt.job_id, result)
        if status == "lost":
            return count_loss(connection, attempt.job_id, _held(attempt), job.stalls)
        connection.execute(update(jobs).where(_held(attempt)).values(status=status))
        return status


def _held(attempt: Attempt) -> ColumnElement[bool]:
    return and_(jobs.c.id == attempt.job_id, jobs.c.attempt == attempt.number, jobs.c.status == "running")


_OWN = jobs.c.client_id == clients.c.id
#: First the client with the fewest running jobs, then the one that has gone longest without a start.
_WAITING_CLIENTS = (
    select(clients.c.id)
    .where(exists().where(_OWN, jobs.c.status == "queued"))
    .order_by(
        select(func.count()).where(_OWN, jobs.c.status == "running").scalar_subquery(),
        select(func.max(jobs.c.started_at)).where(_OWN).scalar_subquery().asc().nulls_first(),
    )
)


def _claim_oldest(connection: Connection, client_id: int) -> Row[Any] | None:
    queue = jobs.alias("queue")
    oldest = (
        select(queue.c.id)
        .where(queue.c.status == "queued", queue.c.client_id == client_id)
        .order_by(queue.c.id)
        .limit(1)
        .with_for_update(skip_locked=True)
    )
    moment = now()
    taking = (
        update(jobs)
        .where(jobs.c.id == oldest.scalar_subquery(), jobs.c.status == "queued")
        .values(
            status="running",
            attempt=jobs.c.attempt + 1,
            started_at=func.coalesce(jobs.c.started_at, literal(moment, Moment)),
            heartbeat_at=moment,
        )
    )
    return connection.execute(taking.returning(jobs)).first()
