"""Putting a job or a batch in the store."""

import secrets
import time
import uuid
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, exc, func, insert, select

from lowpeak.service.project import exact_json
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.store.batches import Batch, read_batch
from lowpeak.service.store.columns import Json, now
from lowpeak.service.store.database import Database
from lowpeak.service.store.lookup import Job, read_job
from lowpeak.service.store.plans import Upload
from lowpeak.service.store.sharing import difference
from lowpeak.service.store.tables import (
    batch_projects,
    batch_uploads,
    batch_webhooks,
    batches,
    clients,
    jobs,
    projects,
    questions,
    tags,
    uploads,
    webhooks,
)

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
    #: The starts or the schedule that it begins from.
    former: Any = None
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
    #: In place of the project's.
    name: str | None = None
    metadata: Mapping[str, Any] | None = None
    priority: int = 0


class Scenario(NamedTuple):
    """A job of a batch, with nothing large but what it does not share."""

    submission: Submission
    project: Json
    warnings: Json
    change_count: int
    shares_upload: bool


def scenario_of(shared: Submission, own: Submission) -> Scenario:
    project, warnings = (
        Json(exact_json.dumps(difference(*pair)))
        for pair in ((shared.project, own.project), (shared.warnings, own.warnings))
    )
    changes, name = own.changes[:MOST_CHANGES_LISTED], own.name or own.project.get("name")
    light = replace(own, project={}, warnings=(), former=None, upload=None, changes=changes, name=name)
    return Scenario(light, project, warnings, len(own.changes), own.upload is not None)


class QueueFull(Exception):
    """The client has as many queued jobs as it may."""


class IdempotencyKeyReused(Exception):
    """The key came with another request before."""


#: Reads a job or a batch: by its client, its id and the base of its addresses.
_Read = Callable[[Connection, int, str, str], dict[str, Any] | None]


def earlier_job(
    database: Database, client_id: int, idempotency: Idempotency | None, base_url: str
) -> Job | None:
    """The job that the same request has already made, unless that has been deleted."""
    return _earlier(database, jobs, read_job, client_id, idempotency, base_url)


def earlier_batch(
    database: Database, client_id: int, idempotency: Idempotency | None, base_url: str
) -> Batch | None:
    return _earlier(database, batches, read_batch, client_id, idempotency, base_url)


def _earlier(
    database: Database,
    table: Table,
    read: _Read,
    client_id: int,
    idempotency: Idempotency | None,
    base_url: str,
) -> dict[str, Any] | None:
    if idempotency is None:
        return None
    query = select(table.c.id, table.c.request_digest).where(
        table.c.client_id == client_id, table.c.idempotency_key == idempotency.key
    )
    with database.reading() as connection:
        if (row := connection.execute(query).first()) is None:
            return None
        if row.request_digest != idempotency.request_digest:
            raise IdempotencyKeyReused
        return read(connection, client_id, row.id, base_url)


def add_job(database: Database, submission: Submission, max_queued: int) -> Job:
    """Returns the job as it was stored, since it may be deleted the moment after."""
    job_id, rows = _new_id(), _Rows()
    rows.add_job(job_id, submission, len(submission.changes))
    rows.add_plan({"job_id": job_id}, submission, projects, uploads, webhooks)
    return _add(database, jobs, read_job, job_id, submission, rows, max_queued)


def add_batch(
    database: Database, shared: Submission, scenarios: Sequence[Scenario], max_queued: int
) -> Batch:
    """All of its jobs, or none."""
    batch_id, rows = _new_id(), _Rows()
    batch = {"id": batch_id, "metadata": shared.metadata, "adjustments": shared.adjustments}
    rows.add(batches, batch | _of_the_request(shared))
    rows.add_plan({"batch_id": batch_id}, shared, batch_projects, batch_uploads, batch_webhooks)
    for job_id, scenario in zip(sorted(_new_id() for _ in scenarios), scenarios, strict=True):
        rows.add_job(job_id, scenario.submission, scenario.change_count, batch_id)
        own = {
            "document": scenario.project,
            "warnings": scenario.warnings,
            "shares_upload": scenario.shares_upload,
        }
        rows.add(projects, {"job_id": job_id, **own})
    return _add(database, batches, read_batch, batch_id, shared, rows, max_queued)


def _of_the_request(submission: Submission) -> dict[str, Any]:
    idempotency = submission.idempotency
    return {
        "client_id": submission.client_id,
        "name": submission.name or submission.project.get("name"),
        "base_url": submission.base_url,
        "idempotency_key": idempotency and idempotency.key,
        "request_digest": idempotency and idempotency.request_digest,
        "created_at": now(),
    }


class _Rows:
    """Made ready before the transaction, which on SQLite holds up every other writer."""

    def __init__(self) -> None:
        self.by_table: dict[Table, list[dict[str, Any]]] = {}

    def add(self, table: Table, row: dict[str, Any]) -> None:
        self.by_table.setdefault(table, []).append(row)

    def add_job(
        self, job_id: str, submission: Submission, change_count: int, batch_id: str | None = None
    ) -> None:
        job = {
            "id": job_id,
            "kind": submission.kind,
            "status": "queued",
            "options": submission.options,
            "formats": list(submission.formats),
            "parent_id": submission.parent_id,
            "priority": submission.priority,
            "batch_id": batch_id,
        }
        self.add(jobs, job | _of_the_request(submission))
        question = {
            "file_name": submission.file_name,
            "period_minutes": submission.period_minutes,
            "parent_point": submission.parent_point,
            "adjustments": submission.adjustments,
            "changes": submission.changes[:MOST_CHANGES_LISTED],
            "change_count": change_count,
            "metadata": submission.metadata,
        }
        self.add(questions, {"job_id": job_id, **question})
        for position, tag in enumerate(submission.tags):
            self.add(tags, {"job_id": job_id, "position": position, "tag": tag})

    def add_plan(
        self, owner: dict[str, str], submission: Submission, projects: Table, uploads: Table, webhooks: Table
    ) -> None:
        """Into the tables of a job, or those of a batch."""
        document, former = (
            each and Json(exact_json.dumps(each)) for each in (submission.project, submission.former)
        )
        self.add(projects, {**owner, "document": document, "warnings": submission.warnings, "former": former})
        if upload := submission.upload:
            file = {"format": upload.format, "read_options": upload.read_options}
            self.add(uploads, {**owner, **file, "deflated": zlib.compress(upload.data, 1)})
        if submission.webhook:
            self.add(webhooks, {**owner, **submission.webhook, "status": "waiting"})


def _add(
    database: Database,
    table: Table,
    read: _Read,
    new_id: str,
    request: Submission,
    rows: _Rows,
    max_queued: int,
) -> dict[str, Any]:
    client_id, base_url = request.client_id, request.base_url
    queued = select(func.count()).where(jobs.c.status == "queued", jobs.c.client_id == client_id)
    added, tries = None, 0
    while added is None:
        tries += 1
        try:
            with database.writing() as connection:
                if table is batches:
                    # Or two batches at once could each take all the room that is left.
                    connection.execute(
                        select(clients.c.id).where(clients.c.id == client_id).with_for_update(key_share=True)
                    )
                if connection.execute(queued).scalar_one() + len(rows.by_table[jobs]) > max_queued:
                    raise QueueFull
                for into, its_rows in rows.by_table.items():
                    connection.execute(insert(into), its_rows)
                added = read(connection, client_id, new_id, base_url)
        except (exc.IntegrityError, QueueFull) as refusal:
            # A retry that overlapped the first request finds what that made only now.
            added = _earlier(database, table, read, client_id, request.idempotency, base_url)
            if added is None and (isinstance(refusal, QueueFull) or tries == _MOST_TRIES):
                raise
    return added


def _new_id() -> str:
    """A version 7 UUID, with the fraction of a millisecond in its first twelve free bits."""
    milliseconds, nanoseconds = divmod(time.time_ns(), 1_000_000)
    clock = milliseconds << 16 | 7 << 12 | nanoseconds * 4096 // 1_000_000
    return str(uuid.UUID(int=clock << 64 | 2 << 62 | secrets.randbits(62)))
