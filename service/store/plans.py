"""Reading what a job was asked: its project, its file, and the schedule that it starts from."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, Text, and_, exists, func, or_, select, type_coerce

from lowpeak.service.project import exact_json
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.store.database import Database
from lowpeak.service.store.sharing import applied
from lowpeak.service.store.tables import batch_projects, batch_uploads, jobs, projects, results, uploads


class StoredProject(NamedTuple):
    document: Document
    #: Of its import.
    warnings: list[ProjectWarning]


class StoredPlan(NamedTuple):
    """As its rows have it. Parsing can take seconds, which no transaction should wait for."""

    text: str
    warnings: Any
    starts: dict[str, int] | None = None
    former_text: str | None = None
    #: Of its batch.
    shared_text: str | None = None
    shared_warnings: Any = None

    def project(self) -> StoredProject:
        own = exact_json.loads(self.text)
        if self.shared_text is None:
            return StoredProject(own, self.warnings)
        shared = exact_json.loads(self.shared_text)
        return StoredProject(applied(shared, own), applied(self.shared_warnings, self.warnings))


@dataclass(frozen=True, slots=True)
class Upload:
    """The file that a project was read from."""

    data: bytes
    format: str
    read_options: Mapping[str, Any]


_OF_ITS_BATCH = batch_projects.c.batch_id == jobs.c.batch_id
_PLANS = select(
    type_coerce(projects.c.document, Text),
    projects.c.warnings,
    projects.c.starts,
    type_coerce(func.coalesce(projects.c.former, batch_projects.c.former), Text),
    type_coerce(batch_projects.c.document, Text),
    batch_projects.c.warnings,
).select_from(projects.join(jobs).outerjoin(batch_projects, _OF_ITS_BATCH))


def stored_plan(connection: Connection, job_id: str) -> StoredPlan | None:
    row = connection.execute(_PLANS.where(projects.c.job_id == job_id)).first()
    return StoredPlan(*row) if row else None


def project_of(database: Database, job_id: str) -> StoredProject | None:
    with database.reading() as connection:
        plan = stored_plan(connection, job_id)
    return plan.project() if plan else None


def project_text(database: Database, job_id: str) -> str | None:
    with database.reading() as connection:
        plan = stored_plan(connection, job_id)
    if plan is None:
        return None
    return plan.text if plan.shared_text is None else exact_json.dumps(plan.project().document)


def upload_of(database: Database, job_id: str) -> Upload | None:
    is_shared = and_(batch_uploads.c.batch_id == jobs.c.batch_id, projects.c.shares_upload)
    shared = select(batch_uploads).select_from(jobs.join(projects).join(batch_uploads, is_shared))
    with database.reading() as connection:
        row = connection.execute(select(uploads).where(uploads.c.job_id == job_id)).first()
        row = row or connection.execute(shared.where(jobs.c.id == job_id)).first()
    return Upload(zlib.decompress(row.deflated), row.format, row.read_options) if row else None


def is_larger(database: Database, job_id: str, size: int) -> bool:
    """Whether its project, its file or its result has more bytes than that."""
    batch_id = select(jobs.c.batch_id).where(jobs.c.id == job_id).scalar_subquery()
    own = (projects.c.document, uploads.c.deflated, results.c.document)
    owned = [(column, column.table.c.job_id == job_id) for column in own]
    owned += [
        (c, c.table.c.batch_id == batch_id) for c in (batch_projects.c.document, batch_uploads.c.deflated)
    ]
    lengths = (exists().where(is_its, func.length(column) > size) for column, is_its in owned)
    is_deflated = exists().where(results.c.job_id == job_id, results.c.deflated.is_not(None))
    with database.reading() as connection:
        return bool(connection.scalar(select(or_(is_deflated, *lengths))))
