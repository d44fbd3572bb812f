"""A worker's hold on a job. Every write names its attempt, so one that was replaced changes nothing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    Row,
    and_,
    exists,
    func,
    literal,
    select,
    update,
)

from lowpeak.service.results.records import Answer
from lowpeak.service.store.columns import Moment, now
from lowpeak.service.store.database import Database
from lowpeak.service.store.endings import end_job, hand_back
from lowpeak.service.store.plans import StoredPlan, stored_plan
from lowpeak.service.store.results import Packed, prepare, save_result, stored_result
from lowpeak.service.store.tables import clients, jobs


class Effort(NamedTuple):
    """What all of a job's attempts have spent."""

    seconds: float
    evaluations: int


@dataclass(frozen=True)
class Attempt:
    job_id: str
    number: int
    kind: str
    options: dict[str, Any]
    #: Parsed only once the heartbeat runs.
    plan: StoredPlan
    #: What earlier attempts left.
    stored: Packed | None
    spent: Effort

    @cached_property
    def best(self) -> Answer | None:
        return self.stored.answer() if self.stored else None


def claim(database: Database, most_running: int | None = None) -> Attempt | None:
    """Takes the first job of the client whose turn it is, and who has fewer than `most_running`."""
    with database.writing() as connection:
        for client_id in connection.scalars(_WAITING_CLIENTS).all():
            if most_running is not None and not _has_room(connection, client_id, most_running):
                continue
            if job := _claim_first(connection, client_id):
                plan = stored_plan(connection, job.id)
                assert plan is not None
                stored = stored_result(connection, job.id) if job.summary else None
                spent = Effort(job.seconds, job.evaluations)
                return Attempt(job.id, job.attempt, job.kind, job.options, plan, stored, spent)
    return None


def heartbeat(
    database: Database,
    attempt: Attempt,
    effort: Effort,
    best: Answer | None = None,
    *,
    is_compiling: bool = False,
) -> bool:
    """Says whether to go on: not if the job was cancelled, deleted or given to another worker."""
    prepared = best and prepare(best)
    beat = update(jobs).where(_held(attempt)).values(heartbeat_at=now(), **effort._asdict())
    beat = beat.values(compiling_attempt=attempt.number if is_compiling else None)
    with database.writing() as connection:
        job = connection.execute(beat.returning(jobs.c.cancel_requested_at)).first()
        if job and prepared:
            save_result(connection, attempt.job_id, prepared)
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
    job_id, held = attempt.job_id, _held(attempt)
    if status in ("queued", "lost"):
        return hand_back(database, job_id, held, result, is_loss=status == "lost", **effort._asdict())
    return end_job(database, job_id, held, status, result, error, **effort._asdict())


def _has_room(connection: Connection, client_id: int, most_running: int) -> bool:
    """The client stays locked, or two workers could each start the last job that it may have."""
    lock = (
        select(clients.c.id)
        .where(clients.c.id == client_id)
        .with_for_update(key_share=True, skip_locked=True)
    )
    running = select(func.count()).where(jobs.c.client_id == client_id, jobs.c.status == "running")
    return connection.scalar(lock) is not None and connection.execute(running).scalar_one() < most_running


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


def _claim_first(connection: Connection, client_id: int) -> Row[Any] | None:
    queue = jobs.alias("queue")
    first = (
        select(queue.c.id)
        .where(queue.c.status == "queued", queue.c.client_id == client_id)
        .order_by(queue.c.priority.desc(), queue.c.id)
        .limit(1)
        .with_for_update(skip_locked=True)
    )
    moment = now()
    taking = (
        update(jobs)
        .where(jobs.c.id == first.scalar_subquery(), jobs.c.status == "queued")
        .values(
            status="running",
            attempt=jobs.c.attempt + 1,
            started_at=func.coalesce(jobs.c.started_at, literal(moment, Moment)),
            heartbeat_at=moment,
        )
    )
    return connection.execute(taking.returning(jobs)).first()
