"""Reading jobs, in the form that the API and webhooks show them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, and_, func, or_, select

from lowpeak.service.project.exact_json import Document
from lowpeak.service.store import tabulation
from lowpeak.service.store.database import Database
from lowpeak.service.store.results import stored_result
from lowpeak.service.store.tables import (
    jobs,
    questions,
    tags,
    webhook_attempts,
    webhooks,
)

ENDED = ("succeeded", "failed", "cancelled")
STATUSES = ("queued", "running", *ENDED)
_FORMATS_WITHOUT_A_SCHEDULE = ("json", "html")

Job = dict[str, Any]

_JOBS = select(
    jobs, questions, webhooks.c.url, webhooks.c.status.label("webhook_status"), webhooks.c.next_attempt_at
).select_from(jobs.outerjoin(questions).outerjoin(webhooks))


def find_job(database: Database, client_id: int, job_id: str, base_url: str = "") -> Job | None:
    """Its addresses begin with `base_url`, or else as they did when it was submitted."""
    with database.reading() as connection:
        return read_job(connection, client_id, job_id, base_url)


def read_job(connection: Connection, client_id: int, job_id: str, base_url: str) -> Job | None:
    found = _find(connection, _JOBS.where(jobs.c.id == job_id, jobs.c.client_id == client_id), base_url)
    return found[0] if found else None


def list_jobs(
    database: Database,
    client_id: int,
    limit: int,
    base_url: str = "",
    *,
    cursor: str | None = None,
    status: Sequence[str] = (),
    tag: Sequence[str] = (),
    created_after: datetime | None = None,
    created_before: datetime | None = None,
    parent: str | None = None,
    batch: str | None = None,
) -> list[Job]:
    """Newest first: those in any of the statuses that have all of the tags."""
    owner: ColumnElement[int] = jobs.c.client_id
    if (tag or parent or batch) and database.engine.dialect.name == "sqlite":
        # SQLite has no statistics, and would read all the client's jobs by their index. A sum has no index.
        owner += 0
    query, order = _JOBS.where(owner == client_id), jobs.c.id
    for wanted in tag:
        having = tags.alias()
        query = query.join(having, having.c.job_id == jobs.c.id).where(having.c.tag == wanted)
        # The same order, but one that the index of tags gives without a sort.
        order = having.c.job_id
    if cursor:
        query = query.where(order < cursor)
    if status:
        query = query.where(jobs.c.status.in_(status))
    if parent:
        query = query.where(jobs.c.parent_id == parent)
    if batch:
        query = query.where(jobs.c.batch_id == batch)
    if created_after:
        query = query.where(jobs.c.created_at >= created_after)
    if created_before:
        query = query.where(jobs.c.created_at < created_before)
    with database.reading() as connection:
        return _find(connection, query.order_by(order.desc()).limit(limit), base_url)


def jobs_of_batch(connection: Connection, batch_id: str, base_url: str) -> list[Job]:
    """In the order of its scenarios."""
    return _find(connection, _JOBS.where(jobs.c.batch_id == batch_id).order_by(jobs.c.id), base_url)


def has_ended(database: Database, job_id: str) -> bool:
    """True of a deleted job too."""
    with database.reading() as connection:
        return connection.scalar(select(jobs.c.status).where(jobs.c.id == job_id)) in (*ENDED, None)


def result_text(database: Database, job_id: str) -> str | None:
    """The JSON as it is stored, to be served without being parsed."""
    with database.reading() as connection:
        packed = stored_result(connection, job_id)
    return packed.text() if packed else None


def _find(connection: Connection, query: Any, base_url: str) -> list[Job]:
    rows = connection.execute(query).all()
    tags_by_job = _children(connection, tags, [row.id for row in rows])
    attempts_by_job = _children(connection, webhook_attempts, [row.id for row in rows if row.url])
    places = _places(connection, [row for row in rows if row.status == "queued"])
    return [
        _show(row, tags_by_job[row.id], attempts_by_job[row.id], base_url or row.base_url)
        | _finish(connection, row)
        | {"queue_position": places.get(row.id)}
        for row in rows
    ]


def _finish(connection: Connection, job: Row[Any]) -> Document:
    summary = job.summary or {}
    if summary.get("cost") and "makespan" not in summary:
        # An earlier release summed it up without its finish.
        summary = tabulation.finish_of_cheapest(connection, job.id)
    return {"makespan": summary.get("makespan"), "finish_date": summary.get("finish_date")}


def _places(connection: Connection, queued: Sequence[Row[Any]]) -> dict[str, int]:
    """From 1, among the queued jobs of their one client."""
    places: dict[str, int] = {}
    for priority in {row.priority for row in queued}:
        ids = {row.id for row in queued if row.priority == priority}
        queue = (jobs.c.status == "queued", jobs.c.client_id == queued[0].client_id)
        is_level = jobs.c.priority == priority
        is_ahead = or_(jobs.c.priority > priority, and_(is_level, jobs.c.id < min(ids)))
        ahead = connection.execute(select(func.count()).where(*queue, is_ahead)).scalar_one()
        between = select(jobs.c.id).where(*queue, is_level, jobs.c.id.between(min(ids), max(ids)))
        in_order = sorted({*connection.scalars(between), *ids})
        places |= {job_id: place for place, job_id in enumerate(in_order, ahead + 1)}
    return places


def _children(connection: Connection, table: Any, job_ids: list[str]) -> dict[str, list[Row[Any]]]:
    by_job = defaultdict(list)
    if job_ids:
        for row in connection.execute(
            select(table).where(table.c.job_id.in_(job_ids)).order_by(*table.primary_key)
        ):
            by_job[row.job_id].append(row)
    return by_job


def _show(job: Row[Any], job_tags: list[Row[Any]], attempts: list[Row[Any]], base_url: str) -> Job:
    summary = job.summary or {}
    cost = summary.get("cost")
    progress = {
        "cost": cost and cost["total"],
        "lower_bound": summary.get("lower_bound"),
        "points": summary.get("points"),
        "evaluations": job.evaluations,
        "seconds": round(job.seconds, 3),
        "compiling": job.status == "running" and job.compiling_attempt == job.attempt,
    }
    return {
        "id": job.id,
        "kind": job.kind,
        "name": job.name,
        "tags": [row.tag for row in job_tags],
        "metadata": job.metadata,
        "priority": job.priority,
        "batch": job.batch_id,
        "file": job.file_name,
        "period_minutes": job.period_minutes,
        "parent": job.parent_id,
        "parent_point": job.parent_point,
        "adjustments": job.adjustments,
        "changes": job.changes,
        "change_count": job.change_count,
        "status": job.status,
        "created_at": shown_time(job.created_at),
        "started_at": shown_time(job.started_at),
        "finished_at": shown_time(job.finished_at),
        "attempts": job.attempt,
        "options": job.options,
        "progress": progress,
        "result_status": summary.get("status"),
        "cost": cost,
        "tally": summary.get("tally"),
        "capacities": summary.get("capacities"),
        "result_url": f"{base_url}/v1/jobs/{job.id}/result",
        "formats": _formats(job),
        "error": job.error,
        "webhook": shown_webhook(job, attempts),
    }


def shown_webhook(subject: Row[Any], attempts: Sequence[Row[Any]]) -> Document | None:
    """Of a job or a batch."""
    if not subject.url:
        return None
    return {
        "url": subject.url,
        "status": subject.webhook_status,
        "next_attempt_at": shown_time(subject.next_attempt_at),
        "attempts": [
            {"at": shown_time(a.at), "status_code": a.status_code, "error": a.error} for a in attempts
        ],
    }


def _formats(job: Row[Any]) -> list[str]:
    """Until it has a result or has ended, all that a schedule of its project could be had in."""
    if job.summary is None:
        return [] if job.finished_at else list(job.formats)
    has_schedule = job.summary.get("cost") is not None
    return [name for name in job.formats if has_schedule or name in _FORMATS_WITHOUT_A_SCHEDULE]


def shown_time(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z") if moment else None
