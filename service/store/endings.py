"""How a job or a batch ends, is cancelled or is deleted."""

import secrets

from sqlalchemy import ColumnElement, Connection, and_, case, delete, func, literal, null, select, update

from lowpeak.service.results.records import Answer
from lowpeak.service.settings.logs import job_log
from lowpeak.service.store import tabulation
from lowpeak.service.store.columns import Document, Moment, now
from lowpeak.service.store.database import Database
from lowpeak.service.store.results import Prepared, prepare, save_result, stored_result
from lowpeak.service.store.statistics import count_ended_job
from lowpeak.service.store.tables import batch_webhooks, batches, clients, jobs, webhooks

MAX_STALLS = 3
_WORKER_LOST = {
    "code": "worker_lost",
    "message": f"The worker died or froze on this job {MAX_STALLS} times. It may need more memory.",
}
_UNFINISHED = jobs.c.status.in_(("queued", "running"))


def end_job(
    database: Database,
    job_id: str,
    condition: ColumnElement[bool],
    status: str,
    result: Answer | None = None,
    error: dict[str, str] | None = None,
    **values: object,
) -> str | None:
    """Ends the job if the condition holds. Returns its status, which is `cancelled` if that was asked for.

    With no `result`, it keeps the best that it has stored. The final state, the result and the pending
    webhook are written together, after all but the last batch of the analysts' rows.
    """
    with database.reading() as connection:
        packed = stored_result(connection, job_id) if result is None else None
        is_clear = not tabulation.has_rows(connection, job_id)
    result = packed.answer() if packed else result
    prepared, hold = result and prepare(result), _Hold(job_id, condition)
    while not is_clear:
        with database.writing() as connection:
            if not hold.renew(connection):
                return None
            is_clear = tabulation.erase_some(connection, job_id)
        database.make_way()
    for batch, is_last in tabulation.batches(job_id, result):
        with database.writing() as connection:
            is_first = not hold.is_taken
            if not hold.renew(connection):
                return None
            if is_first and tabulation.has_rows(connection, job_id):
                tabulation.erase_some(connection, job_id)  # Another ending began a moment ago.
            tabulation.write(connection, batch)
            if is_last:
                return _close(connection, job_id, status, prepared, error, values)
        database.make_way()
    raise AssertionError("There is always a last batch.")


class _Hold:
    """Lets an ending take several transactions. A later ending takes over, and so does any other attempt."""

    def __init__(self, job_id: str, condition: ColumnElement[bool]) -> None:
        self._job_id, self._condition, self._token = job_id, condition, secrets.randbits(31)
        self.is_taken = False

    def renew(self, connection: Connection) -> bool:
        taking = update(jobs).where(jobs.c.id == self._job_id, self._condition)
        taking = taking.values(ending=self._token, heartbeat_at=now())
        if (job := connection.execute(taking.returning(jobs.c.attempt, jobs.c.status)).first()) is None:
            return False
        self.is_taken = True
        self._condition = and_(
            jobs.c.ending == self._token, jobs.c.attempt == job.attempt, jobs.c.status == job.status
        )
        return True


def _close(
    connection: Connection,
    job_id: str,
    status: str,
    result: Prepared | None,
    error: dict[str, str] | None,
    values: dict[str, object],
) -> str:
    moment, is_wanted = now(), jobs.c.cancel_requested_at.is_(None)
    ending = (
        update(jobs)
        .where(jobs.c.id == job_id)
        .values(
            status=case((is_wanted, status), else_="cancelled"),
            error=case((is_wanted, literal(error, Document)), else_=null()),
            finished_at=moment,
            **values,
        )
    )
    job = connection.execute(
        ending.returning(jobs.c.status, jobs.c.seconds, jobs.c.started_at, jobs.c.batch_id)
    ).one()
    if result is not None:
        save_result(connection, job_id, result)
    announcement = update(webhooks).where(webhooks.c.job_id == job_id)
    connection.execute(announcement.values(status="pending", next_attempt_at=moment))
    if job.batch_id:
        finish_if_done(connection, job.batch_id)
    count_ended_job(connection, job.status, job.seconds if job.started_at else None)
    return str(job.status)


def finish_if_done(connection: Connection, batch_id: str) -> None:
    """The batch is locked first, or each of its last two jobs could see the other as still running."""
    is_open = and_(batches.c.id == batch_id, batches.c.finished_at.is_(None))
    if connection.scalar(select(batches.c.id).where(is_open).with_for_update(key_share=True)) is None:
        return
    if connection.scalar(select(jobs.c.id).where(jobs.c.batch_id == batch_id, _UNFINISHED).limit(1)) is None:
        moment = now()
        connection.execute(update(batches).where(is_open).values(finished_at=moment))
        announcement = update(batch_webhooks).where(batch_webhooks.c.batch_id == batch_id)
        connection.execute(announcement.values(status="pending", next_attempt_at=moment))


def hand_back(
    database: Database,
    job_id: str,
    condition: ColumnElement[bool],
    result: Answer | None = None,
    *,
    is_loss: bool,
    **values: object,
) -> str | None:
    """Queues a running job again, unless it was cancelled or keeps losing its worker. Returns its status."""
    may_go_on = and_(jobs.c.cancel_requested_at.is_(None), jobs.c.stalls + int(is_loss) < MAX_STALLS)
    again = update(jobs).where(jobs.c.id == job_id, condition, may_go_on)
    prepared = result and prepare(result)
    with database.writing() as connection:
        is_queued = connection.execute(
            again.values(status="queued", stalls=jobs.c.stalls + int(is_loss), **values)
        ).rowcount
        if is_queued and prepared:
            save_result(connection, job_id, prepared)
    if is_queued and is_loss:
        job_log(job_id).warning("job queued again: its worker was lost")
    if is_queued:
        return "queued"
    stalls = jobs.c.stalls + int(is_loss)
    status = end_job(
        database, job_id, and_(condition, ~may_go_on), "failed", result, _WORKER_LOST, stalls=stalls, **values
    )
    if status == "failed":
        job_log(job_id).error("job failed: its worker was lost %d times", MAX_STALLS)
    return status


def cancel_job(database: Database, job_id: str) -> None:
    _cancel(database, jobs.c.id == job_id)


def cancel_batch(database: Database, batch_id: str) -> None:
    _cancel(database, jobs.c.batch_id == batch_id)


def cancel_jobs_of_revoked_keys(database: Database) -> int:
    """Returns how many."""
    revoked = select(clients.c.id).where(clients.c.revoked_at.is_not(None))
    chosen = and_(jobs.c.client_id.in_(revoked), jobs.c.cancel_requested_at.is_(None))
    with database.reading() as connection:
        if connection.scalar(select(jobs.c.id).where(chosen, _UNFINISHED).limit(1)) is None:
            return 0
    return _cancel(database, chosen)


def _cancel(database: Database, chosen: ColumnElement[bool]) -> int:
    """Ends the queued ones. A running one gets a flag, which its worker looks at."""
    first_request = func.coalesce(jobs.c.cancel_requested_at, literal(now(), Moment))
    flag = update(jobs).where(chosen, _UNFINISHED).values(cancel_requested_at=first_request)
    with database.writing() as connection:
        flagged = connection.execute(flag.returning(jobs.c.id, jobs.c.status)).all()
    for count, job in enumerate(flagged, 1):
        if job.status == "queued":
            end_job(database, job.id, jobs.c.status == "queued", "cancelled")
        if count % 50 == 0:
            database.make_way()
    return len(flagged)


def delete_job(database: Database, job_id: str) -> None:
    """A worker that is solving it stops at its next heartbeat."""
    while True:
        with database.writing() as connection:
            batch_id = connection.scalar(select(jobs.c.batch_id).where(jobs.c.id == job_id).with_for_update())
            if tabulation.erase_some(connection, job_id):
                connection.execute(delete(jobs).where(jobs.c.id == job_id))
                if batch_id:
                    finish_if_done(connection, batch_id)
                return
        database.make_way()


def delete_batch(database: Database, batch_id: str) -> None:
    """Its webhook goes first, so that none is sent, and the project that its jobs share goes last."""
    its_jobs = jobs.c.batch_id == batch_id
    with database.writing() as connection:
        connection.execute(delete(batch_webhooks).where(batch_webhooks.c.batch_id == batch_id))
        # The queued ones first, or a worker that is freed would start another.
        ids = connection.scalars(select(jobs.c.id).where(its_jobs).order_by(jobs.c.status != "queued")).all()
    for count, job_id in enumerate(ids, 1):
        delete_job(database, job_id)
        if count % 50 == 0:
            database.make_way()
    with database.writing() as connection:
        connection.execute(delete(batches).where(batches.c.id == batch_id))
