"""The same questions, answered by a service."""

import math
import time
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, Unpack, cast
from urllib.parse import quote, urlencode

from lowpeak.library.errors import ServiceError, refusal
from lowpeak.library.fields import PlanKeywords, SearchKeywords
from lowpeak.library.files import file_of, path_of
from lowpeak.library.keywords import (
    ADJUSTMENTS,
    OPTIONS,
    READING,
    Keywords,
    refuse_unknown,
    sort_keywords,
    spelt_out,
)
from lowpeak.library.projects import Origin, Project, Source, opened, origin_of
from lowpeak.library.records import Cost, Fields, Record, Tally
from lowpeak.library.results import Check, Curve, Result
from lowpeak.library.running import SECONDS_FOR_A_FIRST_SCHEDULE, OnProgress, Progress, refuse_uncallable
from lowpeak.library.starts import Starts, starts_of
from lowpeak.library.transport import Transport
from lowpeak.library.values import exact, usual_decimals
from lowpeak.library.webhooks import verified
from lowpeak.library.writing import Solved
from lowpeak.service.formats.options import Order
from lowpeak.service.formats.reading import Imported
from lowpeak.service.intake import Accepted, File, accept
from lowpeak.service.project.exact_json import Document

Kind = Literal["solve", "level", "curve"]
_ENDED = ("succeeded", "failed", "cancelled")
_LONGEST_WAIT = 30
_POLL_SECONDS = 0.25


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


class Event(Record):
    """What a webhook says."""

    type: str
    timestamp: str
    data: Job


class Client:
    """Solves on a lowpeak service. It takes the same arguments, and gives the same results and errors.

        result = lowpeak.Client("http://127.0.0.1:8000").solve("site.xer", time_limit=5)

    A call that gets no answer, or is told to come back, is repeated, and never makes a second job. Every
    method may also raise `ServiceError`. Threads may share a client.

    Args:
        url: Where the service is, without /v1.
        key: An API key, if the service has any.
        timeout: The seconds to wait for an answer to one call.
        retry_seconds: How long to go on repeating a call. By default 60, or 3 until the service has once
            answered.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout: float = 180,
        retry_seconds: float | None = None,
    ) -> None:
        self._service = Transport(url, key, timeout, retry_seconds)
        self._longest_wait = min(_LONGEST_WAIT, int(timeout / 2))

    def __repr__(self) -> str:
        return f"Client({self._service.url!r})"

    @spelt_out
    def solve(
        self,
        project: Source,
        *,
        start_from: Starts | Job | None = None,
        on_progress: OnProgress | None = None,
        **keywords: Unpack[SearchKeywords],
    ) -> Result:
        """As `lowpeak.solve`. Ctrl-C or `on_progress` cancels the job, and keeps its best."""
        return cast(Result, self._ask("solve", project, start_from, on_progress, keywords))

    @spelt_out
    def level(
        self,
        project: Source,
        *,
        start_from: Starts | Job | None = None,
        on_progress: OnProgress | None = None,
        **keywords: Unpack[SearchKeywords],
    ) -> Result:
        """As `lowpeak.level`."""
        return cast(Result, self._ask("level", project, start_from, on_progress, keywords))

    @spelt_out
    def curve(
        self, project: Source, *, on_progress: OnProgress | None = None, **keywords: Unpack[SearchKeywords]
    ) -> Curve:
        """As `lowpeak.curve`."""
        return cast(Curve, self._ask("curve", project, None, on_progress, keywords))

    @spelt_out
    def check(
        self, project: Source, schedule: Starts | None = None, **keywords: Unpack[PlanKeywords]
    ) -> Check:
        """As `lowpeak.check`. It queues nothing."""
        members, files = _request(project, sort_keywords(keywords, ADJUSTMENTS, READING))
        if schedule is not None:
            members["schedule"] = starts_of(schedule, "/schedule")[0]
        answer = self._service.post("/v1/checks", members, files)
        document = answer.pop("project", None) or exact(members["project"])
        for of_the_upload in ("format", "columns"):
            answer.pop(of_the_upload, None)
        return Check(answer, Solved(_loaded(document), Origin()))

    @spelt_out
    def submit(
        self,
        project: Source,
        *,
        kind: Kind = "solve",
        start_from: Starts | Job | None = None,
        tags: Iterable[str] = (),
        webhook: str | None = None,
        webhook_secret: str | None = None,
        idempotency_key: str | None = None,
        **keywords: Unpack[SearchKeywords],
    ) -> Job:
        """Queues a job, and returns it at once. `wait` gets its result.

        Args:
            project: As for `lowpeak.solve`, as are the keywords.
            kind: Which question to ask.
            start_from: As for `lowpeak.solve`, or an earlier `Job`.
            tags: Texts to find the job by.
            webhook: A URL that is called when the job ends.
            webhook_secret: What signs that call, in place of the secret of the API key.
            idempotency_key: With the same key and request, even a program that has started again gets the
                first job back. By default, each call has a new one.
        """
        members, files = _request(project, sort_keywords(keywords, OPTIONS, ADJUSTMENTS, READING))
        members["kind"] = kind
        if isinstance(start_from, Job):
            members["start_from"] = {"job": start_from.id}
        elif start_from is not None:
            members["start_from"] = {"starts": starts_of(start_from, "/start_from")[0]}
        if listed := exact([tags] if isinstance(tags, str) else tags, "/tags"):
            members["tags"] = listed
        if hook := {name: text for name, text in (("url", webhook), ("secret", webhook_secret)) if text}:
            members["webhook"] = hook
        key = str(uuid.uuid4() if idempotency_key is None else idempotency_key)
        if not (key.isascii() and key.isprintable()):
            raise refusal("/idempotency_key", "Must be printable ASCII.")
        return Job(self._service.post("/v1/jobs", members, files, Idempotency_Key=key))

    def job(self, job: Job | str) -> Job:
        """A job as it stands now. Here and below, give the job or its id."""
        return Job(self._service.json("GET", _path(job)))

    def wait(
        self, job: Job | str, *, timeout: float | None = None, on_progress: OnProgress | None = None
    ) -> Any:
        """Waits for a job to end. Ctrl-C leaves it running.

        Args:
            job: The job, or its id.
            timeout: The most seconds to wait.
            on_progress: As for `lowpeak.solve`. If it returns True, the job is cancelled.

        Returns:
            Its `Result`, or its `Curve`. Of a cancelled job, the best that it had found.

        Raises:
            TimeoutError: It has not ended, and goes on.
            ServiceError: It failed, or was cancelled before it had a result.
        """
        return self._answer(self._ended(job, timeout, on_progress))

    def cancel(self, job: Job | str) -> Job:
        """Stops a job, and returns it once it has ended. `wait` then gives its best."""
        self._service.call("POST", f"{_path(job)}/cancel")
        return self._ended(job)

    def delete(self, job: Job | str) -> None:
        """Deletes a job with its result, and stops it if need be. One that is gone already is no error."""
        try:
            self._service.call("DELETE", _path(job))
        except ServiceError as error:
            if error.code != "no_such_job":
                raise

    @staticmethod
    def verify_webhook(body: bytes | str, headers: Mapping[str, str], secret: str) -> Event:
        """Checks that a webhook is signed by the service, and is recent. It calls nothing.

        Args:
            body: The request's body, as it arrived.
            headers: The request's headers.
            secret: The job's `webhook_secret`, or else what `lowpeak keys secret` prints.

        Returns:
            The event: its `type`, such as "job.succeeded", its `timestamp`, and the `Job` as `data`.

        Raises:
            InvalidInput: It cannot be trusted.
        """
        return Event(verified(body, headers, secret))

    def _ask(
        self,
        kind: Kind,
        project: Source,
        start_from: Starts | Job | None,
        on_progress: OnProgress | None,
        keywords: SearchKeywords,
    ) -> Result | Curve:
        refuse_uncallable(on_progress)
        refuse_unknown(keywords, OPTIONS, ADJUSTMENTS, READING)  # Or it would take those of `submit` too.
        job = self.submit(project, kind=kind, start_from=start_from, **keywords)
        try:
            job = self._ended(job, on_progress=on_progress)
        except KeyboardInterrupt:
            if (job := self.cancel(job)).result_status is None:
                raise
        except ServiceError as error:
            error.add_note(f"The job is {job.id}. If it is still there, Client.wait gets its result.")
            raise
        except Exception:
            self.cancel(job)  # The callback failed, so nobody will read the result.
            raise
        return self._answer(job, project)

    def _ended(
        self, job: Job | str, timeout: float | None = None, on_progress: OnProgress | None = None
    ) -> Job:
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        while True:
            asked = time.monotonic()
            seconds = 0 if on_progress else int(max(0, min(deadline - asked, self._longest_wait)))
            job = Job(self._service.json("GET", _path(job), Prefer=f"wait={seconds}"))
            wants_stop = on_progress and (progress := _progress_of(job)) and on_progress(progress)
            if job.status in _ENDED:
                return job
            if wants_stop:
                return self.cancel(job)
            if time.monotonic() >= deadline:
                raise TimeoutError(
                    f"The job {job.id} is still {job.status} after {timeout:g} s, and goes on."
                )
            # A busy service answers at once, whatever was asked.
            time.sleep(max(0, min(asked + _POLL_SECONDS, deadline) - time.monotonic()))

    def _answer(self, job: Job, source: Source | None = None) -> Result | Curve:
        if job.error:
            raise ServiceError(f"The job {job.id} failed. {job.error['message']}", job.error["code"])
        answer = self._service.json("GET", f"{_path(job)}/result")
        accepted = _loaded(self._service.json("GET", f"{_path(job)}/project"))
        solved = Solved(accepted, Origin(), is_stopped=job.status == "cancelled")
        if isinstance(source, Project):
            solved = replace(solved, origin=replace(origin_of(source), file=None))
        elif not isinstance(source, Mapping):
            format = next((name for name in ("xer", "pmxml") if name in job.formats), "json")
            path = path_of(source)
            origin = Origin(format, path=path and path.absolute())
            solved = replace(solved, origin=origin, download=partial(self._download, job.id))
        return Curve(answer, solved) if job.kind == "curve" else Result(answer, solved)

    def _download(self, job: str, format: str, order: Order, point: int | None) -> bytes:
        query = {"order": order} if point is None else {"order": order, "point": point}
        return self._service.call("GET", f"{_path(job)}/result/{format}?{urlencode(query)}")


@usual_decimals()
def _loaded(document: Document) -> Accepted:
    return accept(Imported(document, []))


def _path(job: Job | str) -> str:
    if not isinstance(job, Job | str) or not job:
        raise refusal("/job", "Must be a Job, as submit gives, or its id.")
    return f"/v1/jobs/{quote(job if isinstance(job, str) else job.id, safe='')}"


def _request(source: Source, keywords: Keywords) -> tuple[Document, dict[str, File]]:
    """A file is sent as it is, so that the service warns of its import and can write starts into it."""
    members: Document = {"options": keywords.options, "adjustments": keywords.adjustments}
    files: dict[str, File] = {}
    reading = keywords.reading
    if isinstance(source, Project | Mapping | Fields):
        project = opened(source, keywords)
        origin = origin_of(project)
        reading, files = origin.reading, {"file": origin.file} if origin.file else {}
    else:
        files["file"] = file_of(source)
    if keywords.price_sheet is not None:
        files["prices"] = file_of(keywords.price_sheet, "/price_sheet")
    if files:
        members["read_options"] = reading
    members = {name: value for name, value in members.items() if value}
    if "file" not in files:
        members["project"] = project._imported.document
    return members, files


def _progress_of(job: Job) -> Progress | None:
    now = job.progress
    if now["cost"] is None and now["seconds"] <= SECONDS_FOR_A_FIRST_SCHEDULE:
        return None
    return Progress(now["cost"], now["lower_bound"], now["evaluations"], now["seconds"])
