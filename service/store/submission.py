"""Putting a job in the store."""

import secrets
import time
import uuid
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, exc, func, insert, select

from lowpeak.service.project import exact_json
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.store.columns import Json, now
from lowpeak.service.store.database import Database
from lowpeak.service.store.lookup import Job, Upload, read_job
from lowpeak.service.store.tables import jobs, projects, questions, tags, uploads, webhooks

#: A try is lost only if the same request makes a job at that very moment, and that job is deleted at once.
_MOST_TRIES = 10
#: A job is read at every poll, and a price sheet may change thousands of prices.
MOST_CHANGES_LISTED = 20


@dataclass(frozen=True, slots=True)
class Idempotency:
    key: str
    request_digest: str


@dataclass(frozen=True, slots=True)
class Submission:
    client_id: int
    project: Mapping[str, Any]
    base_url: str
    kind: str = "solve"
    options: Mapping[str, Any] = field(default_factory=dict)
    tags: Sequence[str] = ()
    formats: Sequence[str] = ()
    warnings: Sequence[ProjectWarning] = ()
    starts: Mapping[str, Any] | None = None
    modes: Mapping[str, str] | None = None
    upload: Upload | None = None
    webhook: Mapping[str, str] | None = field(default=None, repr=False)
    idempotency: Idempotency | None = None
    parent_id: str | None = None
    parent_point: int | None = None
    file_name: str | None = None
    period_minutes: int | None = None
    #: As they were sent. The project has them applied already.
    adjustments: Mapping[str, Any] = field(default_factory=dict)
    changes: Sequence[Mapping[str, Any]] = ()


class QueueFull(Exception):
    """The client has as many queued jobs as it may."""


class IdempotencyKeyReused(Exception):
    """The key came with another request before."""


def earlier_job(
    database: Database, client_id: int, idempotency: Idempotency | None, base_url: str
) -> Job | None:
    """The job that the same request has already made, unless that has been deleted."""
    if idempotency is None:
        return None
    query = select(jobs.c.id, jobs.c.request_digest).where(
        jobs.c.client_id == client_id, jobs.c.idempotency_key == idempotency.key
    )
    with database.reading() as connection:
        if (job := connection.execute(query).first()) is None:
            return None
        if job.request_digest != idempotency.request_digest:
            raise IdempotencyKeyReused
        return read_job(connection, client_id, job.id, base_url)


def add_job(database: Database, submission: Submission, max_queued: int) -> Job:
    """Returns the job as it was stored, since it may be deleted the moment after."""
    client_id, base_url = submission.client_id, submission.base_url
    # Made ready before the transaction, which on SQLite holds up every other writer.
    deflated = zlib.compress(submission.upload.data, 1) if submission.upload else b""
    document = Json(exact_json.dumps(submission.project))
    queued = select(func.count()).where(jobs.c.status == "queued", jobs.c.client_id == client_id)
    job_id, job, tries = _new_id(), None, 0
    while job is None:
        tries += 1
        try:
            with database.writing() as connection:
                if connection.execute(queued).scalar_one() >= max_queued:
                    raise QueueFull
                _insert(connection, job_id, submission, document, deflated)
                job = read_job(connection, client_id, job_id, base_url)
        except (exc.IntegrityError, QueueFull) as refusal:
            # A retry that overlapped the first request finds its job only now.
            job = earlier_job(database, client_id, submission.idempotency, base_url)
            if job is None and (isinstance(refusal, QueueFull) or tries == _MOST_TRIES):
                raise
    return job


def _insert(
    connection: Connection, job_id: str, submission: Submission, document: Json, deflated: bytes
) -> None:
    idempotency, upload, owner = submission.idempotency, submission.upload, {"job_id": job_id}
    job = {
        "id": job_id,
        "client_id": submission.client_id,
        "kind": submission.kind,
        "name": submission.project.get("name"),
        "status": "queued",
        "options": submission.options,
        "formats": list(submission.formats),
        "base_url": submission.base_url,
        "idempotency_key": idempotency and idempotency.key,
        "request_digest": idempotency and idempotency.request_digest,
        "created_at": now(),
        "parent_id": submission.parent_id,
    }
    connection.execute(insert(jobs), job)
    project = {
        "document": document,
        "warnings": submission.warnings,
        "starts": submission.starts,
        "modes": submission.modes,
    }
    connection.execute(insert(projects), owner | project)
    question = {
        "file_name": submission.file_name,
        "period_minutes": submission.period_minutes,
        "parent_point": submission.parent_point,
        "adjustments": submission.adjustments,
        "changes": submission.changes[:MOST_CHANGES_LISTED],
        "change_count": len(submission.changes),
    }
    connection.execute(insert(questions), owner | question)
    if submission.tags:
        rows = [{**owner, "position": position, "tag": tag} for position, tag in enumerate(submission.tags)]
        connection.execute(insert(tags), rows)
    if upload:
        file = {"format": upload.format, "read_options": upload.read_options, "deflated": deflated}
        connection.execute(insert(uploads), owner | file)
    if submission.webhook:
        connection.execute(insert(webhooks), {**owner, **submission.webhook, "status": "waiting"})


def _new_id() -> str:
    """A version 7 UUID, with the fraction of a millisecond in its first twelve free bits."""
    milliseconds, nanoseconds = divmod(time.time_ns(), 1_000_000)
    clock = milliseconds << 16 | 7 << 12 | nanoseconds * 4096 // 1_000_000
    return str(uuid.UUID(int=clock << 64 | 2 << 62 | secrets.randbits(62)))
