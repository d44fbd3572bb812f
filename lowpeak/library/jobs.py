"""What a service says of its jobs and batches."""

from pathlib import Path
from typing import Any, Literal

from lowpeak.library import fields
from lowpeak.library.errors import refusal
from lowpeak.library.records import Cost, Record, Tally
from lowpeak.library.values import plain
from lowpeak.service.project.phrases import counted
from lowpeak.service.results.job_table import flattened, row_of

Kind = Literal["solve", "level", "curve"]


class Job(Record):
    """A job as it stood when the service answered. Its attributes are those of a job in docs/api.md.

    Attributes:
        id: Keep it, and any client with the same key can wait for the job.
        status: "queued" and "running", then "succeeded", "failed" or "cancelled".
        result_status: That of its result or its best so far, as `cost` and `capacities` are.
        error: The `code` and `message` of a failed job.
    """

    id: str
    kind: Kind
    name: str | None
    tags: list[str]
    metadata: Record | None
    priority: int
    batch: str | None
    file: str | None
    period_minutes: int | None
    parent: str | None
    parent_point: int | None
    adjustments: Record | None
    changes: list[Record] | None
    change_count: int | None
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    queue_position: int | None
    created_at: str
    started_at: str | None
    finished_at: str | None
    progress: Record
    result_status: str | None
    cost: Cost | None
    capacities: dict[str, int] | None
    tally: Tally | None
    makespan: int | None
    finish_date: str | None
    formats: list[str]
    error: Record | None

    def __repr__(self) -> str:
        return f"<Job {self.id}: {self.kind}, {self.status}>"


class Batch(Record):
    """A batch as it stood when the service answered. Its attributes are those of a batch in docs/api.md.

    Attributes:
        status: "queued" and "running", and then "finished" once every job has ended.
        jobs: In the order of the scenarios. `Client.wait` gives the result of one.
        counts: How many of its jobs have each status.
    """

    id: str
    name: str | None
    metadata: Record | None
    adjustments: Record
    status: Literal["queued", "running", "finished"]
    counts: dict[str, int]
    created_at: str
    finished_at: str | None
    jobs: list[Job]

    def table(self) -> list[dict[str, Any]]:
        """A row for each job, with its cost, its finish and each capacity. `pandas.DataFrame` takes it."""
        heading, *rows = self._cells()
        return [dict(zip(heading, plain(row), strict=True)) for row in rows]

    def write(self, path: fields.Path) -> None:
        """Writes that table as CSV."""
        from lowpeak.service.formats.sheets.tables import csv_of  # Slow to import.

        if Path(path).suffix.lower() != ".csv":
            raise refusal("", "A batch's table is written as CSV, so the name must end in .csv.")
        Path(path).write_bytes(csv_of(self._cells()))

    def _cells(self) -> list[list[Any]]:
        return flattened(list(map(row_of, self._document["jobs"])))

    def __repr__(self) -> str:
        return f"<Batch {self.id}: {counted(sum(self.counts.values()), 'job')}, {self.status}>"


class Event(Record):
    """What a webhook says. Its `data` is a `Job`, or for "batch.finished" a `Batch`."""

    type: str
    timestamp: str

    @property
    def data(self) -> Any:
        return (Batch if self.type.startswith("batch.") else Job)(self._document["data"])
